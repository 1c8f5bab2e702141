"""A fleet as a few kinds of unit and the count of each, so that thousands need not be loaded."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from django.db.models import Count, Q, QuerySet

from cmms.accounts.models import Site
from equipment.register.models import Exchanger

_FIELDS = ("site", "status", "kind", "current_datasheet__year_built")
# The same, for a row that belongs to an exchanger.
UNIT_OF_PART = tuple(f"exchanger__{name}" for name in _FIELDS)


class Unit(NamedTuple):
    """All that the statistics need to know of an exchanger."""

    site_id: int
    status: str
    kind: str
    year_built: int | None

    @property
    def built(self) -> date | None:
        """Only the year is known."""
        return date(self.year_built, 7, 1) if self.year_built else None


class Fleet:
    def __init__(self, exchangers: QuerySet[Exchanger]) -> None:
        self.exchangers = exchangers
        # That a record is of one of them. For the whole company that needs no subquery.
        self.holds = Q(exchanger__in=exchangers) if exchangers.query.has_filters() else Q()
        rows = exchangers.order_by().values_list(*_FIELDS).annotate(Count("pk"))
        self.counts = Counter({Unit(*unit): count for *unit, count in rows})
        self.sites = {unit.site_id for unit in self.counts}
        self.today = {site.pk: site.today() for site in Site.objects.all()}
