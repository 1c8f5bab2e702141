from datetime import date
from typing import Any, ClassVar, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from cmms.language import Words, say
from cmms.units.fields import QuantityField, positive
from cmms.units.quantities import Quantity
from inspections.records.models import Inspection, InspectionSettings, RecordPartQuerySet


def required(label: Words, quantity: Quantity, **options: Any) -> Any:
    return QuantityField(label, quantity, null=False, blank=False, **{"validators": [positive], **options})


def choice(label: Words, /, **labels: Words) -> Any:
    options = [(name.replace("_", "-"), words) for name, words in labels.items()]
    return models.CharField(label, max_length=30, choices=options)


class ExaminationQuerySet(RecordPartQuerySet[Any]):
    pass


class Examination(models.Model):
    inspection = models.OneToOneField(Inspection, models.PROTECT, related_name="+")
    location = models.CharField(
        _("part or place"),
        max_length=150,
        blank=True,
        help_text=_("A failure stands until a later record of the same place passes."),
    )

    methods: ClassVar[dict[str, str]]  # the key, and the name as a phrase, of each method that uses these fields
    needs_instrument: ClassVar[bool] = True
    # Whether a failure means that the pressure boundary may not hold.
    fails_as_alarm: ClassVar[bool] = False

    objects = ExaminationQuerySet.as_manager()

    class Meta:
        abstract = True
        ordering = ["pk"]

    def __str__(self) -> str:
        return say("{examination} of {record}", examination=self._meta.verbose_name, record=self.inspection)

    def clean(self) -> None:
        if self.inspection.method not in self.methods:
            raise ValidationError(say("These are not the results of {method}.", method=self.inspection.kind.label))
        if self.fails_as_alarm and not self.place.strip():
            raise ValidationError({"location": say("Say where, so that a pass at one place cannot clear another.")})

    @classmethod
    def field_names(cls) -> list[str]:
        return [field.name for field in cls._meta.fields if field.name not in ("id", "inspection")]

    @property
    def place(self) -> str:
        return self.location

    def failures(self, settings: InspectionSettings) -> list[str]:
        """Each way in which the result is unacceptable, as a phrase without units."""
        raise NotImplementedError

    def answers(self, failed: Self) -> bool:
        """Whether this later record of the same place was searching enough to take over from a failed one."""
        return True

    def is_overtaken(self, day: date) -> bool:
        """Whether, by that day, something other than a like record has made its failure a thing of the past."""
        return False

    def cautions(self) -> list[str]:
        """Reasons to doubt the result, as phrases."""
        return []


def those(conditions: dict[str, object]) -> list[str]:
    """The statements that are true."""
    return [statement for statement, is_true in conditions.items() if is_true]
