"""An order's own page, and its job pack."""

from datetime import date
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from cmms import pdf, registry
from cmms.pages.actions import Request
from cmms.pages.records import history_page
from equipment.fouling.assessments import current_assessment
from equipment.fouling.explain import standing
from equipment.fouling.inputs import new_bundles
from scheduling.orders import cleanings, deferrals, entries, reopening, workflow
from scheduling.orders.job_pack import job_pack
from scheduling.orders.models import WorkOrder
from scheduling.orders.panels import order_panels


def get_order(request: Request, pk: int) -> WorkOrder:
    return get_object_or_404(WorkOrder.objects.visible_to(request.user).with_details(), pk=pk)


def order_page(request: Request, pk: int) -> HttpResponse:
    order = get_order(request, pk)
    waiting = deferrals.waiting_deferral(order)
    context = {
        "order": order,
        "exchanger": order.exchanger,
        "currency": order.exchanger.site.currency,
        "spares": order.spares.select_related("spare"),
        "comments": order.comments.select_related("author"),
        "deferrals": order.deferrals.select_related("asked_by", "decided_by"),
        "waiting": waiting,
        "may_approve_deferral": waiting and deferrals.may_approve(waiting, request.user),
        "may_cancel": order.is_open and workflow.cancellers_of(order).allows(request.user),
        "may_reopen": order.is_done and reopening.reopeners_of(order).allows(request.user),
        "may_remark": entries.may_remark(order, request.user),
        "panels": registry.render_order(order_panels, request, order),
        "history": history_page(request, order),
    }
    with timezone.override(order.exchanger.site.zone):
        about_cleaning = _about_the_cleaning(request, order) if order.is_cleaning else {}
        return render(request, "orders/order.html", context | about_cleaning)


def _about_the_cleaning(request: Request, order: WorkOrder) -> dict[str, Any]:
    assessment = current_assessment(order.exchanger)
    return {
        "assessment": assessment,
        "fouling": standing(assessment),
        "cleaned_since": cleaned_since(order),
        "new_run": _new_run(order),
        "recovery": assessment.recoveries.get(order.cleaning.date) if order.cleaning else None,
        "plan": cleanings.treatment_facts(order, request.user.units),
        "objections": cleanings.objections_to(order, request.user.units) if order.is_open else [],
    }


def cleaned_since(order: WorkOrder) -> date | None:
    """The day of a cleaning that was logged or detected while the order was open."""
    day = _new_run(order)
    return day if day and day not in new_bundles(order.exchanger) else None


def _new_run(order: WorkOrder) -> date | None:
    if not order.is_open or order.key != cleanings.KEY:
        return None
    day = current_assessment(order.exchanger).last_cleaning
    return day if day and day > (cleanings.run_start(order) or date.min) else None


def order_pack(request: Request, pk: int) -> HttpResponse:
    order = get_order(request, pk)
    return pdf.response(job_pack(order, request.user.units), f"{order}.pdf")
