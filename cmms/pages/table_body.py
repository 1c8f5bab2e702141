"""A table's rows as HTML. django-tables2's template does for each cell what need only be done for each column."""

from collections.abc import Callable
from functools import lru_cache
from inspect import ismethod
from typing import Any

import django_tables2 as tables
from django.template import Context
from django.template.base import render_value_in_context
from django.utils.safestring import SafeString
from django_tables2 import utils

_inspected = utils.signature


def rows_of(table: tables.Table) -> SafeString:
    """A cell's attributes are its column's, and cannot depend on the record."""
    context = Context()
    columns = [(column.name, f"<td {column.attrs['td'].as_html()}>") for column in table.columns]
    parts = []
    for row in table.paginated_rows:
        parts.append(f"<tr {row.attrs.as_html()}>")
        parts += [f"{start}{render_value_in_context(row.get_cell(name), context)}</td>" for name, start in columns]
        parts.append("</tr>\n")
    return SafeString("".join(parts))


@lru_cache(maxsize=1024)
def _of_function(function: Callable[..., Any]) -> Any:
    return _inspected(function)


def _signature(call: Callable[..., Any]) -> Any:
    """The library inspects a column's `render` anew for each cell, which takes longer than calling it."""
    names, catch_all = _of_function(call.__func__ if ismethod(call) else call)
    return names[ismethod(call) :], catch_all


utils.signature = _signature
