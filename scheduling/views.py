from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from cmms.pages.actions import Request, form_page
from cmms.pages.forms import ReasonForm
from cmms.pages.records import facts, history_page
from equipment.cleaning.forms import CleaningForm
from equipment.cleaning.guard import warnings_of
from equipment.fouling.assessments import current_assessment
from equipment.fouling.models import Assessment
from equipment.register.views.base import get_exchanger, render_tab
from scheduling import scheduler, services
from scheduling.filters import WorkOrderFilter
from scheduling.forms import CleaningPlanForm, JobForm
from scheduling.models import WorkOrder
from scheduling.panels import open_first
from scheduling.permissions import COMPLETE_WORK, PLAN_WORK
from scheduling.tables import WorkOrderTable

_AFTER_CANCELLING: dict[str, str] = {
    WorkOrder.Trigger.FOULING: "The scheduler will raise no other in this run. The exchanger still shows as due.",
    WorkOrder.Trigger.PLAN: "This date is skipped, and the plan goes on.",
}


def _get_order(request: Request, pk: int) -> WorkOrder:
    return get_object_or_404(WorkOrder.objects.visible_to(request.user).with_details(), pk=pk)


def order_list(request: Request) -> HttpResponse:
    filters = WorkOrderFilter(request.GET, open_first(WorkOrder.objects.visible_to(request.user)), request=request)
    return render(
        request, "scheduling/orders.html", {"filters": filters, "table": WorkOrderTable(filters.results, request)}
    )


def exchanger_orders(request: Request, pk: int) -> HttpResponse:
    exchanger = get_exchanger(request, pk)
    orders = open_first(WorkOrder.objects.filter(exchanger=exchanger))
    table = WorkOrderTable(orders, request, exclude=["tag", "site"])
    return render_tab(
        request,
        exchanger,
        "scheduling:exchanger_orders",
        "scheduling/exchanger_orders.html",
        table=table,
        has_cleaning_order=services.cleaning_orders(exchanger).open().exists(),
    )


def order_detail(request: Request, pk: int) -> HttpResponse:
    order = _get_order(request, pk)
    context = {"order": order, "exchanger": order.exchanger, "history": history_page(request, order)}
    with timezone.override(order.exchanger.site.zone):
        if not order.is_cleaning:
            return render(request, "scheduling/job.html", context)
        return render(request, "scheduling/order.html", context | _about_the_cleaning(request, order))


def _about_the_cleaning(request: Request, order: WorkOrder) -> dict[str, Any]:
    assessment = current_assessment(order.exchanger)
    return {
        "assessment": assessment,
        "cleaned_since": _cleaned_since(order, assessment),
        "recovery": assessment.recoveries.get(order.cleaning.date) if order.cleaning else None,
        "plan": facts(order, order.treatment, request.user.units),
        # The materials, the samples or the matrix may have changed since it was planned.
        "objections": warnings_of(order.exchanger, order, order.exchanger.site.today(), request.user.units),
    }


def _cleaned_since(order: WorkOrder, assessment: Assessment) -> object:
    """The day of a cleaning that was logged or detected while the order was open."""
    day = assessment.last_cleaning
    return day if order.is_open and day and (order.run_started is None or day > order.run_started) else None


@require_POST
def order_raise(request: Request, pk: int) -> HttpResponse:
    exchanger = get_exchanger(request, pk)
    try:
        order = services.raise_cleaning_order(current_assessment(exchanger), by=request.user)
    except ValidationError as refusal:
        messages.error(request, " ".join(refusal.messages))
        return redirect("scheduling:exchanger_orders", pk)
    messages.success(request, f"Raised {order}.")
    return redirect(order)


def order_plan(request: Request, pk: int) -> HttpResponse:
    order = _get_order(request, pk)
    PLAN_WORK.require(request.user)
    return form_page(
        request,
        CleaningPlanForm(request, instance=order),
        lambda values: services.plan_cleaning(order, values, by=request.user),
        title=f"Plan {order}: {order.title}",
        done="Saved the plan.",
        back=order,
    )


def order_complete(request: Request, pk: int) -> HttpResponse:
    order = _get_order(request, pk)
    COMPLETE_WORK.require(request.user)
    if not order.is_cleaning:
        return form_page(
            request,
            JobForm(request, order),
            lambda values: services.complete_job(order, **values, by=request.user),
            title=f"Complete {order}: {order.title}",
            intro="Each failed check raises a follow-up order." if order.checklist else "",
            button="Complete the order",
            done=f"Completed {order}.",
            back=order,
        )
    day = _cleaned_since(order, current_assessment(order.exchanger))
    return form_page(
        request,
        CleaningForm(request, order.exchanger, **order.treatment, **({"date": day} if day else {})),
        lambda values: services.complete_work_order(order, values, by=request.user),
        title=f"Complete {order}: {order.title}",
        intro="This logs the cleaning and starts a new run.",
        button="Complete the order",
        done=f"Completed {order} and logged the cleaning.",
        back=order,
    )


def order_cancel(request: Request, pk: int) -> HttpResponse:
    order = _get_order(request, pk)
    PLAN_WORK.require(request.user)
    return form_page(
        request,
        ReasonForm(request),
        lambda values: services.cancel_work_order(order, values["reason"], by=request.user),
        title=f"Cancel {order}: {order.title}",
        intro=_AFTER_CANCELLING.get(order.trigger, ""),
        button="Cancel the order",
        done=f"Cancelled {order}.",
        back=order,
    )


@require_POST
def check_now(request: Request) -> HttpResponse:
    report = scheduler.check_sites_of(request.user)
    messages.add_message(request, messages.ERROR if report.failed else messages.SUCCESS, str(report))
    return redirect("home")
