"""Keep preventive plans, and raise their orders."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction

from cmms import history
from cmms.accounts.models import User
from cmms.text import counted, name_key
from equipment.register.models import Exchanger
from equipment.register.services import locked
from scheduling.models import Plan, WorkOrder
from scheduling.permissions import PLAN_WORK
from scheduling.recurrence import Occurrence, Previous

FIELDS = ["name", "every", "first_due", "basis", "lead_days", "checklist", "paused"]


@dataclass(frozen=True)
class Saved:
    plan: Plan
    created: bool
    changed: bool


@transaction.atomic
def save_plan(exchanger: Exchanger, values: Mapping[str, Any], *, by: User, plan: Plan | None = None) -> Saved:
    """Change `plan`, or else the exchanger's plan of that name, or else add one."""
    exchanger = locked(exchanger)
    PLAN_WORK.require(by, exchanger.site)
    if plan:
        stored: Plan | None = exchanger.plans.get(pk=plan.pk)
    else:
        stored = next((each for each in exchanger.plans.all() if name_key(each.name) == name_key(values["name"])), None)
    plan = stored or Plan(exchanger=exchanger)
    history.assign(plan, values)
    changed = history.save(plan, by, "Changed the plan" if stored else "Added the plan")
    if not stored:
        history.record(exchanger, by, f"Added the plan “{plan}”", {})
    return Saved(plan, created=not stored, changed=changed)


@transaction.atomic
def save_plans(exchangers: Iterable[Exchanger], values: Mapping[str, Any], *, by: User) -> list[Plan]:
    return [save_plan(exchanger, values, by=by).plan for exchanger in exchangers]


def _previous(orders: Iterable[WorkOrder]) -> Previous | None:
    last = max(orders, key=lambda order: order.occurrence or date.min, default=None)
    return Previous(last.occurrence, last.completed_on, last.cancelled_on) if last and last.occurrence else None


@transaction.atomic
def raise_due_orders(plan: Plan, day: date, *, by: User) -> list[WorkOrder]:
    exchanger = locked(plan.exchanger)
    PLAN_WORK.require(by, exchanger.site)
    # Read again under the lock: another pass may have been here, or a planner may have paused it.
    current = Plan.objects.running().filter(pk=plan.pk).first()
    if current is None:
        return []
    previous = _previous(current.orders.order_by("-occurrence")[:1])
    return [_raise(current, occurrence, by) for occurrence in current.rule.to_raise(previous, day)]


def _raise(plan: Plan, occurrence: Occurrence, by: User) -> WorkOrder:
    reason = f"The plan “{plan}” calls for it every {plan.every}."
    if missed := occurrence.missed:
        reason += f" It also stands for {counted(len(missed), 'missed date')}, from {missed[0]}."
    order = WorkOrder(
        exchanger=plan.exchanger,
        title=plan.name,
        source=WorkOrder.Source.PREVENTIVE,
        trigger=WorkOrder.Trigger.PLAN,
        plan=plan,
        due=occurrence.due,
        occurrence=occurrence.due,
        checklist=[{"check": check, "result": ""} for check in plan.checks],
        evidence={"reason": reason, "missed": list(map(str, missed))},
        raised_by=by,
    )
    history.save(order, by, "Raised the order")
    return order


def coming_dates(plan: Plan, day: date, until: date) -> list[date]:
    """Those of its open orders, and those that have no order yet. It writes nothing."""
    orders = plan.orders.all()
    raised = [order.due for order in orders if order.is_open and order.due <= until]
    is_running = not plan.paused and plan.exchanger.status != Exchanger.Status.RETIRED
    return sorted(raised + (plan.rule.coming(_previous(orders), day, until) if is_running else []))


def preview(plans: Iterable[Plan], until: date, as_of: date | None = None) -> list[dict[str, Any]]:
    rows = [
        {"plan": plan.name, "tag": plan.exchanger.tag, "site": plan.exchanger.site.name, "due": due}
        for plan in plans
        for due in coming_dates(plan, as_of or plan.exchanger.site.today(), until)
    ]
    return sorted(rows, key=lambda row: str(row["due"]))
