"""What scheduling shows on the home page and on an exchanger's overview."""

from typing import Any

from django.db.models import Case, When

from cmms.pages.actions import Request
from equipment.register.models import Exchanger
from scheduling.models import IS_OPEN, SchedulerPass, WorkOrder, WorkOrderQuerySet
from scheduling.tables import WorkOrderTable

SHOWN_ORDERS = 15


def open_first(orders: WorkOrderQuerySet) -> WorkOrderQuerySet:
    """Open orders by due date, and then the others, newest first."""
    return orders.with_details().order_by(Case(When(IS_OPEN, then="due")).asc(nulls_last=True), "-due", "-pk")


def heartbeat(request: Request) -> dict[str, Any]:
    last = SchedulerPass.objects.first()
    failed = Exchanger.objects.visible_to(request.user).filter(pk__in=last.failed.all()) if last else []
    return {"last_pass": last, "failed": failed}


def open_work(request: Request) -> dict[str, Any]:
    orders = open_first(WorkOrder.objects.visible_to(request.user).open())
    table = WorkOrderTable(list(orders[:SHOWN_ORDERS]), request, per_page=None, orderable=False, exclude=["completed"])
    return {"table": table, "count": orders.count()}


def exchanger_work(request: Request, exchanger: Exchanger) -> dict[str, Any]:
    orders = open_first(WorkOrder.objects.filter(exchanger=exchanger).open())
    return {"orders": orders, "has_cleaning_order": any(order.is_cleaning for order in orders)}
