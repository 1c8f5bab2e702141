"""The dashboard's figures in words, each with its definition and its list. The page and the report share them."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.utils.translation import pgettext

from cmms.display import UNKNOWN
from cmms.language import localise, retell, say, say_count
from cmms.pages.records import today_for
from cmms.pages.tags import money, percent, whole
from cmms.phrases import phrase
from inspections.failures.fleet import Reliability
from scheduling.dashboard import condition, deadlines, energy, work
from scheduling.dashboard.scope import Scope
from scheduling.dashboard.standings import Standing, standings_of
from scheduling.scheduler.models import SchedulerPass

SHOWN = 6
# In English, as the API gives them.
DEFINITIONS = {
    phrase("Fleet condition"): phrase(
        "Today's fouling state of each exchanger that is not retired, and the worst of what its inspection "
        "records say. Action is a warning or an overdue inspection. Without a thickness survey or tube test, "
        "integrity is no data."
    ),
    phrase("Risk matrix"): phrase(
        "Consequence is the register's criticality. Likelihood is very high with an integrity alarm; high "
        "where action is needed or after two failures in three years; unknown without integrity data; medium "
        "with a cleaning due, an inspection due soon or one such failure; and otherwise low. It is a "
        "screening aid, and no risk-based inspection study."
    ),
    phrase("Lost to fouling"): phrase(
        "Clean duty at the same inlets less measured duty, times running hours, summed over the days that "
        "have good readings. Money and CO₂ are of the fuel that would make up for it at each site's heater "
        "efficiency."
    ),
    phrase("Regained by cleaning"): phrase(
        "On each measured day, how far the loss is below its level just before the last logged cleaning. "
        "Fouling would have gone on growing, so this is a low estimate."
    ),
    phrase("Work cost"): phrase("Labour, spares and other cost of the orders completed in the period."),
    phrase("Schedule compliance"): phrase(
        "Of the orders first due in the period and before today, the share completed by that day. A deferral "
        "does not move that day. Cancelled orders are left out."
    ),
    phrase("Planned work"): phrase(
        "Of the orders completed in the period, the share that are preventive or predictive."
    ),
    phrase("Backlog"): phrase(
        "Open orders that are overdue or due within 90 days, and their estimated hours in weeks of the crew's time."
    ),
    phrase("Overdue inspections"): phrase(
        "Thickness surveys, external inspections, tube tests and other planned inspections whose date is "
        "past, whether or not their order is deferred."
    ),
    "MTBF": phrase("Exchanger-years over failures, from each site's first failure record to today."),
    phrase("Shortest remaining lives"): phrase(
        "Years from today until the governing point is projected to reach its minimum wall."
    ),
}


@dataclass(frozen=True)
class Figure:
    name: str
    value: str
    detail: str
    url: str
    is_bad: bool = False

    @property
    def label(self) -> str:
        return retell(self.name)

    @property
    def definition(self) -> str:
        return retell(DEFINITIONS[self.name])


@dataclass(frozen=True)
class Bar:
    month: date
    parts: tuple[float, ...]
    url: str

    @property
    def total(self) -> float:
        return sum(self.parts)


@dataclass(frozen=True)
class Chart:
    title: str
    unit: str
    series: tuple[str, ...]
    bars: list[Bar]

    @property
    def most(self) -> float:
        return max(bar.total for bar in self.bars) or 1


def definitions(*names: str) -> list[tuple[str, str]]:
    """Those that are named, or else all, in the reader's language."""
    return [(retell(name), retell(DEFINITIONS[name])) for name in names or DEFINITIONS]


def _sums(amounts: Mapping[str, Any]) -> str:
    return " + ".join(money(amount, currency) for currency, amount in sorted(amounts.items())) or UNKNOWN


def _joined(*phrases: str) -> str:
    return "; ".join(filter(None, phrases))


class Dashboard:
    def __init__(self, scope: Scope) -> None:
        self.scope, self.tally, self.completed = scope, condition.tally_of(scope), work.completed_by_day(scope)
        self.work, self.energy = work.work_of(scope, self.completed), energy.Energy(scope)
        self.units, self.risks = condition.by_unit(self.tally, scope.sites), condition.risk_matrix(self.tally)
        self.overdue_by_exchanger = deadlines.overdue_inspections(scope)

    @cached_property
    def standings(self) -> list[Standing]:
        """Slow for a large fleet. The page does without them, and without the two lists below."""
        return standings_of(self.scope, self.overdue_by_exchanger)

    @property
    def overdue(self) -> list[Standing]:
        return sorted(
            (each for each in self.standings if each.overdue), key=lambda each: each.overdue_since or date.max
        )

    @property
    def lives(self) -> list[Standing]:
        return sorted(
            (each for each in self.standings if each.life_years is not None), key=lambda each: each.life_order
        )

    @cached_property
    def reliability(self) -> Reliability:
        return Reliability(self.scope.exchangers)

    @property
    def overdue_inspections(self) -> int:
        return sum(map(len, self.overdue_by_exchanger.values()))

    @property
    def caution(self) -> str:
        if (last := SchedulerPass.objects.first()) and not last.is_late:
            return ""
        return say("The scheduler is not running, so work that has fallen due may be missing from these figures.")

    def figures(self) -> list[Figure]:
        return [
            self._heat(phrase("Lost to fouling"), self.energy.lost, "-lost"),
            self._heat(phrase("Regained by cleaning"), self.energy.regained, "-regained"),
            self._cost(),
            self._compliance(),
            self._planned(),
            self._backlog(),
            self._overdue(),
            self._mtbf(),
        ]

    def _heat(self, name: str, total: energy.Total, sort: str) -> Figure:
        scope, heat = self.scope, f"{whole(total.mwh)} MWh"
        url = scope.link("dashboard:energy", **scope.query, sort=sort)
        if total.mwh is None:
            return Figure(name, UNKNOWN, say("No measured day in the period"), url)
        co2 = f"{whole(total.co2_tonnes)} t CO₂" if total.co2_tonnes is not None else ""
        detail = _joined(heat if total.money else say("No fuel price is set"), co2)
        detail = _joined(detail, say("some sites have no price or factor") if total.is_partly_priced else "")
        return Figure(name, _sums(total.money) if total.money else heat, detail, url)

    def _done(self, **query: object) -> str:
        scope = self.scope
        return scope.link("orders:orders", show="done", completed_from=scope.start, completed_by=scope.end, **query)

    def _cost(self) -> Figure:
        found = self.work
        done = say_count("{count:,} order done", "{count:,} orders done", found.done)
        unpriced = say("{count:,} with no cost", count=found.done_without_cost) if found.done_without_cost else ""
        return Figure(phrase("Work cost"), _sums(found.cost), _joined(done, unpriced), self._done(sort="-cost"))

    def _compliance(self) -> Figure:
        scope, found = self.scope, self.work
        due_by = min(scope.end, today_for(scope.user, scope.site) - timedelta(days=1))
        url = scope.link("orders:orders", show="not-on-time", first_due_from=scope.start, first_due_by=due_by)
        late = say("{late:,} of {due:,} not done on time", late=found.due - found.on_time, due=found.due)
        missed = say_count(
            "{count:,} plan date passed with no order", "{count:,} plan dates passed with no order", found.missed_dates
        )
        detail = _joined(late, missed if found.missed_dates else "")
        return Figure(phrase("Schedule compliance"), percent(found.compliance), detail, url)

    def _planned(self) -> Figure:
        found = self.work
        by_count = say("{corrective:,} of {done:,} corrective", corrective=found.corrective, done=found.done)
        by_hours = (
            say("{share} of the hours", share=percent(found.corrective_hours / found.hours)) if found.hours else ""
        )
        url = self._done(source="corrective")
        return Figure(phrase("Planned work"), percent(found.planned_share), _joined(by_count, by_hours), url)

    def _backlog(self) -> Figure:
        found = self.work
        detail = _joined(
            say_count("{count:,} overdue", "{count:,} overdue", found.overdue),
            f"{whole(found.open_hours)} h",
            "" if found.backlog_weeks is None else say("{weeks:.1f} weeks", weeks=found.backlog_weeks),
            say("{count:,} with no estimate", count=found.open_without_estimate) if found.open_without_estimate else "",
            say("{count:,} more due later", count=found.due_later) if found.due_later else "",
        )
        url = self.scope.link("orders:orders", show="open", due_by=found.backlog_until)
        orders = say_count("{count:,} order", "{count:,} orders", found.open)
        return Figure(phrase("Backlog"), orders, detail, url, is_bad=found.overdue > 0)

    def _overdue(self) -> Figure:
        unknown = sum(count for grade, count in self.tally if grade.integrity == "no_data")
        detail = say_count(
            "Integrity is unknown for {unknown:,} of {count:,} exchanger",
            "Integrity is unknown for {unknown:,} of {count:,} exchangers",
            sum(count for _, count in self.tally),
            unknown=unknown,
        )
        url, count = self.scope.link("dashboard:exchangers", only="overdue", sort="overdue"), self.overdue_inspections
        return Figure(phrase("Overdue inspections"), whole(count), detail if unknown else "", url, is_bad=count > 0)

    def _mtbf(self) -> Figure:
        found, url = self.reliability, self.scope.link("failures:fleet")
        if found.mtbf_years is None:
            return Figure("MTBF", UNKNOWN, say("No failure is recorded"), url)
        detail = say_count(
            "{count:,} failure in {years} exchanger-years",
            "{count:,} failures in {years} exchanger-years",
            found.failures,
            years=whole(found.exchanger_years),
        )
        return Figure("MTBF", say("{years:.1f} years", years=found.mtbf_years), detail, url)

    def charts(self) -> list[Chart]:
        scope, lost = self.scope, self.energy.lost_by_month
        months = [Scope.of_month(scope.user, scope.site, month) for month in scope.months]
        heat = [
            Bar(
                each.start,
                (lost[each.start],) if each.start in lost else (),
                each.link("dashboard:energy", **each.query),
            )
            for each in months
        ]
        charts = [Chart(say("Lost to fouling"), "MWh", (pgettext("heat", "Lost"),), heat)] if lost else []
        for currency, costs in sorted(work.cost_by_month(scope, self.completed).items()):
            bars = [
                Bar(
                    each.start,
                    costs.get(each.start, ()),
                    each.link("orders:orders", show="done", completed_from=each.start, completed_by=each.end),
                )
                for each in months
            ]
            charts.append(
                Chart(say("Work cost"), currency, (pgettext("work", "Planned"), pgettext("work", "Corrective")), bars)
            )
        return charts


def compact(value: float) -> str:
    """For the label of a bar."""
    size, suffix = (1e6, "M") if value >= 999_500 else (1e3, "k") if value >= 10_000 else (1, "")
    return localise(f"{value / size:.3g}{suffix}" if suffix else f"{value:,.0f}")
