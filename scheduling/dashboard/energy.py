"""Heat that fouling has cost, and that cleaning has won back, from the monthly roll-ups."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Exists, F, OuterRef, QuerySet, Subquery, Sum

from cmms.accounts.models import Site
from equipment.fouling.models import MonthlyValue
from equipment.register.models import Exchanger
from scheduling.dashboard.scope import Scope


@dataclass(frozen=True)
class Heat:
    """Heat, and the fuel that makes up for it at the site's price and emission factor."""

    site: Site
    mwh: float

    def _of_fuel(self, rate: float | None) -> float | None:
        return None if rate is None else self.mwh / self.site.heater_efficiency * rate

    @property
    def money(self) -> float | None:
        return self._of_fuel(self.site.energy_price_per_mwh)

    @property
    def co2_tonnes(self) -> float | None:
        kilograms = self._of_fuel(self.site.co2_kg_per_mwh)
        return None if kilograms is None else kilograms / 1000


@dataclass(frozen=True)
class Total:
    mwh: float | None
    money: dict[str, float]  # by currency
    co2_tonnes: float | None
    is_partly_priced: bool

    @classmethod
    def of(cls, heats: Iterable[Heat]) -> "Total":
        heats, money = list(heats), defaultdict[str, float](float)
        for heat in heats:
            if heat.money is not None:
                money[heat.site.currency] += heat.money
        co2 = [heat.co2_tonnes for heat in heats if heat.co2_tonnes is not None]
        unpriced = any((money and heat.money is None) or (co2 and heat.co2_tonnes is None) for heat in heats)
        return cls(sum(heat.mwh for heat in heats) if heats else None, dict(money), sum(co2) if co2 else None, unpriced)


class Energy:
    """The period's totals, and the loss in each month of the chart."""

    def __init__(self, scope: Scope) -> None:
        sites, span = {site.pk: site for site in scope.sites}, (min(scope.start, scope.months[0]), scope.end)
        values = MonthlyValue.objects.filter(scope.holds("site"), month__range=span).order_by()
        self.lost_by_month, lost, regained = defaultdict[date, float](float), [], []
        for month, site, *sums in values.values_list("month", "site").annotate(Sum("lost_mwh"), Sum("regained_mwh")):
            self.lost_by_month[month] += sums[0]
            if month >= scope.start and site in sites:
                lost.append(Heat(sites[site], sums[0]))
                regained.append(Heat(sites[site], sums[1]))
        self.lost, self.regained = Total.of(lost), Total.of(regained)


def balances_of(scope: Scope) -> QuerySet[Exchanger]:
    """The exchangers that have a measured day in the period, with their sums, the greatest loss first."""
    return with_balances(scope).filter(Exists(_months_of_each(scope)))


def _months_of_each(scope: Scope) -> QuerySet[MonthlyValue]:
    return MonthlyValue.objects.filter(exchanger=OuterRef("pk"), month__range=(scope.start, scope.end))


def with_balances(scope: Scope) -> QuerySet[Exchanger]:
    """The same with the others among them, whose sums are null."""
    months = _months_of_each(scope)

    def total(name: str) -> Subquery:
        # Unlike a join, this lets the list be sorted by one sum, and the others be found for one page only.
        return Subquery(months.order_by().values("exchanger").annotate(sum=Sum(name)).values("sum"))

    sums: dict[str, Any] = {"lost": total("lost_mwh"), "regained": total("regained_mwh")}
    for name in list(sums):
        fuel = F(name) / F("site__heater_efficiency")
        sums[f"{name}_money"] = fuel * F("site__energy_price_per_mwh")
        sums[f"{name}_co2"] = fuel * F("site__co2_kg_per_mwh") / 1000
    exchangers = scope.exchangers.select_related("site").annotate(days=total("days"), **sums)
    return exchangers.order_by(F("lost").desc(), "pk")
