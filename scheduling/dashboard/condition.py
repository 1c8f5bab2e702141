"""How the fleet stands today, from the stored assessments and concerns."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import reduce
from operator import or_
from typing import Any

from django.db.models import Case, Count, Exists, F, OuterRef, Q, QuerySet, Value, When
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.accounts.models import Site
from cmms.language import Words, say
from equipment.fouling.models import FoulingState
from equipment.fouling.models.results import shown_state
from equipment.register.models import Exchanger, ProcessUnit
from inspections.engineering.corrosion import YEAR
from inspections.failures.models import Failure
from inspections.records.models import Concern
from inspections.records.models.concerns import standing_conditions
from scheduling.dashboard.deadlines import late_orders
from scheduling.dashboard.scope import Scope

# Most pressing first, in each.
INTEGRITY: dict[str, Words] = {
    "alarm": _("Alarm"),
    "warning": _("Action"),
    "due_soon": pgettext_lazy("inspection", "Due soon"),
    "no_data": _("No data"),
    "ok": _("OK"),
}
LIKELIHOODS: dict[str, Words] = {
    "very-high": pgettext_lazy("grade", "Very high"),
    "high": pgettext_lazy("grade", "High"),
    "unknown": pgettext_lazy("grade", "Unknown"),
    "medium": pgettext_lazy("grade", "Medium"),
    "low": pgettext_lazy("grade", "Low"),
}
CONSEQUENCES: dict[str, Words] = {key: LIKELIHOODS[key] for key in ("high", "medium", "low")} | {"unset": _("Not set")}
RISKS: dict[str, Words] = {
    "high": _("Risk: high"),
    "medium": _("Risk: medium"),
    "low": _("Risk: low"),
    "unknown": _("Risk: unknown"),
}
_FAILURES_WITHIN = timedelta(days=3 * YEAR)


@dataclass(slots=True)
class Grade:
    """What places an exchanger in the table of conditions and in the risk matrix."""

    site_id: int
    unit_id: int | None
    criticality: str
    fouling: str
    integrity: str
    recent_failures: int

    @property
    def consequence(self) -> str:
        return self.criticality or "unset"

    @property
    def likelihood(self) -> str:
        if self.integrity == "alarm":
            return "very-high"
        if self.integrity == "warning" or self.recent_failures > 1:
            return "high"
        if self.integrity == "no_data":
            return "unknown"
        is_clear = self.integrity == "ok" and self.fouling != FoulingState.DUE and not self.recent_failures
        return "low" if is_clear else "medium"


Tally = list[tuple[Grade, int]]
GRADED_BY = ("site", "process_unit", "criticality", "fouling", "integrity")


def graded(scope: Scope) -> QuerySet[Exchanger]:
    """The exchangers that are not retired, each with its `fouling` and `integrity`."""
    concerns, standing = Concern.objects.order_by(), standing_conditions(scope.todays)

    def having(records: QuerySet[Any]) -> Q:
        # Unlike a subquery for each exchanger, this is run once.
        return Q(pk__in=records.values("exchanger"))

    needs_action = having(concerns.filter(standing["overdue"] | standing["warning"])) | having(late_orders(scope))
    # Each kind of alarm has an index, which SQLite passes over if they are asked for together.
    is_in_alarm = reduce(or_, (having(concerns.filter(Q(each))) for each in standing["alarm"].children))
    integrity = Case(
        When(is_in_alarm, then=Value("alarm")),
        When(needs_action, then=Value("warning")),
        When(having(concerns.filter(standing["due_soon"])), then=Value("due_soon")),
        When(having(concerns.filter(standing["no_data"])), then=Value("no_data")),
        When(Exists(concerns.filter(exchanger=OuterRef("pk"))), then=Value("ok")),
        default=Value("no_data"),
    )
    fouling = shown_state(scope.todays, "assessment__", "site")
    return scope.exchangers.exclude(status=Exchanger.Status.RETIRED).annotate(fouling=fouling, integrity=integrity)


def recent_failures(scope: Scope) -> QuerySet[Failure]:
    since = max((site.today() for site in scope.sites), default=date.max) - _FAILURES_WITHIN
    # Those in force. Put as an equality, SQLite builds an index for it each time.
    return Failure.objects.filter(date__gt=since).exclude(voided_because__gt="").order_by()


def tally_of(scope: Scope) -> Tally:
    """How many exchangers have each grade, which the database counts. Failures beyond two make no difference."""
    failed = recent_failures(scope).values("exchanger")
    again = failed.annotate(count=Count("*")).filter(count__gt=1).values("exchanger")
    exchangers = graded(scope).annotate(
        recent=Case(When(~Q(pk__in=failed), then=0), When(pk__in=again, then=2), default=1)
    )
    rows: Any = exchangers.order_by().values_list(*GRADED_BY, F("recent")).annotate(Count("pk"))
    return [(Grade(*values), count) for *values, count in rows]


@dataclass(frozen=True)
class UnitCondition:
    site_id: int
    site: str
    unit_id: int | None
    unit: str
    fouling: dict[str, int]
    integrity: dict[str, int]


def by_unit(tally: Tally, sites: Iterable[Site]) -> list[UnitCondition]:
    names, rows = {site.pk: site.name for site in sites}, dict[tuple[int, int | None], UnitCondition]()
    units: dict[int | None, str] = dict(ProcessUnit.objects.filter(site__in=names).values_list("pk", "name"))
    for grade, count in tally:
        if (place := (grade.site_id, grade.unit_id)) not in rows:
            unit = units.get(grade.unit_id) or say("No unit")
            counts = dict.fromkeys(FoulingState.values, 0), dict.fromkeys(INTEGRITY, 0)
            rows[place] = UnitCondition(grade.site_id, names[grade.site_id], grade.unit_id, unit, *counts)
        rows[place].fouling[grade.fouling] += count
        rows[place].integrity[grade.integrity] += count
    return sorted(rows.values(), key=lambda row: (row.site, row.unit_id is None, row.unit))


def risk_matrix(tally: Tally) -> dict[str, dict[str, int]]:
    counts = {row: dict.fromkeys(CONSEQUENCES, 0) for row in LIKELIHOODS}
    for grade, count in tally:
        counts[grade.likelihood][grade.consequence] += count
    return counts


def risk_of(likelihood: str, consequence: str) -> str:
    """A cell's colour. A consequence that is not set is graded as high, and so is any alarm."""
    if likelihood in ("very-high", "unknown"):
        return "unknown" if likelihood == "unknown" else "high"
    score = sum({"high": 3, "unset": 3, "medium": 2, "low": 1}[grade] for grade in (likelihood, consequence))
    return "high" if score == 6 else "medium" if score >= 4 else "low"
