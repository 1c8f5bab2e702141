from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse

from equipment.register.models import Exchanger, ExchangerPartQuerySet
from scheduling.recurrence import Interval, Rule


class PlanQuerySet(ExchangerPartQuerySet["Plan"]):
    def running(self) -> Self:
        return self.filter(paused=False).exclude(exchanger__status=Exchanger.Status.RETIRED)


class Plan(models.Model):
    """A recurring job on one exchanger. A plan over many is a row for each, under one name, with its own dates."""

    class Basis(models.TextChoices):
        FIXED = "fixed", "Fixed: counted from the first date"
        FLOATING = "floating", "Floating: counted from each completion"

    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="plans")
    name = models.CharField(max_length=150)
    every = models.CharField(max_length=30, help_text="Such as 10 days, 2 weeks, 3 months or 1 year.")
    first_due = models.DateField()
    basis = models.CharField(max_length=8, choices=Basis, default=Basis.FIXED)
    lead_days = models.PositiveIntegerField(
        default=0, validators=[MaxValueValidator(730)], help_text="How long before it is due the order is raised."
    )
    checklist = models.TextField(blank=True, help_text="A check on each line. Each order gets its own copy.")
    paused = models.BooleanField(default=False, help_text="A paused plan raises no orders.")

    objects = PlanQuerySet.as_manager()

    class Meta:
        ordering = ["name", "exchanger__tag_key", "pk"]
        constraints = [
            models.UniqueConstraint(
                "exchanger",
                Lower("name"),
                name="plan_name_unique",
                violation_error_message="The exchanger already has a plan with this name.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("scheduling:plan", args=[self.pk])

    def clean(self) -> None:
        self.name = " ".join(self.name.split())
        if self.first_due and not 1950 <= self.first_due.year <= 2200:
            raise ValidationError({"first_due": "It must be between 1950 and 2200."})
        try:
            self.every = self.every and str(Interval.parse(self.every))
        except ValueError as error:
            raise ValidationError({"every": str(error)}) from None

    @property
    def rule(self) -> Rule:
        return Rule(Interval.parse(self.every), self.first_due, self.basis == self.Basis.FLOATING, self.lead_days)

    @property
    def checks(self) -> list[str]:
        return [line.strip() for line in self.checklist.splitlines() if line.strip()]
