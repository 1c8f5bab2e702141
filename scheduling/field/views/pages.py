"""The pages that a phone reads."""

from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet
from django.db.models.functions import Coalesce
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache

from cmms.pages.actions import Request
from equipment.fouling.assessments import current_assessment
from equipment.fouling.explain import standing
from equipment.register.filters import ExchangerFilter
from equipment.register.models import Exchanger
from equipment.register.views.base import get_exchanger
from inspections.records.methods import METHODS
from inspections.records.models import Inspection, Status
from inspections.records.panels import exchanger_integrity
from inspections.records.permissions import RECORD_INSPECTIONS
from inspections.thickness.models import Point
from scheduling.field.deliveries import owner_key
from scheduling.orders.models import WorkOrder

SHOWN = 30


def phone_page(request: Request, template: str, units_to_take: Iterable[int], **context: Any) -> HttpResponse:
    """`units_to_take` are the exchangers that its "Take offline" button copies."""
    context |= {"owner": owner_key(request.user), "units_to_take": sorted(set(units_to_take))}
    return render(request, template, context)


def _open_surveys(request: Request) -> QuerySet[Inspection]:
    if not RECORD_INSPECTIONS.allows(request.user):
        return Inspection.objects.none()
    methods = [key for key, method in METHODS.items() if "thickness" in method.holds]
    editable = Inspection.objects.visible_to(request.user).filter(status__in=[Status.DRAFT, Status.RETURNED])
    return editable.filter(method__in=methods).select_related("exchanger")


@never_cache
def start(request: Request) -> HttpResponse:
    found: list[Exchanger] = []
    if text := request.GET.get("q", "").strip():
        exchangers = Exchanger.objects.visible_to(request.user).select_related("site")
        found = list(exchangers.tagged(text)) or list(ExchangerFilter({"q": text}, exchangers).results[:SHOWN])
        if len(found) == 1:
            return redirect("field:unit", found[0].pk)
    assigned = WorkOrder.objects.visible_to(request.user).open().filter(assignee=request.user).with_details()
    orders = list(assigned.order_by(Coalesce("scheduled_on", "due"), "priority")[:SHOWN])
    surveys = list(_open_surveys(request).filter(authors=request.user)[:SHOWN])
    units = [order.exchanger_id for order in orders] + [survey.exchanger_id for survey in surveys]
    return phone_page(request, "field/start.html", units, query=text, found=found, orders=orders, surveys=surveys)


@never_cache
def unit(request: Request, pk: int) -> HttpResponse:
    exchanger = get_exchanger(request, pk)
    with timezone.override(exchanger.site.zone):
        return phone_page(
            request,
            "field/unit.html",
            [exchanger.pk],
            exchanger=exchanger,
            fouling=standing(current_assessment(exchanger)),
            orders=WorkOrder.objects.filter(exchanger=exchanger).open().with_details().open_first(),
            surveys=_open_surveys(request).filter(exchanger=exchanger),
            has_points=Point.objects.filter(component__exchanger=exchanger, retired_because="").exists(),
            **exchanger_integrity(request, exchanger),
        )
