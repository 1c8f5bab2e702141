"""What is worked out from the readings, stored so that pages need not read them."""

from datetime import date
from typing import Self

from django.db import models
from django.db.models import Case, F, Q, Value, When
from django.db.models.functions import Coalesce
from django.db.models.lookups import Exact
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.accounts.models import Site, Todays
from cmms.language import say
from cmms.phrases import phrase
from equipment.engineering.fouling.verdict import Recovery
from equipment.register.models import Exchanger, ExchangerPartQuerySet


class FoulingState(models.TextChoices):
    """Most urgent first."""

    DUE = "due", pgettext_lazy("for cleaning", "Due")
    DUE_SOON = "due_soon", pgettext_lazy("for cleaning", "Due soon")
    NO_DATA = "no_data", _("No data")
    OK = "ok", _("OK")


_BEFORE_EXPIRY: dict[str, str] = {
    FoulingState.DUE: phrase("No recent good reading. On {day} it was due."),
    FoulingState.DUE_SOON: phrase("No recent good reading. On {day} it was due soon."),
    FoulingState.NO_DATA: phrase("No recent good reading."),
    FoulingState.OK: phrase("No recent good reading. On {day} it was ok."),
}


def _number() -> "models.FloatField[float | None, float | None]":
    return models.FloatField(null=True)


def _count() -> "models.PositiveIntegerField[int, int]":
    return models.PositiveIntegerField(default=0)


class DailyValueQuerySet(ExchangerPartQuerySet["DailyValue"]):
    pass


class DailyValue(models.Model):
    """Medians of one local day's good readings, and counts of the others by their first flag."""

    exchanger = models.ForeignKey(Exchanger, models.CASCADE, related_name="daily_values", db_index=False)
    day = models.DateField()
    u = _number()
    u_clean = _number()
    rf = _number()
    rf_uncertainty = _number()
    duty = _number()
    lost_duty = _number()
    hot_dp = _number()  # scaled to the reference flow
    cold_dp = _number()
    good = _count()
    low_f = _count()
    out_of_service = _count()
    impossible = _count()
    missing = _count()
    frozen = _count()
    imbalance = _count()
    small_dt = _count()
    spike = _count()

    objects = DailyValueQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["exchanger", "day"], name="one_value_a_day")]

    def __str__(self) -> str:
        return str(self.day)


class MonthlyValue(models.Model):
    """Sums over a month's days that have a measured loss."""

    exchanger = models.ForeignKey(Exchanger, models.CASCADE, related_name="monthly_values", db_index=False)
    # The exchanger's. Moving that rebuilds these rows.
    site = models.ForeignKey(Site, models.CASCADE, related_name="+", db_index=False)
    month = models.DateField(help_text=_("Its first day."))
    days = _count()
    lost_mwh = models.FloatField()
    regained_mwh = models.FloatField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["exchanger", "month"], name="one_value_a_month")]
        # With the sums in them, the fleet's totals and each exchanger's need neither the table nor a sort.
        indexes = [
            models.Index(fields=["month", "site", "lost_mwh", "regained_mwh"], name="balances_by_month"),
            models.Index(fields=["exchanger", "month", "lost_mwh", "regained_mwh"], name="balances_by_exchanger"),
        ]

    def __str__(self) -> str:
        return f"{self.month:%Y-%m}"


def shown_state(todays: Todays, path: str = "", site_path: str = "exchanger__site") -> Case:
    """`Assessment.current_state` for the database. `path` leads to the assessment, as "assessment__" does."""
    is_stale = ~Q(Exact(F(f"{path}analysed_version"), F(f"{path}inputs_version")))
    no_data = Value(FoulingState.NO_DATA.value)
    outdated = todays.before(f"{path}valid_until", site_path) | is_stale
    return Case(When(outdated, then=no_data), default=Coalesce(f"{path}state", no_data))


class AssessmentQuerySet(ExchangerPartQuerySet["Assessment"]):
    def with_current_state(self) -> Self:
        """Adds `shown_state` and its `urgency`."""
        ranks = [When(shown_state=state, then=rank) for rank, state in enumerate(FoulingState.values)]
        return self.annotate(shown_state=shown_state(Site.objects.todays())).annotate(urgency=Case(*ranks))

    def most_urgent_first(self) -> Self:
        """Those already due by what waiting costs, and the others by date."""
        cost_if_due = Case(When(shown_state=FoulingState.DUE, then=F("cost_per_day")))
        by_date = F("due_date").asc(nulls_last=True)
        return self.order_by("urgency", cost_if_due.desc(nulls_last=True), by_date, "exchanger__tag_key")


class Assessment(models.Model):
    """An exchanger's fouling on one day. U and Rf are at the reference flows."""

    exchanger = models.OneToOneField(Exchanger, models.CASCADE, primary_key=True, related_name="assessment")
    # Each change of inputs raises the first; the second says which of them the results come from.
    inputs_version = models.PositiveBigIntegerField(default=1)
    analysed_version = models.PositiveBigIntegerField(default=0)

    readings_changed_on = models.DateField(
        null=True, help_text=_("While only readings have changed since the results, the first day that did.")
    )

    as_of = models.DateField(null=True)
    valid_until = models.DateField(null=True)
    state = models.CharField(max_length=10, choices=FoulingState, default=FoulingState.NO_DATA)
    reason = models.TextField(blank=True)
    last_known_state = models.CharField(max_length=10, choices=FoulingState, blank=True)
    driver = models.CharField(max_length=10, blank=True, help_text=_("What gives the state: rf, hot_dp or cold_dp."))
    share_of_limit = _number()
    u = _number()
    u_clean = _number()
    rf = _number()
    rf_uncertainty = _number()
    rf_limit = _number()
    due_date = models.DateField(null=True)
    due_earliest = models.DateField(null=True)
    due_latest = models.DateField(null=True)
    last_cleaning = models.DateField(null=True)
    lost_duty = _number()
    cost_per_day = _number()
    co2_kg_per_day = _number()
    cheapest_date = models.DateField(null=True)
    due_by_cost = models.BooleanField(
        default=False, help_text=_("The due date is the cheapest date, ahead of the limit.")
    )
    unlogged_count = _count()
    calibration = models.JSONField(default=dict)
    details = models.JSONField(default=dict)

    objects = AssessmentQuerySet.as_manager()

    class Meta:
        # All that the fleet is counted and ranked by, apart from the bulky details.
        indexes = [
            models.Index(
                fields=[
                    *("exchanger", "state", "valid_until", "inputs_version", "analysed_version"),
                    *("due_date", "cost_per_day", "lost_duty", "unlogged_count"),
                ],
                name="assessment_standing",
            )
        ]

    def __str__(self) -> str:
        return f"{self.exchanger}: {self.get_state_display()}"

    @property
    def is_stale(self) -> bool:
        return self.analysed_version != self.inputs_version

    @property
    def has_expired(self) -> bool:
        return self.valid_until is not None and self.valid_until < self.exchanger.site.today()

    @property
    def current_state(self) -> FoulingState:
        """A stored "ok" must not outlive its inputs or its readings just because the scheduler has stopped."""
        return FoulingState(self.state) if self.current else FoulingState.NO_DATA

    @property
    def current(self) -> Self | None:
        """Itself, while its dates and costs still hold."""
        return None if self.is_stale or self.has_expired else self

    @property
    def current_reason(self) -> str:
        """In English, as `reason` is."""
        if self.is_stale:
            return phrase("Its inputs have changed, and it is being worked out again.")
        if self.has_expired:
            return _BEFORE_EXPIRY[self.state].format(day=self.as_of)
        return self.reason

    @property
    def due_range(self) -> str:
        if self.due_latest is None:
            return say("{start} to open", start=self.due_earliest)
        return say("{start} to {end}", start=self.due_earliest, end=self.due_latest)

    @property
    def detected_cleanings(self) -> list[date]:
        # A list has them annotated, which saves loading the rest of the details.
        falls = self.unlogged if hasattr(self, "unlogged") else self.details.get("unlogged")
        return [date.fromisoformat(fall["date"]) for fall in falls or []]

    @property
    def recoveries(self) -> dict[date, Recovery]:
        by_day = {date.fromisoformat(each["cleaned_on"]): each for each in self.details.get("recoveries", [])}
        return {day: Recovery(**{**values, "cleaned_on": day}) for day, values in by_day.items()}
