from typing import Self

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from equipment.cleaning.models import Cleaning, Treatment
from equipment.register.models import Exchanger, ExchangerPartQuerySet


class Status(models.TextChoices):
    REQUESTED = "requested", "Requested"
    COMPLETED = "completed", "Completed"
    CANCELLED = "cancelled", "Cancelled"


IS_OPEN = ~models.Q(status__in=["completed", "cancelled"])


class WorkOrderQuerySet(ExchangerPartQuerySet["WorkOrder"]):
    def open(self) -> Self:
        return self.filter(IS_OPEN)

    def with_details(self) -> Self:
        return self.select_related("exchanger__site", "raised_by", "cleaning")


class WorkOrder(Treatment):
    class Source(models.TextChoices):
        PREVENTIVE = "preventive", "Preventive"
        PREDICTIVE = "predictive", "Predictive"
        CORRECTIVE = "corrective", "Corrective"

    class Trigger(models.TextChoices):
        FOULING = "fouling", "Fouling"
        PLAN = "plan", "Preventive plan"
        FAILED_CHECK = "failed-check", "Failed check"

    class CheckResult(models.TextChoices):
        PASSED = "passed", "Passed"
        FAILED = "failed", "Failed"
        NOT_CHECKED = "not-checked", "Not checked"

    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="work_orders")
    title = models.CharField(max_length=200)
    source = models.CharField(max_length=20, choices=Source)
    trigger = models.CharField(max_length=20, choices=Trigger)
    due = models.DateField()
    status = models.CharField(max_length=20, choices=Status, default=Status.REQUESTED)
    cleaning = models.ForeignKey(Cleaning, models.PROTECT, null=True, blank=True, related_name="work_orders")
    completed_on = models.DateField(null=True, blank=True)
    notes = models.TextField(blank=True)
    cancelled_on = models.DateField(null=True, blank=True)
    cancelled_because = models.TextField(blank=True)

    plan = models.ForeignKey("scheduling.Plan", models.PROTECT, null=True, blank=True, related_name="orders")
    occurrence = models.DateField(null=True, editable=False, help_text="The date of the plan that it stands for.")
    checklist = models.JSONField(default=list, editable=False, help_text="Each check, and its result.")
    follows = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="follow_ups")

    run_started = models.DateField(null=True, editable=False, help_text="Null for the run before any cleaning.")
    evidence = models.JSONField(editable=False, help_text="What it was raised on.")
    raised_at = models.DateTimeField(default=timezone.now, editable=False)
    raised_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", editable=False)

    objects = WorkOrderQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["exchanger"], condition=IS_OPEN & models.Q(trigger="fouling"), name="one_open_cleaning_order"
            ),
            models.UniqueConstraint(fields=["plan", "occurrence"], name="one_order_an_occurrence"),
            models.CheckConstraint(
                condition=~models.Q(status="completed", trigger="fouling", cleaning=None),
                name="completed_cleaning_is_logged",
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("scheduling:order", args=[self.pk])

    @property
    def number(self) -> str:
        return f"WO-{self.pk:05d}"

    @property
    def is_cleaning(self) -> bool:
        return self.trigger == self.Trigger.FOULING

    @property
    def is_open(self) -> bool:
        return self.status not in (Status.COMPLETED, Status.CANCELLED)

    @property
    def days_overdue(self) -> int:
        return max((self.exchanger.site.today() - self.due).days, 0) if self.is_open else 0


class SchedulerPass(models.Model):
    """A pass over the whole plant, kept so that people can see that the scheduler is alive."""

    finished_at = models.DateTimeField(default=timezone.now, db_index=True)
    failed = models.ManyToManyField(Exchanger, related_name="+")

    class Meta:
        ordering = ["-finished_at"]

    def __str__(self) -> str:
        return f"Pass of {self.finished_at:%Y-%m-%d %H:%M %Z}"

    @property
    def is_late(self) -> bool:
        return (timezone.now() - self.finished_at).total_seconds() > max(6 * settings.SCHEDULER_SECONDS, 1800)
