"""The `work-orders` export."""

from collections.abc import Iterator

import pandas as pd

from cmms.accounts.models import User
from cmms.tables.kinds import Column, Selection, TableKind
from equipment.register.lookup import select_exchangers
from scheduling.models import WorkOrder

_COLUMNS = ("number", "tag", "site", "source", "title", "due", "status", "completed_on", "reason")


def export(user: User, selection: Selection) -> Iterator[pd.DataFrame]:
    orders = WorkOrder.objects.filter(exchanger__in=select_exchangers(user, [selection.tag], selection.site))
    yield pd.DataFrame(map(_row, orders.with_details().order_by("pk")), columns=list(_COLUMNS))


def _row(order: WorkOrder) -> tuple[object, ...]:
    exchanger = order.exchanger
    what = (order.source, order.title, order.due, order.status)
    return order.number, exchanger.tag, exchanger.site.name, *what, order.completed_on, order.evidence["reason"]


WORK_ORDERS = TableKind(name="work-orders", label="Work orders", columns=list(map(Column, _COLUMNS)), export=export)
