from datetime import date
from typing import Any, Self

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Case, Exists, F, OuterRef, Q, When
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.accounts.models import Site
from equipment.cleaning.models import Cleaning, Treatment
from equipment.register.models import Exchanger, ExchangerPartQuerySet
from inspections.records.models import Inspection
from scheduling.orders.models.jobs import Job, hours_field, money_field, plausible_day


class Status(models.TextChoices):
    REQUESTED = "requested", pgettext_lazy("order", "Requested")
    APPROVED = "approved", pgettext_lazy("order", "Approved")
    SCHEDULED = "scheduled", pgettext_lazy("order", "Scheduled")
    IN_PROGRESS = "in-progress", pgettext_lazy("order", "In progress")
    ON_HOLD = "on-hold", pgettext_lazy("order", "On hold")
    COMPLETED = "completed", pgettext_lazy("order", "Completed")
    CLOSED = "closed", pgettext_lazy("order", "Closed")
    CANCELLED = "cancelled", pgettext_lazy("order", "Cancelled")


class Priority(models.IntegerChoices):
    URGENT = 1, pgettext_lazy("priority", "Urgent")
    HIGH = 2, pgettext_lazy("priority", "High")
    NORMAL = 3, pgettext_lazy("priority", "Normal")
    LOW = 4, pgettext_lazy("priority", "Low")


class Trigger(models.TextChoices):
    FOULING = "fouling", _("Fouling")
    PRESSURE_DROP = "pressure-drop", _("Pressure drop")
    CLEANING_SCHEDULE = "cleaning-schedule", _("Cleaning schedule")
    INSPECTION_DUE = "inspection-due", _("Inspection due")
    THIN_WALL = "thin-wall", _("Wall at minimum")
    TUBES = "tubes", _("Tubes to plug")
    WELD = "weld", _("Rejected weld")
    VIBRATION = "vibration", _("Vibration")
    HOT_SPOT = "hot-spot", _("Hot spot")
    EXAMINATION = "examination", _("Failed examination")
    FINDING = "finding", _("Finding")
    UNSAFE_CLEANING = "unsafe-cleaning", _("Unsafe cleaning")
    RATING = "rating", _("Reduced pressure rating")
    RETUBING = "retubing", _("Bundle to review")
    PLAN = "plan", _("Preventive plan")
    FAILED_CHECK = "failed-check", _("Failed check")
    FAULT = "fault", _("Reported fault")
    REQUEST = "request", _("Planner's request")


# About whether it holds pressure. No policy turns these off, and only an inspector may put them off.
INTEGRITY = (
    *(Trigger.INSPECTION_DUE, Trigger.THIN_WALL, Trigger.TUBES),
    *(Trigger.WELD, Trigger.EXAMINATION, Trigger.FINDING),
    *(Trigger.UNSAFE_CLEANING, Trigger.RATING, Trigger.RETUBING),
)
_DONE = ("completed", "closed")
IS_DONE = Q(status__in=_DONE)
# Listed rather than negated, so that the index on the status finds them among years of closed ones.
IS_OPEN = Q(status__in=("requested", "approved", "scheduled", "in-progress", "on-hold"))


class _Rarely(models.Func):
    """A condition that few rows meet. SQLite takes each status to be as common as the next, and would read them all."""

    template = "(%(expressions)s)"
    output_field = models.BooleanField()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        return self.as_sql(compiler, connection, template="likelihood(%(expressions)s, 0.02)", **context)


class WorkOrderQuerySet(ExchangerPartQuerySet["WorkOrder"]):
    def open(self) -> Self:
        return self.filter(_Rarely(IS_OPEN))

    def done(self) -> Self:
        return self.filter(IS_DONE)

    def overdue(self) -> Self:
        return self.open().filter(Site.objects.before_today("due", "exchanger__site"))

    def with_lost_record(self) -> Self:
        """Completed with an inspection record of which no revision counts any longer."""
        voided = Inspection.objects.filter(serial__in=Inspection.objects.filter(status="void").values("serial"))
        revisions = Inspection.objects.filter(exchanger=OuterRef("exchanger"), serial=OuterRef("serial"))
        return self.filter(inspection__in=voided.exclude(Exists(revisions.counting())))

    def with_details(self) -> Self:
        return self.select_related("exchanger__site", "raised_by", "assignee", "cleaning")

    def with_dates(self) -> Self:
        """Adds `planned_for` and `first_due`, which are `WorkOrder.day` and the due date before any deferral."""
        return self.annotate(planned_for=Coalesce("scheduled_on", "due"), first_due=Coalesce("original_due", "due"))

    def planned_by(self, day: date) -> Self:
        return self.with_dates().filter(Q(planned_for__lte=day))

    def on_calendar(self, first: date, last: date) -> Self:
        is_planned, was_done = IS_OPEN & Q(planned_for__range=(first, last)), Q(completed_on__range=(first, last))
        return self.with_dates().filter(is_planned | was_done)

    def open_first(self) -> Self:
        """Open orders by due date, and then the others, newest first."""
        return self.order_by(Case(When(IS_OPEN, then="due")).asc(nulls_last=True), "-due", "priority", "-pk")


class WorkOrder(Job, Treatment):
    class Source(models.TextChoices):
        PREVENTIVE = "preventive", pgettext_lazy("order", "Preventive")
        PREDICTIVE = "predictive", pgettext_lazy("order", "Predictive")
        CORRECTIVE = "corrective", pgettext_lazy("order", "Corrective")

    class CheckResult(models.TextChoices):
        PASSED = "passed", pgettext_lazy("of a checklist", "Passed")
        FAILED = "failed", pgettext_lazy("of a checklist", "Failed")
        NOT_CHECKED = "not-checked", pgettext_lazy("of a checklist", "Not checked")

    exchanger = models.ForeignKey(Exchanger, models.PROTECT, related_name="work_orders", db_index=False)
    title = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    source = models.CharField(max_length=20, choices=Source, default=Source.CORRECTIVE)
    priority = models.PositiveSmallIntegerField(choices=Priority, default=Priority.NORMAL)
    status = models.CharField(max_length=20, choices=Status, default=Status.REQUESTED)
    template = models.SlugField(_("job template"), max_length=60, blank=True, db_index=False)
    checklist = models.JSONField(default=list, editable=False, help_text=_("Each check, and its result."))
    estimated_cost = money_field(
        _("estimated other cost"), help_text=_("Besides labour and spares, such as a contractor.")
    )

    due = models.DateField(validators=[plausible_day])
    original_due = models.DateField(null=True, blank=True, help_text=_("What it was before the first deferral."))
    scheduled_on = models.DateField(_("scheduled for"), null=True, blank=True, validators=[plausible_day])
    assignee = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    contractor = models.CharField(max_length=150, blank=True)
    held_because = models.TextField(blank=True)

    trigger = models.CharField(max_length=20, choices=Trigger, default=Trigger.REQUEST)
    doubts_signed = models.JSONField(
        null=True,
        blank=True,
        editable=False,
        help_text=_("Those that stood when it was signed off. Null if not known."),
    )
    evidence = models.JSONField(default=dict, editable=False, help_text=_("What it was raised on."))
    follows = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="follow_ups")
    key = models.CharField(
        max_length=100, blank=True, editable=False, help_text=_("An exchanger has one open of each.")
    )
    basis = models.CharField(max_length=100, blank=True, editable=False, help_text=_("The run or record behind it."))
    predicted_due = models.DateField(null=True, editable=False, help_text=_("When last followed or flagged."))
    predicted_priority = models.PositiveSmallIntegerField(
        choices=Priority, default=Priority.NORMAL, editable=False, help_text=_("The highest that its evidence has had.")
    )
    assessed_on = models.DateField(null=True, editable=False, help_text=_("The day of its latest evidence."))
    flag = models.TextField(blank=True, help_text=_("What has changed that the planner has yet to see."))
    raised_at = models.DateTimeField(default=timezone.now, editable=False)
    raised_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", editable=False)

    completed_on = models.DateField(null=True, blank=True, validators=[plausible_day], db_index=True)
    notes = models.TextField(blank=True)
    downtime_hours = hours_field(_("downtime (hours)"))
    other_cost = money_field(_("other cost"), help_text=_("Besides labour and spares, such as a contractor."))
    cost = money_field(_("total cost"), editable=False, help_text=_("Labour, spares and other cost together."))
    hours_worked = models.FloatField(default=0, editable=False, help_text=_("The sum of its labour."))
    cleaning = models.ForeignKey(Cleaning, models.PROTECT, null=True, blank=True, related_name="work_orders")
    inspection = models.ForeignKey(Inspection, models.PROTECT, null=True, blank=True, related_name="work_orders")
    plugged_tubes = models.TextField(blank=True)
    footprint = models.JSONField(null=True, editable=False, encoder=DjangoJSONEncoder)  # of its completion
    cancelled_on = models.DateField(null=True, blank=True)
    cancelled_because = models.TextField(blank=True)

    objects = WorkOrderQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        # Rows are wide and mostly closed, so these hold all that the calendar and the dashboard count by.
        indexes = [
            models.Index(
                fields=["exchanger", "status", "due", "original_due", "completed_on"], name="orders_by_exchanger"
            ),
            models.Index(F("status"), Coalesce("scheduled_on", "due"), name="orders_by_planned_day"),
            # All that open orders are ranked, counted and filtered by.
            models.Index(
                fields=[
                    *("status", "priority", "due", "scheduled_on", "original_due"),
                    *("hours", "records", "key", "assignee", "exchanger", "id"),
                ],
                name="orders_by_priority",
            ),
            # These answer the dashboard without the table.
            models.Index(
                fields=["status", "completed_on", "source", "exchanger", "cost", "hours_worked"],
                name="orders_by_completion",
            ),
            models.Index(
                fields=["due", "original_due", "status", "completed_on", "exchanger", "id"], name="orders_by_due"
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["exchanger", "key"], condition=IS_OPEN & ~Q(key=""), name="one_open_order_a_need"
            ),
            models.CheckConstraint(condition=~IS_DONE | Q(completed_on__isnull=False), name="done_order_has_its_day"),
            models.CheckConstraint(
                condition=~(IS_DONE & Q(records="cleaning", cleaning=None)), name="completed_cleaning_is_logged"
            ),
            models.CheckConstraint(
                condition=~(IS_DONE & Q(records="inspection", inspection=None)), name="completed_inspection_is_recorded"
            ),
            models.CheckConstraint(
                condition=Q(original_due=None) | Q(original_due__lte=F("due")), name="deferral_is_later"
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("orders:order", args=[self.pk])

    def get_priority_display(self) -> str:  # type: ignore[no-redef]
        """Django's own translates every choice twice, for each card of the board."""
        return str(Priority(self.priority).label)

    def sign_off_covers(self, doubt: str) -> bool:
        return not self.is_open or self.doubts_signed is None or doubt in self.doubts_signed

    @property
    def number(self) -> str:
        return f"WO-{self.pk:05d}"

    @property
    def headline(self) -> str:
        return f"{self} {self.exchanger}: {self.title}"

    @property
    def is_cleaning(self) -> bool:
        return self.records == self.Records.CLEANING

    @property
    def is_integrity_work(self) -> bool:
        return self.trigger in INTEGRITY

    @property
    def concerns_inspectors(self) -> bool:
        return self.is_integrity_work or self.records == self.Records.INSPECTION

    @property
    def guards_integrity(self) -> bool:
        """Integrity work that the records call for, or that was raised for a defect or an alarm.

        What ends those may be a planner's own edit, import or undo, which no inspector has seen.
        """
        was_for_a_fault = self.trigger != Trigger.INSPECTION_DUE or self.predicted_priority == Priority.URGENT
        is_needed = self.predicted_due is not None or was_for_a_fault
        return self.is_integrity_work and is_needed and self.exchanger.status != "retired"

    @property
    def is_done(self) -> bool:
        return self.status in _DONE

    @property
    def done_despite(self) -> str:
        return self.cleaning.done_despite if self.cleaning else ""

    @property
    def is_unchecked(self) -> bool:
        """It has checks, and each one was answered as not made."""
        return {item["result"] for item in self.checklist} == {self.CheckResult.NOT_CHECKED}

    @property
    def is_open(self) -> bool:
        return not self.is_done and self.status != Status.CANCELLED

    @property
    def is_left_on_retired(self) -> bool:
        return self.is_open and self.exchanger.status == Exchanger.Status.RETIRED

    @property
    def is_unscheduled(self) -> bool:
        return self.status in (Status.REQUESTED, Status.APPROVED)

    @property
    def has_begun(self) -> bool:
        is_started = not self.is_unscheduled and self.status != Status.SCHEDULED
        return is_started or self.labour.exists() or self.spares.filter(used__gt=0).exists()

    @property
    def is_arranged(self) -> bool:
        """People have made arrangements around its date, so it is flagged rather than moved."""
        return not self.is_unscheduled or self.original_due is not None

    @property
    def takes_entries(self) -> bool:
        """Hours and parts are often booked after the job, so only closing ends that."""
        return self.status not in (Status.CLOSED, Status.CANCELLED)

    @property
    def day(self) -> date:
        """Where it stands on the calendar."""
        return self.scheduled_on or self.due

    @property
    def earliest_day(self) -> date:
        """When it was raised, or first due if that was before."""
        return min(self.raised_at.date(), self.original_due or self.due)

    @property
    def days_overdue(self) -> int:
        return max((self.exchanger.site.today() - self.due).days, 0) if self.is_open else 0

    @property
    def is_past_first_due(self) -> bool:
        """Overdue as the dashboard counts inspections, which no deferral changes."""
        return self.is_open and (self.original_due or self.due) < self.exchanger.site.today()

    @property
    def is_scheduled_late(self) -> bool:
        return self.is_open and self.day > self.due

    def absorbed_plans(self) -> list[str]:
        """The names of the shorter plans that are done in this job."""
        return list(dict.fromkeys(self.occurrences.filter(is_absorbed=True).values_list("plan__name", flat=True)))

    @property
    def crew(self) -> str:
        return ", ".join(str(each) for each in (self.assignee, self.contractor) if each)
