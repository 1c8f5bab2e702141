"""What orders show on the home page, on an exchanger's overview and on a site's page."""

from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms import registry
from cmms.accounts.models import Role, Site
from cmms.language import Words
from cmms.pages.actions import Request
from cmms.pages.records import facts
from cmms.paging import page_of
from equipment.register.models import Exchanger
from scheduling.orders import cleanings
from scheduling.orders.filters import SHARED_FILTERS
from scheduling.orders.models import WorkOrder, WorkSettings
from scheduling.orders.tables import WorkOrderTable

SHOWN_ORDERS = 10
# Where the apps above add to an order's own page. Each gets the request and the order.
order_panels: list[registry.Panel] = []
# The label and URL name of each view of the work. The apps above add theirs.
work_views: list[tuple[Words, str]] = [(_("List"), "orders:orders")]


def work_tabs(request: Request) -> list[dict[str, Any]]:
    """The filters that every view has go along to the next."""
    query = urlencode({name: request.GET[name] for name in SHARED_FILTERS if request.GET.get(name)})
    urls = [(label, reverse(name)) for label, name in work_views]
    return [{"label": label, "url": f"{url}?{query}".rstrip("?"), "active": url == request.path} for label, url in urls]


def _short_list(request: Request, orders: Any) -> dict[str, Any]:
    rows = page_of(orders.order_by("priority", "planned_for", "pk").with_details(), slice(SHOWN_ORDERS))
    table = WorkOrderTable(rows, request, per_page=None, orderable=False, exclude=["source", "completed", "cost"])
    if len(rows) < SHOWN_ORDERS:
        return {"table": table, "count": len(rows), "overdue": sum(order.days_overdue > 0 for order in rows)}
    # An overdue order of normal priority may not be among those shown.
    return {"table": table, "count": orders.count(), "overdue": orders.overdue().count()}


def my_work(request: Request) -> dict[str, Any]:
    own = WorkOrder.objects.visible_to(request.user).open().with_dates().filter(assignee=request.user)
    return _short_list(request, own) | {"is_own": True} if request.user.role != Role.MANAGER else {}


def open_work(request: Request) -> dict[str, Any]:
    return _short_list(request, WorkOrder.objects.visible_to(request.user).open().with_dates())


def exchanger_work(request: Request, exchanger: Exchanger) -> dict[str, Any]:
    orders = exchanger.work_orders.open().open_first()
    return {"orders": orders, "has_cleaning_order": any(order.key == cleanings.KEY for order in orders)}


def site_settings(request: Request, site: Site) -> dict[str, Any]:
    return {"facts": facts(WorkSettings.of(site), WorkSettings.FIELDS, request.user.units)}
