"""How each exchanger stands today, for the lists behind the dashboard."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Count, Q

from scheduling.dashboard import condition, deadlines
from scheduling.dashboard.scope import Scope

_FEW = 500  # beyond which it is quicker to read the whole fleet's records than to name the exchangers


@dataclass(slots=True)
class Standing(condition.Grade):
    """Plain values, since a company has thousands of these."""

    exchanger_id: int
    tag: str
    service: str
    unit: str | None
    overdue: list[deadlines.Overdue]
    life_years: float | None  # from today

    @property
    def life_order(self) -> float:
        return math.inf if self.life_years is None else self.life_years

    @property
    def overdue_since(self) -> date | None:
        return min((each.due for each in self.overdue), default=None)


def standings_of(
    scope: Scope, overdue: dict[int, list[deadlines.Overdue]] | None = None, *, chosen: Q | None = None
) -> list[Standing]:
    """`chosen` may test what `condition.graded` adds."""
    graded: Any = condition.graded(scope).filter(chosen or Q())
    rows = list(graded.values_list("pk", *condition.GRADED_BY, "tag", "service", "process_unit__name"))
    theirs = Q(exchanger__in=[row[0] for row in rows]) if len(rows) <= _FEW else Q()
    failures = dict(condition.recent_failures(scope).filter(theirs).values_list("exchanger").annotate(Count("pk")))
    overdue = deadlines.overdue_inspections(scope, theirs) if overdue is None else overdue
    lives = deadlines.remaining_lives(scope, chosen=theirs)
    return [
        Standing(
            site,
            unit_id,
            criticality,
            fouling,
            integrity,
            failures.get(pk, 0),
            pk,
            tag,
            service,
            unit,
            overdue.get(pk, []),
            lives.get(pk),
        )
        for pk, site, unit_id, criticality, fouling, integrity, tag, service, unit in rows
    ]
