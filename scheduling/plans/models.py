from datetime import date
from typing import Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import Case, Exists, OuterRef, Q, Subquery, When
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.accounts.models import SiteQuerySet
from cmms.language import retell, say
from cmms.text import name_key
from equipment.register.models import Exchanger, ExchangerPartQuerySet
from scheduling.orders.job_templates import shipped_inspections
from scheduling.orders.models import JobTemplate, Policy, Priority, WorkOrder
from scheduling.orders.models.jobs import hours_field, lines_of, plausible_day
from scheduling.plans.intervals import Cadence


class PlanQuerySet(ExchangerPartQuerySet["Plan"]):
    def running(self) -> Self:
        is_stopped = Q(exchanger__status=Exchanger.Status.RETIRED) | Q(paused=True)
        return self.exclude(is_stopped | Q(exchanger__policy__policy__in=Policy.WITHOUT_PLANS))

    def watched(self) -> Self:
        """Those that run, and the inspections that `is_stopped` by a pause or a policy, which can still be overdue."""
        is_stopped = Q(paused=True) | Q(exchanger__policy__policy__in=Policy.WITHOUT_PLANS)
        own = JobTemplate.objects.filter(site=OuterRef("exchanger__site"), code=OuterRef("template"))
        inspects = Exists(own.filter(records=JobTemplate.Records.INSPECTION))
        inspects_as_shipped = Q(template__in=shipped_inspections()) & ~Exists(own)
        plans = self.exclude(exchanger__status=Exchanger.Status.RETIRED)
        plans = plans.annotate(is_stopped=Case(When(is_stopped, then=True), default=False))
        return plans.filter(Q(is_stopped=False) | inspects_as_shipped | inspects)

    def with_previous(self) -> Self:
        """Adds the fields of `recurrence.Previous` for its latest order, as `previous_due` and so on."""
        latest = Occurrence.objects.filter(plan=OuterRef("pk"), due__isnull=False).order_by("-due")
        sources = {"due": "due", "completed_on": "order__completed_on", "cancelled_on": "order__cancelled_on"}
        sources |= {"origin": "origin", "anchor": "anchor"}
        return self.annotate(
            **{f"previous_{name}": Subquery(latest.values(path)[:1]) for name, path in sources.items()}
        )


class Plan(models.Model):
    """A recurring job on one exchanger. A plan over many is a row for each, under one name, with its own dates."""

    class Basis(models.TextChoices):
        FIXED = "fixed", _("Fixed: counted from the first date")
        FLOATING = "floating", _("Floating: counted from each completion")

    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="plans")
    name = models.CharField(max_length=150)
    template = models.CharField(_("job template"), max_length=150, blank=True)
    every = models.CharField(
        max_length=80, help_text=_("Such as “10 days”, “3 months”, “4000 hours” of running, or “1 year or 6000 hours”.")
    )
    first_due = models.DateField(null=True, blank=True, validators=[plausible_day])
    last_done = models.DateField(
        null=True, blank=True, validators=[plausible_day], help_text=_("To count the first date from, in place of one.")
    )
    basis = models.CharField(max_length=8, choices=Basis, default=Basis.FIXED)
    lead_days = models.PositiveIntegerField(
        default=0, validators=[MaxValueValidator(730)], help_text=_("How long before it is due the order is raised.")
    )
    priority = models.PositiveSmallIntegerField(choices=Priority, default=Priority.NORMAL)
    hours = hours_field(_("estimated work hours"), help_text=_("Else the template's."))
    checklist = models.TextField(blank=True, help_text=_("A check on each line, added to the template's."))
    absorbs = models.CharField(
        max_length=500,
        blank=True,
        help_text=_("Names of shorter plans, with semicolons between. One that is due with this job is done in it."),
    )
    paused = models.BooleanField(
        default=False, help_text=_("A paused plan raises no orders, except for an overdue inspection.")
    )
    retimed_on = models.DateField(null=True, editable=False, help_text=_("No date before this counts as missed."))

    objects = PlanQuerySet.as_manager()

    class Meta:
        ordering = ["name", "exchanger__tag_key", "pk"]
        constraints = [
            models.UniqueConstraint(
                "exchanger",
                Lower("name"),
                name="plan_name_unique",
                violation_error_message=_("The exchanger already has a plan with this name."),
            ),
            models.CheckConstraint(
                condition=Q(first_due__isnull=False) | Q(last_done__isnull=False),
                name="plan_has_a_start",
                violation_error_message=_("Give the day it is first due, or the day it was last done."),
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("plans:plan", args=[self.pk])

    def clean(self) -> None:
        self.name = " ".join(self.name.split())
        if self.first_due and self.last_done and self.first_due <= self.last_done:
            raise ValidationError({"first_due": say("It must be after the day it was last done, or left empty.")})
        if self.last_done and self.last_done > self.exchanger.site.today():
            raise ValidationError({"last_done": say("{day} is in the future.", day=self.last_done)})
        try:
            self.every = self.every and str(self.cadence)
        except ValueError as error:
            raise ValidationError({"every": retell(error)}) from None

    @property
    def cadence(self) -> Cadence:
        return Cadence.parse(self.every)

    @property
    def origin(self) -> date | None:
        return self.first_due or self.last_done

    @property
    def checks(self) -> list[str]:
        return lines_of(self.checklist)

    @property
    def absorbed_names(self) -> dict[str, str]:
        return {name_key(name): name.strip() for name in self.absorbs.split(";") if name.strip()}


class OccurrenceQuerySet(SiteQuerySet["Occurrence"]):
    site_path = "plan__exchanger__site"


class Occurrence(models.Model):
    """One date of a plan, and the order that stands for it. Without an order, it was missed.

    An order raised far ahead, for a shutdown, is booked: it has no date here until the plan gets that far. One that was
    done too early to stand for any date never gets one.
    """

    plan = models.ForeignKey(Plan, models.PROTECT, related_name="occurrences", db_index=False)
    due = models.DateField(null=True)
    origin = models.DateField(null=True, help_text=_("What the plan counted from, so that a fresh start can be told."))
    anchor = models.DateField(null=True, editable=False)  # the day of early work that it counted from instead
    booked_from = models.DateField(null=True, help_text=_("It stands for the plan's first date from this day on."))
    order = models.ForeignKey(WorkOrder, models.PROTECT, null=True, related_name="occurrences")
    is_absorbed = models.BooleanField(default=False, help_text=_("The order is a longer plan's."))
    absorbed_on = models.DateField(null=True, editable=False)
    checks = models.JSONField(default=list, editable=False)  # those that it put on the longer plan's order
    is_undone = models.BooleanField(default=False, editable=False)  # its order was completed, and did not do its work

    objects = OccurrenceQuerySet.as_manager()

    class Meta:
        ordering = ["due"]
        constraints = [
            models.UniqueConstraint(fields=["plan", "due"], name="one_order_an_occurrence"),
        ]

    def __str__(self) -> str:
        return f"{self.plan}, {self.due}"
