"""How the work has gone, and how much is waiting."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Count, F, Q, Sum, Value

from cmms.pages.records import today_for
from scheduling.dashboard.scope import Scope
from scheduling.orders.filters import ON_TIME
from scheduling.orders.models import Status, WorkOrder, WorkOrderQuerySet, WorkSettings
from scheduling.plans.models import Occurrence

# A shutdown or a cleaning schedule raises orders years ahead, which nobody is behind with.
_BACKLOG_AHEAD = timedelta(days=90)


@dataclass(frozen=True)
class Work:
    due: int
    on_time: int
    missed_dates: int
    backlog_until: date
    due_later: int
    open: int
    overdue: int
    open_hours: float
    open_without_estimate: int
    backlog_weeks: float | None
    done: int
    corrective: int
    hours: float
    corrective_hours: float
    cost: dict[str, Decimal]  # by currency
    done_without_cost: int

    @property
    def compliance(self) -> float | None:
        return self.on_time / self.due if self.due else None

    @property
    def planned_share(self) -> float | None:
        return 1 - self.corrective / self.done if self.done else None


def _orders(scope: Scope) -> WorkOrderQuerySet:
    return WorkOrder.objects.filter(scope.holds()).with_dates().order_by()


def _currency(scope: Scope) -> Value | F:
    """Where the sites share one, no order need be joined to its site."""
    currencies = {site.currency for site in scope.sites}
    return Value(currencies.pop()) if len(currencies) == 1 else F("exchanger__site__currency")


class Completed(NamedTuple):
    """The orders of one source and currency that were completed on a day."""

    day: date
    currency: str
    is_corrective: bool
    orders: int
    priced: int
    cost: Decimal
    hours: float


def completed_by_day(scope: Scope) -> list[Completed]:
    """Over the period and the chart's months. SQLite would call Python to find the month of each order."""
    done = _orders(scope).done().filter(completed_on__range=(min(scope.start, scope.months[0]), scope.end))
    days = done.annotate(currency=_currency(scope)).values_list("status", "completed_on", "source", F("currency"))
    rows = days.annotate(orders=Count("*"), priced=Count("cost"), sum=Sum("cost"), worked=Sum("hours_worked"))
    return [
        Completed(day, currency, source == WorkOrder.Source.CORRECTIVE, orders, priced, cost or Decimal(0), hours)
        for _, day, source, currency, orders, priced, cost, hours in rows
    ]


def work_of(scope: Scope, completed: list[Completed]) -> Work:
    orders, period = _orders(scope), (scope.start, scope.end)
    # An order that is due today is not late yet.
    is_settled = scope.todays.before("first_due")
    # A deferral is always to a later day, so the test of `due` changes nothing but lets its index be used.
    due = orders.filter(is_settled, Q(first_due__range=period), due__gte=scope.start).exclude(status=Status.CANCELLED)
    done, cost = [each for each in completed if each.day >= scope.start], defaultdict[str, Decimal](Decimal)
    for each in done:
        if each.priced:
            cost[each.currency] += each.cost
    return Work(
        **due.aggregate(due=Count("pk"), on_time=Count("pk", filter=ON_TIME)),
        missed_dates=Occurrence.objects.filter(
            scope.holds("plan__exchanger__site"), order=None, due__range=period
        ).count(),
        **_backlog(scope),
        done=sum(each.orders for each in done),
        corrective=sum(each.orders for each in done if each.is_corrective),
        done_without_cost=sum(each.orders - each.priced for each in done),
        hours=sum(each.hours for each in done),
        corrective_hours=sum(each.hours for each in done if each.is_corrective),
        cost=dict(cost),
    )


def _backlog(scope: Scope) -> dict[str, Any]:
    crews = dict(WorkSettings.objects.filter(site__in=scope.sites, crew_hours__gt=0).values_list("site", "crew_hours"))
    until, orders = today_for(scope.user, scope.site) + _BACKLOG_AHEAD, _orders(scope).open()
    is_near, without_crew = (
        Q(due__lte=until),
        scope.exchangers.filter(site__in=[site for site in scope.sites if site.pk not in crews]),
    )
    found = orders.aggregate(
        open=Count("pk", filter=is_near),
        due_later=Count("pk", filter=~is_near),
        open_hours=Sum("hours", filter=is_near, default=0),
        open_without_estimate=Count("pk", filter=is_near & Q(hours=None)),
        overdue=Count("pk", filter=scope.todays.before("due")),
        without_crew=Count("pk", filter=is_near & Q(exchanger__in=without_crew)),
    )
    has_crews = not found.pop("without_crew") and crews
    weeks = found["open_hours"] / sum(hours or 0 for hours in crews.values()) if has_crews else None
    return found | {"backlog_until": until, "backlog_weeks": weeks}


def cost_by_month(scope: Scope, completed: list[Completed]) -> dict[str, dict[date, tuple[float, float]]]:
    """For each currency, the planned and the corrective cost of the work done in each month."""
    found: dict[str, dict[date, tuple[float, float]]] = defaultdict(dict)
    first = scope.months[0]
    for each in completed:
        if each.priced and each.day >= first:
            planned, corrective = found[each.currency].get(month := each.day.replace(day=1), (0.0, 0.0))
            more = (0, float(each.cost)) if each.is_corrective else (float(each.cost), 0)
            found[each.currency][month] = round(planned + more[0], 2), round(corrective + more[1], 2)
    return dict(found)
