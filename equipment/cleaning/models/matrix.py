import re

from django.core.exceptions import ValidationError
from django.db import models

from cmms.accounts.models import Site, SiteQuerySet
from equipment.cleaning import shipped
from equipment.engineering.cleaning import chemistry

_REMOVAL_MARKS = (chemistry.REMOVES, chemistry.PARTLY, chemistry.RELEASES_H2S, chemistry.NO_EFFECT)
_MATERIAL_MARKS = (chemistry.NEVER, chemistry.ASK, chemistry.BELOW_FLASH_POINT)
_HIGHEST_CEILING = 200


class MatrixEditQuerySet(SiteQuerySet["MatrixEdit"]):
    pass


class MatrixEdit(models.Model):
    """One cell in which a site differs from the shipped matrix. Kept apart, so that an upgrade leaves it alone."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="matrix_edits")
    solvent = models.CharField(max_length=40, choices=shipped.solvent_choices)
    subject = models.CharField(
        "deposit or material", max_length=100, help_text="Or a material that the matrix lacks, such as graphite."
    )
    value = models.CharField(
        max_length=5,
        blank=True,
        help_text="For a deposit Y, P, H or -. For a material a ceiling in °C, N, ? or F. Empty undoes the edit.",
    )
    reason = models.TextField(help_text="Such as the supplier's data sheet, or a coupon test.")

    objects = MatrixEditQuerySet.as_manager()

    class Meta:
        ordering = ["solvent", "subject"]
        constraints = [models.UniqueConstraint(fields=["site", "solvent", "subject"], name="one_edit_a_cell")]

    def __str__(self) -> str:
        return f"{self.solvent} on {self.subject}"

    def clean(self) -> None:
        if self.is_removal:
            if self.value not in ("", *_REMOVAL_MARKS):
                raise ValidationError({"value": f"For a deposit, give one of {' '.join(_REMOVAL_MARKS)}."})
        elif self.value not in ("", *_MATERIAL_MARKS) and not (
            re.fullmatch(r"[0-9]+", self.value) and int(self.value) <= _HIGHEST_CEILING
        ):
            raise ValidationError({"value": f"For a material, give whole °C up to {_HIGHEST_CEILING}, N, ? or F."})

    @property
    def is_removal(self) -> bool:
        return self.subject in shipped.deposits()
