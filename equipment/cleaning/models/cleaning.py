from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.language import say
from cmms.phrases import phrase
from cmms.units import quantities as q
from cmms.units.fields import QuantityField, not_negative
from equipment.cleaning.deposits import readable_composition
from equipment.register.models import Exchanger, ExchangerPartQuerySet

USUAL_METHODS = (phrase("mechanical"), phrase("chemical"), phrase("hydroblast"), phrase("backflush"), phrase("thermal"))


def plausible_bath(kelvin: float) -> None:
    # 95 meant as °C but read as kelvin would be under every ceiling.
    if kelvin < 223:
        raise ValidationError(say("That is below −50 °C. Check the unit."))


class CleaningQuerySet(ExchangerPartQuerySet["Cleaning"]):
    def in_force(self) -> Self:
        return self.filter(voided_because="")


class Treatment(models.Model):
    """How a cleaning is done: what an order plans, and what a record reports."""

    class Side(models.TextChoices):
        TUBE = "tube", _("Tube side")
        SHELL = "shell", _("Shell side")
        BOTH = "both", _("Both sides")

    FIELDS = ("side", "method", "solvent", "temperature", "flash_point", "deposits", "signed_off_by")

    side = models.CharField(max_length=5, choices=Side, blank=True)
    method = models.CharField(max_length=100, blank=True)
    solvent = models.CharField(max_length=100, blank=True, help_text=_("It is checked against the wetted materials."))
    temperature = QuantityField(_("solvent temperature"), q.TEMPERATURE, validators=[plausible_bath])
    flash_point = QuantityField(_("flash point, of an organic solvent"), q.TEMPERATURE, validators=[plausible_bath])
    deposits = models.CharField(
        max_length=400, blank=True, validators=[readable_composition], help_text=_("Else those of the latest sample.")
    )
    signed_off_by = models.CharField(
        max_length=150, blank=True, help_text=_("The specialist's name, where the advisor calls for one.")
    )

    class Meta:
        abstract = True

    @property
    def sides(self) -> list[str]:
        """Where none is named, either may have been wetted."""
        return [self.side] if self.side in ("tube", "shell") else ["tube", "shell"]

    def sign_off_covers(self, doubt: str) -> bool:
        """That of work which is done covers all: a doubt that comes up later can no longer stop it."""
        return True

    @property
    def treatment(self) -> dict[str, Any]:
        return {name: value for name in self.FIELDS if (value := getattr(self, name))}


class Cleaning(Treatment):
    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="cleanings")
    date = models.DateField(help_text=_("The day it was finished. The new run starts the day after."))
    cost = models.DecimalField(max_digits=14, decimal_places=2, null=True, blank=True, validators=[not_negative])
    notes = models.TextField(blank=True)
    done_despite = models.TextField(blank=True, help_text=_("What stood against it when its order was completed."))
    voided_because = models.TextField(blank=True)

    objects = CleaningQuerySet.as_manager()

    class Meta:
        ordering = ["-date", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["exchanger", "date", "side"], condition=models.Q(voided_because=""), name="cleaning_logged_once"
            )
        ]

    def __str__(self) -> str:
        return say("Cleaning of {day}", day=self.date)

    def get_absolute_url(self) -> str:
        return reverse("cleaning:cleanings", args=[self.exchanger_id])
