"""Failure statistics over many exchangers."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db.models import Avg, CharField, Count, IntegerField, Max, Min, Q, QuerySet, Sum
from django.db.models.functions import Cast, Left

from cmms.phrases import phrase
from equipment.register.models import Exchanger
from inspections.engineering.corrosion import YEAR
from inspections.engineering.reliability import mtbf_range
from inspections.failures.catalogue import Catalogue
from inspections.failures.lives import BundleLife, bundle_life
from inspections.failures.models import CatalogueEdit, Category, Failure
from inspections.failures.units import UNIT_OF_PART, Fleet, Unit

WORST = 10
_STOPPED = (Exchanger.Status.RETIRED, Exchanger.Status.OUT_OF_SERVICE)


@dataclass(frozen=True)
class Bar:
    code: str
    name: str
    failures: int
    share: float
    cumulative: float
    downtime_hours: float | None


@dataclass(frozen=True)
class Actor:
    exchanger: Exchanger
    failures: int
    downtime_hours: float | None
    cost: Decimal | None
    mtbf_years: float | None
    mttr_hours: float | None
    last: date


class _Group(NamedTuple):
    """The failures that share a mode and a mechanism."""

    mode: str
    mechanism: str
    failures: int
    with_downtime: int
    downtime_hours: float | None


class Reliability:
    """Each part is read when it is first asked for: the dashboard needs only the MTBF."""

    def __init__(self, exchangers: QuerySet[Exchanger], since: date | None = None) -> None:
        self._fleet, since = Fleet(exchangers), since or date.min
        in_force = Failure.objects.in_force().order_by()
        self._failures = in_force.filter(self._fleet.holds, date__gte=since)
        # Years in which a site kept no records were not years without failures.
        firsts = in_force.values_list("exchanger__site").annotate(Min("date"))
        self._began = {site: max(first, since) for site, first in firsts}
        self.failures = self._failures.count()
        # Failures bear on how long a unit was watched only if it has stopped, or failed in the year that it was built.
        built = "exchanger__current_datasheet__year_built"
        is_early = Q(**{f"{built}__gte": Cast(Left(Cast("date", CharField()), 4), IntegerField())})
        odd = self._failures.filter(Q(exchanger__status__in=_STOPPED) | is_early).values_list("exchanger", flat=True)
        days, usual = 0, self._fleet.counts.copy()
        for _, unit, first, last in self._spans(self._failures.filter(exchanger__in=set(odd))):
            days += self._days_watched(unit, first, last)
            usual[unit] -= 1
        days += sum(self._days_watched(unit) * count for unit, count in usual.items() if unit.site_id in self._began)
        self.exchanger_years = days / YEAR
        self.mtbf_years = self.exchanger_years / self.failures if self.failures else None

    @staticmethod
    def _spans(failures: QuerySet[Failure]) -> list[tuple[int, Unit, date, date]]:
        """Each exchanger's id, and the days of its first and last failure."""
        rows = failures.values_list("exchanger", *UNIT_OF_PART).annotate(Min("date"), Max("date"))
        return [(pk, Unit(*unit), first, last) for pk, *unit, first, last in rows]

    def _days_watched(self, unit: Unit, first_failure: date = date.max, last_failure: date | None = None) -> int:
        start = min(max(self._began.get(unit.site_id, date.max), unit.built or date.min), first_failure)
        # The day that a unit stopped is not kept, so only the time up to its last failure is known to have been run.
        end = (last_failure or start) if unit.status in _STOPPED else self._fleet.today[unit.site_id]
        return max((end - start).days, 0)

    @property
    def mtbf_range(self) -> tuple[float, float] | None:
        return mtbf_range(self.exchanger_years, self.failures) if self.failures else None

    @cached_property
    def _groups(self) -> list[_Group]:
        rows = self._failures.values_list("mode", "mechanism")
        return [_Group(*row) for row in rows.annotate(Count("pk"), Count("downtime_hours"), Sum("downtime_hours"))]

    @cached_property
    def _catalogue(self) -> Catalogue:
        return Catalogue(CatalogueEdit.objects.filter(site__in=self._fleet.sites))

    @property
    def with_downtime(self) -> int:
        return sum(group.with_downtime for group in self._groups)

    @property
    def mttr_hours(self) -> float | None:
        hours = _downtime(self._groups)
        return None if hours is None else hours / self.with_downtime

    @property
    def by_mode(self) -> list[Bar]:
        return _pareto(self._groups, Category.MODE, self._catalogue)

    @property
    def by_mechanism(self) -> list[Bar]:
        return _pareto(self._groups, Category.MECHANISM, self._catalogue)

    @cached_property
    def worst_actors(self) -> list[Actor]:
        sums = self._failures.values_list("exchanger").annotate(
            Count("pk"), Sum("downtime_hours"), Sum("cost"), Avg("downtime_hours"), Max("date")
        )
        ranked = sums.alias(number=Count("pk"), down=Sum("downtime_hours", default=0))
        rows = list(ranked.order_by("-number", "-down", "exchanger__tag_key", "exchanger_id")[:WORST])
        exchangers = Exchanger.objects.select_related("site").in_bulk([row[0] for row in rows])
        spans = self._spans(self._failures.filter(exchanger__in=list(exchangers)))
        days = {pk: self._days_watched(unit, first, last) for pk, unit, first, last in spans}
        return [
            Actor(exchangers[pk], count, hours, cost, days.get(pk, 0) / YEAR / count or None, mttr, last)
            for pk, count, hours, cost, mttr, last in rows
        ]

    @cached_property
    def bundle_life(self) -> BundleLife:
        return bundle_life(self._fleet)


def _downtime(groups: Sequence[_Group]) -> float | None:
    hours = [group.downtime_hours for group in groups if group.downtime_hours is not None]
    return sum(hours) if hours else None


def _pareto(groups: Sequence[_Group], category: str, catalogue: Catalogue) -> list[Bar]:
    by_code = defaultdict(list)
    for group in groups:
        by_code[getattr(group, category)].append(group)
    counts = {code: sum(group.failures for group in own) for code, own in by_code.items()}
    bars, so_far, total = [], 0, sum(counts.values())
    for code, count in sorted(counts.items(), key=lambda item: (-item[1], item[0])):
        so_far += count
        name = catalogue.name(category, code) or phrase("Not established")
        bars.append(Bar(code, name, count, count / total, so_far / total, _downtime(by_code[code])))
    return bars
