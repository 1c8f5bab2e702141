from datetime import timedelta
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from cmms.pages.actions import Request, form_page
from cmms.pages.records import facts, history_page
from scheduling import plans
from scheduling.forms import NewPlanForm, PlanEditForm
from scheduling.models import Plan
from scheduling.panels import open_first
from scheduling.permissions import PLAN_WORK
from scheduling.tables import WorkOrderTable

_SHOWN_DATES = 12


def _visible(request: Request) -> Any:
    return Plan.objects.visible_to(request.user).select_related("exchanger__site").prefetch_related("orders")


def _next_dates(plan: Plan, number: int) -> list[Any]:
    today = plan.exchanger.site.today()
    until = plan.rule.every.after(max(plan.first_due, today + timedelta(days=plan.lead_days)), number + 1)
    return [(day, day < today) for day in plans.coming_dates(plan, today, until)[:number]]


def plan_list(request: Request) -> HttpResponse:
    page = Paginator(_visible(request), 100).get_page(request.GET.get("page"))
    rows = [(plan, _next_dates(plan, 3)) for plan in page]
    return render(request, "scheduling/plans.html", {"title": "Preventive plans", "page": page, "rows": rows})


def plan_detail(request: Request, pk: int) -> HttpResponse:
    plan = get_object_or_404(_visible(request), pk=pk)
    context = {
        "plan": plan,
        "facts": facts(plan, ["every", "first_due", "basis", "lead_days"], request.user.units),
        "dates": _next_dates(plan, _SHOWN_DATES),
        "table": WorkOrderTable(open_first(plan.orders.all()), request, exclude=["tag", "site", "source"]),
        "history": history_page(request, plan),
    }
    return render(request, "scheduling/plan.html", context)


def plan_add(request: Request) -> HttpResponse:
    PLAN_WORK.require(request.user)

    def save(values: dict[str, Any]) -> str:
        plans.save_plans(values.pop("exchangers"), values, by=request.user)
        return "scheduling:plans"

    return form_page(
        request,
        NewPlanForm(request),
        save,
        title="Add a preventive plan",
        intro="Where an exchanger already has a plan of this name, these values replace that plan's.",
        done="Saved the plan.",
        back="scheduling:plans",
    )


def plan_edit(request: Request, pk: int) -> HttpResponse:
    plan = get_object_or_404(_visible(request), pk=pk)
    PLAN_WORK.require(request.user)
    return form_page(
        request,
        PlanEditForm(request, instance=plan),
        lambda values: plans.save_plan(plan.exchanger, values, by=request.user, plan=plan).plan,
        title=f"Edit “{plan}” on {plan.exchanger}",
        intro="Orders that are already raised keep their dates and checklists.",
        done="Saved the plan.",
        back=plan,
    )
