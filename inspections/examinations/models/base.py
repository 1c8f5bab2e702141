from typing import Any, ClassVar, Self

from django.core.exceptions import ValidationError
from django.db import models

from cmms.units.fields import QuantityField, positive
from cmms.units.quantities import Quantity
from inspections.records.models import Inspection, InspectionSettings, RecordPartQuerySet


def required(label: str, quantity: Quantity, **options: Any) -> Any:
    return QuantityField(label, quantity, null=False, blank=False, **{"validators": [positive], **options})


def choice(label: str, *words: str) -> Any:
    options = [(word.replace(" ", "-"), word.capitalize()) for word in words]
    return models.CharField(label, max_length=30, choices=options)


class ExaminationQuerySet(RecordPartQuerySet[Any]):
    pass


class Examination(models.Model):
    inspection = models.OneToOneField(Inspection, models.PROTECT, related_name="+")
    location = models.CharField(
        "part or place",
        max_length=150,
        blank=True,
        help_text="A failure stands until a later record of the same place passes.",
    )

    methods: ClassVar[dict[str, str]]  # the key and label of each method that uses these fields
    needs_instrument: ClassVar[bool] = True
    # Whether a failure means that the pressure boundary may not hold.
    fails_as_alarm: ClassVar[bool] = False

    objects = ExaminationQuerySet.as_manager()

    class Meta:
        abstract = True
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} of {self.inspection}"

    def clean(self) -> None:
        if self.inspection.method not in self.methods:
            raise ValidationError(f"These are not the results of {self.inspection.kind.label}.")
        if self.fails_as_alarm and not self.place.strip():
            raise ValidationError({"location": "Say where, so that a pass at one place cannot clear another."})

    @classmethod
    def field_names(cls) -> list[str]:
        return [field.name for field in cls._meta.fields if field.name not in ("id", "inspection")]

    @property
    def place(self) -> str:
        return self.location

    def failures(self, settings: InspectionSettings) -> list[str]:
        """Each way in which the result is unacceptable, without units."""
        raise NotImplementedError

    def answers(self, failed: Self) -> bool:
        """Whether this later record of the same place was searching enough to take over from a failed one."""
        return True

    def cautions(self) -> list[str]:
        """Reasons to doubt the result."""
        return []


def those(conditions: dict[str, object]) -> list[str]:
    """The statements that are true."""
    return [statement for statement, is_true in conditions.items() if is_true]
