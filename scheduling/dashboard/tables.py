import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import django_tables2 as tables
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django_tables2.data import TableData, TableQuerysetData
from django_tables2.utils import OrderBy

from cmms.language import Words, localise, say
from cmms.pages.tables import NUMERIC, Table, UnknownLastColumn
from cmms.pages.tags import badge, money, whole
from cmms.paging import with_ids
from equipment.fouling.models import FoulingState
from equipment.register.models import Exchanger
from equipment.register.tables import TAG_CELL
from scheduling.dashboard.condition import CONSEQUENCES, INTEGRITY, LIKELIHOODS, graded
from scheduling.dashboard.forms import StandingForm
from scheduling.dashboard.standings import Standing, standings_of

_MOST_PRESSING_FIRST: dict[str, Iterable[str]] = {
    "fouling": FoulingState.values,
    "integrity": INTEGRITY,
    "likelihood": LIKELIHOODS,
    "consequence": CONSEQUENCES,
}


def years_left(years: float) -> str:
    """Rounded down, as a remaining life has to be."""
    return say("over 99") if years > 99 else localise(f"{math.floor(years * 10) / 10}")


class WholeColumn(UnknownLastColumn):
    def __init__(self, label: Words) -> None:
        super().__init__(label, attrs=NUMERIC)

    def render(self, value: float) -> str:
        return whole(value)

    def value(self, value: float) -> float:
        return round(value, 2)


class MoneyColumn(WholeColumn):
    def render(self, value: float, record: Exchanger) -> str:  # type: ignore[override]
        return money(value, record.site.currency)


class StandingRows(TableData):
    """Only the page that is shown is worked out, unless a filter or a sort needs more."""

    def __init__(self, form: StandingForm) -> None:
        super().__init__(None)
        self._form, self._scope, self._is_whole = form, form.scope, form.has_other_tests

    @cached_property
    def _whole(self) -> list[Standing]:
        return list(filter(self._form.passes_other_tests, standings_of(self._scope, chosen=self._form.chosen)))

    @cached_property
    def _ids(self) -> list[int]:
        return list(graded(self._scope).filter(self._form.chosen).values_list("pk", flat=True))

    def __len__(self) -> int:
        return len(self._whole if self._is_whole else self._ids)

    def __iter__(self) -> Iterator[Standing]:
        return iter(self._whole)

    def __getitem__(self, page: slice) -> list[Standing]:
        return self._whole[page] if self._is_whole else standings_of(self._scope, chosen=Q(pk__in=self._ids[page]))

    def order_by(self, aliases: Sequence[OrderBy]) -> None:
        """The library's own sort looks up both values for each comparison."""
        self._is_whole |= bool(aliases)
        for alias in reversed(aliases):
            name = self.table.columns[alias.bare].order_by[0].bare
            self._whole.sort(key=partial(_place, name), reverse=alias.is_descending)


def _place(name: str, standing: Standing) -> tuple[bool, Any]:
    value = getattr(standing, name)
    return value is not None, list(_MOST_PRESSING_FIRST[name]).index(value) if name in _MOST_PRESSING_FIRST else value


class StandingTable(Table):
    tag = tables.Column(_("Tag"), linkify=("register:exchanger", [tables.A("exchanger_id")]), attrs=TAG_CELL)
    service = tables.Column(_("Service"))
    unit = tables.Column(_("Unit"))
    fouling = tables.Column(_("Fouling"))
    integrity = tables.Column(_("Integrity"))
    likelihood = tables.Column(_("Likelihood"))
    consequence = tables.Column(_("Consequence"))
    recent_failures = tables.Column(_("Failures in 3 years"), attrs=NUMERIC)
    overdue = tables.Column(_("Inspection overdue since"), "overdue_since")
    life = tables.Column(_("Remaining life (years)"), "life_years", order_by="life_order", attrs=NUMERIC)

    def render_fouling(self, value: str) -> str:
        return badge(value, FoulingState(value).label)

    def render_integrity(self, value: str) -> str:
        return badge(value, INTEGRITY[value])

    def render_likelihood(self, value: str) -> str:
        return str(LIKELIHOODS[value])

    def render_consequence(self, value: str) -> str:
        return str(CONSEQUENCES[value])

    def render_life(self, value: Any) -> str:
        return years_left(value)


class BalanceRows(TableQuerysetData):
    """Of `energy.with_balances`. One pass over the months ranks them, counts them and finds the unmeasured."""

    @cached_property
    def _ids(self) -> list[int]:
        return [pk for pk, lost in self.data.values_list("pk", "lost") if lost is not None]

    def __len__(self) -> int:
        return len(self._ids)

    def __iter__(self) -> Iterator[Exchanger]:
        return (each for each in self.data if each.lost is not None)

    def __getitem__(self, page: slice) -> list[Exchanger]:
        return with_ids(self.data, self._ids[page])


class BalanceTable(Table):
    tag = tables.Column(_("Tag"), linkify=("fouling:exchanger", [tables.A("pk")]), order_by="tag_key", attrs=TAG_CELL)
    service = tables.Column(_("Service"))
    days = WholeColumn(_("Days measured"))
    lost = WholeColumn(_("Lost (MWh)"))
    lost_money = MoneyColumn(_("Its fuel"))
    lost_co2 = WholeColumn(_("Its CO₂ (t)"))
    regained = WholeColumn(_("Regained (MWh)"))
    regained_money = MoneyColumn(_("Fuel saved"))
    regained_co2 = WholeColumn(_("CO₂ saved (t)"))
