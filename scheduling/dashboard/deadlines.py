"""Which inspections are overdue, and when each wall runs out."""

from collections import defaultdict
from datetime import date
from typing import Any, NamedTuple

from django.db.models import F, Q, QuerySet
from django.urls import reverse_lazy

from equipment.register.models import Exchanger
from inspections.engineering.corrosion import YEAR
from inspections.records.models import Concern
from inspections.thickness.summary import WALL_THICKNESS
from scheduling.dashboard.scope import Scope
from scheduling.orders.models import WorkOrder

_ALL = Q()
_IS_RETIRED = Q(exchanger__status=Exchanger.Status.RETIRED)


class Overdue(NamedTuple):
    due: date
    topic: str
    url: str


def late_orders(scope: Scope) -> QuerySet[WorkOrder]:
    """An inspection that only a plan or a planner calls for has no concern to speak for it."""
    planned = WorkOrder.objects.filter(records=WorkOrder.Records.INSPECTION, key="").open()
    return planned.with_dates().filter(scope.todays.before("first_due")).order_by()


def overdue_inspections(scope: Scope, chosen: Q = _ALL) -> dict[int, list[Overdue]]:
    """By exchanger, starting with the one that has waited longest."""
    found = defaultdict(list)
    theirs = scope.holds() & chosen & ~_IS_RETIRED
    concerns = Concern.objects.filter(theirs, scope.todays.before("due"), level=Concern.Level.SCHEDULED)
    rows: Any = concerns.order_by().values_list("pk", "exchanger", "due", "topic", "url")
    for _, exchanger, *values in sorted(rows):
        found[exchanger].append(Overdue(*values))
    # Found by their index first, since few of the open ones are.
    orders = WorkOrder.objects.filter(theirs, pk__in=late_orders(scope)).with_dates()
    for exchanger, pk, due, title in sorted(orders.values_list("exchanger", "pk", F("first_due"), "title")):
        found[exchanger].append(Overdue(due, title, reverse_lazy("orders:order", args=[pk])))  # type: ignore[arg-type]
    return dict(sorted(found.items(), key=lambda item: (min(each.due for each in item[1]), item[0])))


def remaining_lives(scope: Scope, most: int | None = None, chosen: Q = _ALL) -> dict[int, float]:
    """Years from today by exchanger, the shortest first."""
    concerns = Concern.objects.filter(scope.holds(), chosen).exclude(_IS_RETIRED).order_by("alarm_from", "exchanger_id")
    thin = concerns.filter(level=Concern.Level.ALARM, topic=WALL_THICKNESS).values_list("exchanger", flat=True)
    today, lives = {site.pk: site.today() for site in scope.sites}, dict.fromkeys(thin[:most], 0.0)
    dated: Any = concerns.filter(alarm_from__gt=date.min).values_list("exchanger", "exchanger__site", "alarm_from")
    # An exchanger may have one for its wall, and one for each mechanical check.
    for exchanger, site, end in dated[: most and 3 * most]:
        lives.setdefault(exchanger, max((end - today[site]).days, 0) / YEAR)
    return dict(list(lives.items())[:most])
