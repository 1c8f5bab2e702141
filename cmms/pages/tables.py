"""Dense, sortable tables with units in their headings, each of which can be exported as it is filtered."""

from collections.abc import Callable
from datetime import datetime
from functools import cached_property
from html import unescape
from typing import Any

import django_tables2 as tables
import pandas as pd
from django.db.models import F, QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.functional import Promise
from django.utils.html import format_html, strip_tags
from django.utils.safestring import SafeString
from django_tables2.data import TableQuerysetData

from cmms.display import UNKNOWN
from cmms.language import Words
from cmms.pages.actions import Request
from cmms.pages.table_body import rows_of
from cmms.paging import page_of
from cmms.units.quantities import Quantity

NUMERIC = {"cell": {"class": "text-end"}}
Rows = Callable[[], pd.DataFrame]


def offered_lists(request: HttpRequest) -> dict[str, Rows]:
    lists: dict[str, Rows] = request.__dict__.setdefault("offered_lists", {})
    return lists


def offer_export(request: HttpRequest, rows: Rows) -> str:
    """Let `list.csv` and `list.xlsx`, under the page's address, give these rows. They are made only if asked for.

    Gives the name of the list, which is empty for a page's first.
    """
    lists = offered_lists(request)
    name = str(len(lists) + 1) if lists else ""
    lists[name] = rows
    return name


class UnknownLastColumn(tables.Column):
    """Sorts unknown values to the bottom in both directions."""

    def order(self, queryset: Any, is_descending: bool) -> tuple[Any, bool]:
        field = F(str(self.accessor or self.name))
        return queryset.order_by(
            field.desc(nulls_last=True) if is_descending else field.asc(nulls_last=True), "pk"
        ), True


class QuantityColumn(UnknownLastColumn):
    def __init__(self, quantity: Quantity, label: Words, digits: int = 4, **options: Any) -> None:
        super().__init__(verbose_name=label, attrs=NUMERIC, **options)
        self.quantity, self.digits, self.label = quantity, digits, label

    def render(self, value: float, table: "Table") -> str:
        return self.quantity.number(value, table.units, self.digits)

    def value(self, value: float, table: "Table") -> float:
        return float(f"{self.quantity.shown(value, table.units):.9g}")


class _IdsFirst(TableQuerysetData):
    def __getitem__(self, key: Any) -> Any:
        is_worth_it = isinstance(key, slice) and len(self) > 4 * (key.stop - key.start)
        return page_of(self.data, key) if is_worth_it else self.data[key]


class Table(tables.Table):
    """An export holds what `render_<column>` gives, as plain text, unless there is a `value_<column>`."""

    class Meta:
        attrs = {"class": "table table-sm table-hover align-middle mb-0"}

    def __init__(self, data: Any, request: Request, *, per_page: int | None = 50, **options: Any) -> None:
        if isinstance(data, QuerySet) and data.query.select_related and per_page:
            data = _IdsFirst(data)
        super().__init__(data, attrs=Table.Meta.attrs, **{"template_name": "cmms/parts/table.html", **options})
        self.units = request.user.units
        for bound in self.columns.iterall():
            column = bound.column
            column.name = bound.name
            if isinstance(column, QuantityColumn):
                unit = column.quantity.unit(self.units)
                column.verbose_name = format_html('{} <span class="unit">{}</span>', column.label, unit)
        tables.RequestConfig(request, paginate={"per_page": per_page} if per_page else False).configure(self)
        self.export_name = offer_export(request, self.as_frame)

    @cached_property
    def body(self) -> SafeString:
        return rows_of(self)

    def as_frame(self) -> pd.DataFrame:
        """Every row, whichever page is shown."""
        columns = [
            each
            for each in self.columns.iterall()
            if each.name not in self.exclude and not each.column.exclude_from_export
        ]
        rows = [[_plain(row.get_cell_value(each.name)) for each in columns] for row in self.rows]
        return pd.DataFrame(rows, columns=[self._heading(each) for each in columns], dtype=object)

    def _heading(self, bound: Any) -> str:
        column = bound.column
        if isinstance(column, QuantityColumn):
            return f"{column.label} [{column.quantity.unit(self.units)}]"
        return str(_plain(bound.header))


def _plain(value: Any) -> Any:
    """Only markup of our own is stripped. A user's "<b>" is text, and stays."""
    if isinstance(value, Promise):
        value = str(value)
    if isinstance(value, SafeString):
        value = " ".join(unescape(strip_tags(value)).split())
    if isinstance(value, datetime) and timezone.is_aware(value):
        return timezone.localtime(value).replace(tzinfo=None, microsecond=0)
    return None if value == UNKNOWN else value
