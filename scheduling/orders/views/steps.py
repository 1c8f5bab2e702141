"""Move an order on."""

from collections.abc import Callable
from typing import Any

from django.forms import BaseForm
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext
from django.views.decorators.http import require_POST

from cmms.accounts.permissions import Permission
from cmms.language import Words, retell, say
from cmms.pages.actions import Request, form_page, press
from cmms.pages.forms import ReasonForm
from scheduling.orders import cleanings, completion, deferrals, reopening, workflow
from scheduling.orders.forms import CleaningPlanForm, CompletionForm, DeferralForm, PlanningForm
from scheduling.orders.models import Trigger, WorkOrder
from scheduling.orders.permissions import COMPLETE_WORK, PLAN_WORK
from scheduling.orders.views.order import cleaned_since, get_order


def order_form(
    request: Request,
    order: WorkOrder,
    permission: Permission,
    verb: str,
    form: BaseForm,
    action: Callable[[dict[str, Any]], Any],
    **page: Any,
) -> HttpResponse:
    permission.require(request.user)
    page.setdefault("done", say("Saved {order}.", order=order))
    return form_page(request, form, action, title=f"{verb} {retell(order.headline)}", back=order, **page)


@require_POST
def take_step(request: Request, pk: int, step: Callable[..., WorkOrder], done: Words) -> HttpResponse:
    order = get_order(request, pk)
    return press(request, lambda: step(order, by=request.user), done=done.format(order=order), back=order)


def schedule(request: Request, pk: int) -> HttpResponse:
    order = get_order(request, pk)
    return order_form(
        request,
        order,
        PLAN_WORK,
        pgettext("before an order", "Plan"),
        PlanningForm(request, order),
        lambda values: workflow.plan_order(order, values, by=request.user),
        intro=say("It is due on {due}. Giving it a day approves it too.", due=order.due),
    )


def plan_cleaning(request: Request, pk: int) -> HttpResponse:
    order = get_order(request, pk)
    form = CleaningPlanForm(request, instance=order)
    return order_form(
        request,
        order,
        PLAN_WORK,
        pgettext("before an order", "Plan"),
        form,
        lambda values: cleanings.plan_cleaning(order, values, by=request.user),
    )


def hold(request: Request, pk: int) -> HttpResponse:
    order = get_order(request, pk)
    return order_form(
        request,
        order,
        COMPLETE_WORK,
        pgettext("before an order", "Hold"),
        ReasonForm(request),
        lambda values: workflow.hold_order(order, **values, by=request.user),
        button=say("Put it on hold"),
    )


def complete(request: Request, pk: int) -> HttpResponse:
    order = get_order(request, pk)
    done = _("Completed {order} and logged the cleaning.") if order.is_cleaning else _("Completed {order}.")
    return order_form(
        request,
        order,
        COMPLETE_WORK,
        pgettext("before an order", "Complete"),
        CompletionForm(request, order, cleaned_since(order) or order.exchanger.site.today()),
        lambda values: completion.complete_work_order(order, values, by=request.user),
        template="orders/complete.html",
        objections=cleanings.objections_to(order, request.user.units),
        intro=say("This logs the cleaning and starts a new run.") if order.is_cleaning else "",
        button=say("Complete the order"),
        done=done.format(order=order),
    )


def reopen(request: Request, pk: int) -> HttpResponse:
    order = get_order(request, pk)
    return order_form(
        request,
        order,
        reopening.reopeners_of(order),
        pgettext("before an order", "Reopen"),
        ReasonForm(request),
        lambda values: reopening.reopen_order(order, **values, by=request.user),
        intro=say(
            "For a completion that was entered by mistake. Its results, cleaning, plugs, hours and spares are taken "
            "back, and the orders that came of it are cancelled. The order is due on {due} again.",
            due=order.due,
        ),
        button=say("Reopen the order"),
        done=say("Reopened {order}.", order=order),
    )


def cancel(request: Request, pk: int) -> HttpResponse:
    order = get_order(request, pk)
    if order.trigger == Trigger.PLAN:
        intro = say("This date is skipped, and the plan goes on.")
    elif order.key:
        intro = say("It is raised again only on new or worse evidence. The exchanger's state stays.")
    else:
        intro = ""
    return order_form(
        request,
        order,
        workflow.cancellers_of(order),
        pgettext("before an order", "Cancel"),
        ReasonForm(request),
        lambda values: workflow.cancel_work_order(order, **values, by=request.user),
        intro=intro,
        button=say("Cancel the order"),
        done=say("Cancelled {order}.", order=order),
    )


def defer(request: Request, pk: int) -> HttpResponse:
    order = get_order(request, pk)
    if order.is_integrity_work:
        intro = say("It stays due on {due} until an inspector approves.", due=order.due)
    else:
        intro = say("It stays due on {due} until another planner or an inspector approves.", due=order.due)
    return order_form(
        request,
        order,
        COMPLETE_WORK,
        pgettext("before an order", "Defer"),
        DeferralForm(request),
        lambda values: deferrals.ask_deferral(order, **values, by=request.user),
        intro=intro,
        button=say("Ask for the deferral"),
        done=say("Asked for the deferral."),
    )
