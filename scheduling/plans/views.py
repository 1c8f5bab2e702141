from typing import Any

from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import render

from cmms.language import retell, say
from cmms.pages.actions import Request, form_page
from cmms.pages.records import facts, get_visible, history_page
from scheduling.orders.job_templates import templates_of
from scheduling.orders.models import Policy, WorkOrder
from scheduling.orders.permissions import PLAN_WORK
from scheduling.orders.tables import WorkOrderTable
from scheduling.plans import services
from scheduling.plans.filters import PlanFilter
from scheduling.plans.forms import PlanForm
from scheduling.plans.models import Plan
from scheduling.plans.outlook import Outlook
from scheduling.plans.tables import PlanTable, next_dates

_SHOWN_DATES = 12


def plan_list(request: Request) -> HttpResponse:
    plans = Plan.objects.visible_to(request.user).select_related("exchanger__site")
    filters = PlanFilter(request.GET, plans, request=request)
    context = {"title": say("Preventive plans"), "filters": filters, "table": PlanTable(filters.results, request)}
    return render(request, "plans/plans.html", context)


def plan_page(request: Request, pk: int) -> HttpResponse:
    plan = get_visible(request, Plan, pk)
    outlook, missed = Outlook([plan.exchanger_id]), plan.occurrences.filter(order=None)
    orders = WorkOrder.objects.filter(pk__in=plan.occurrences.values("order")).with_details().open_first()
    every = say("Every"), retell(plan.every)
    shown = ["basis", "lead_days", "priority"]
    shown += [name for name in ("first_due", "last_done", "hours", "absorbs") if getattr(plan, name)]
    context = {
        "plan": plan,
        "is_running": outlook.is_running(plan),
        "is_watched": plan.pk in outlook.plans,
        "policy": Policy.of(plan.exchanger).get_policy_display().partition(":")[0].lower(),
        "template": templates_of(plan.exchanger.site).get(plan.template),
        "facts": [every, *facts(plan, shown, request.user.units)],
        "hours_run": _hours_run(outlook, plan),
        "dates": next_dates(outlook, plan, _SHOWN_DATES),
        "missed": missed.order_by("-due")[:_SHOWN_DATES],
        "missed_count": missed.count(),
        "table": WorkOrderTable(orders, request, exclude=["tag", "source"]),
        "history": history_page(request, plan),
    }
    return render(request, "plans/plan.html", context)


def _hours_run(outlook: Outlook, plan: Plan) -> dict[str, Any] | None:
    if not plan.cadence.hours or plan.pk not in outlook.plans:
        return None
    rule, previous = outlook.rule(plan), outlook.previous(plan)
    # An order that is open or was cancelled has put no hours back to zero.
    done = plan.occurrences.filter(is_undone=False).aggregate(day=Max("order__completed_on"))["day"]
    if previous and previous.completed_on and not rule.is_floating:
        done = min(done, previous.due)  # late work does not move a fixed plan
    since = max(filter(None, [done, plan.last_done]), default=None)
    return {"since": since, "hours": rule.running.since(since)} if since and rule.running else None


def of_order(request: Request, order: WorkOrder) -> dict[str, Any]:
    return {"occurrences": order.occurrences.select_related("plan").order_by("is_absorbed", "due")}


def plan_add(request: Request) -> HttpResponse:
    PLAN_WORK.require(request.user)

    def save(values: dict[str, Any]) -> str:
        services.save_plans(values.pop("exchangers"), values, by=request.user)
        return "plans:plans"

    return form_page(
        request,
        PlanForm(request),
        save,
        title=say("Add a preventive plan"),
        intro=say("Where an exchanger already has a plan of this name, these values replace that plan's."),
        done=say("Saved the plan."),
        back="plans:plans",
    )


def plan_edit(request: Request, pk: int) -> HttpResponse:
    plan = get_visible(request, Plan, pk)
    PLAN_WORK.require(request.user)

    def save(values: dict[str, Any]) -> Plan:
        if values.pop("everywhere", False):
            return services.change_everywhere(plan, values, by=request.user)
        return services.save_plan(plan.exchanger, values, by=request.user, plan=plan).plan

    return form_page(
        request,
        PlanForm(request, plan),
        save,
        title=say("Edit “{plan}” on {exchanger}", plan=plan, exchanger=plan.exchanger),
        intro=say(
            "Orders that are already raised keep their checklists, and follow a small correction of the first date."
        ),
        done=say("Saved the plan."),
        back=plan,
    )
