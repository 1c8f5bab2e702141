"""Dense, sortable tables with units in their headings."""

from typing import Any

import django_tables2 as tables
from django.db.models import F
from django.utils.html import format_html

from cmms.pages.actions import Request
from cmms.units.quantities import Quantity

NUMERIC = {"cell": {"class": "text-end"}}


class UnknownLastColumn(tables.Column):
    """Sorts unknown values to the bottom in both directions."""

    def order(self, queryset: Any, is_descending: bool) -> tuple[Any, bool]:
        field = F(str(self.accessor or self.name))
        return queryset.order_by(
            field.desc(nulls_last=True) if is_descending else field.asc(nulls_last=True), "pk"
        ), True


class QuantityColumn(UnknownLastColumn):
    def __init__(self, quantity: Quantity, label: str, digits: int = 4, **options: Any) -> None:
        super().__init__(verbose_name=label, attrs=NUMERIC, **options)
        self.quantity, self.digits = quantity, digits

    def render(self, value: float, table: "Table") -> str:
        return self.quantity.number(value, table.units, self.digits)


class Table(tables.Table):
    class Meta:
        attrs = {"class": "table table-sm table-hover align-middle mb-0"}

    def __init__(self, data: Any, request: Request, *, per_page: int | None = 50, **options: Any) -> None:
        super().__init__(data, attrs=Table.Meta.attrs, **options)
        self.units = request.user.units
        for bound in self.columns.iterall():
            column = bound.column
            column.name = bound.name
            if isinstance(column, QuantityColumn):
                unit = column.quantity.unit(self.units)
                column.verbose_name = format_html('{} <span class="unit">{}</span>', column.verbose_name, unit)
        tables.RequestConfig(request, paginate={"per_page": per_page} if per_page else False).configure(self)
