from typing import Self

from django.db import models
from django.urls import reverse

from cmms.units.fields import not_negative
from equipment.register.models import Exchanger, ExchangerPartQuerySet

USUAL_METHODS = ("mechanical", "chemical", "hydroblast", "backflush", "thermal")


class CleaningQuerySet(ExchangerPartQuerySet["Cleaning"]):
    def in_force(self) -> Self:
        return self.filter(voided_because="")


class Cleaning(models.Model):
    class Side(models.TextChoices):
        TUBE = "tube", "Tube side"
        SHELL = "shell", "Shell side"
        BOTH = "both", "Both sides"

    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="cleanings")
    date = models.DateField(help_text="The day it was finished. The new run starts the day after.")
    side = models.CharField(max_length=5, choices=Side, blank=True)
    method = models.CharField(max_length=100, blank=True)
    solvent = models.CharField(max_length=100, blank=True)
    cost = models.DecimalField(max_digits=14, decimal_places=2, null=True, blank=True, validators=[not_negative])
    notes = models.TextField(blank=True)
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
        return f"Cleaning of {self.date}"

    def get_absolute_url(self) -> str:
        return reverse("cleaning:cleanings", args=[self.exchanger_id])
