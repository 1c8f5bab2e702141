"""How each exchanger stands today, for the lists behind the dashboard."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Count

from scheduling.dashboard import condition, deadlines
from scheduling.dashboard.scope import Scope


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


def standings_of(scope: Scope, overdue: dict[int, list[deadlines.Overdue]] | None = None) -> list[Standing]:
    failures = dict(condition.recent_failures(scope).values_list("exchanger").annotate(Count("pk")))
    overdue = deadlines.overdue_inspections(scope) if overdue is None else overdue
    lives = deadlines.remaining_lives(scope)
    rows: Any = condition.graded(scope).values_list(*condition.GRADED_BY, "pk", "tag", "service", "process_unit__name")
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
        for site, unit_id, criticality, fouling, integrity, pk, tag, service, unit in rows
    ]
