"""Give each date of a plan its order: a new one, one booked ahead, or a longer job's."""

from dataclasses import replace
from datetime import date

from django.db import transaction

from cmms import history
from cmms.accounts.models import User
from cmms.phrases import phrase
from equipment.register.services import locked
from scheduling.orders.models import Trigger, WorkOrder
from scheduling.orders.permissions import PLAN_WORK
from scheduling.orders.raising import fill_from_template, raise_order, unanswered
from scheduling.orders.workflow import move_due
from scheduling.plans.models import Occurrence, Plan
from scheduling.plans.outlook import Outlook, window_of
from scheduling.plans.recurrence import Due


def draft_for(plan: Plan, due: Due) -> WorkOrder:
    reason = phrase("The plan “{plan!s}” calls for it every {every}.", plan=plan, every=plan.every)
    if len(missed := due.missed) == 1:
        reason += " " + phrase("It also stands for 1 missed date, from {day}.", day=missed[0])
    elif missed:
        reason += " " + phrase(
            "It also stands for {count:,} missed dates, from {day}.", count=len(missed), day=missed[0]
        )
    return WorkOrder(
        exchanger=plan.exchanger,
        title=plan.name,
        source=WorkOrder.Source.PREVENTIVE,
        trigger=Trigger.PLAN,
        template=plan.template,
        priority=plan.priority,
        hours=plan.hours,
        due=due.day,
        checklist=unanswered(plan.checks),
        evidence={"reason": reason},
    )


def own_check(plan: Plan) -> str:
    return phrase("The job “{plan!s}” is done", plan=plan)


def checks_for(plan: Plan, draft: WorkOrder) -> list[str]:
    """A plan with no checks is one itself when it is absorbed, or nobody would say whether it was done."""
    return [item["check"] for item in draft.checklist] or [own_check(plan)]


def has_work(outlook: Outlook, plan: Plan) -> bool:
    """Whether `raise_due_orders` would do anything, so that a quiet pass takes no locks."""
    return bool(outlook.stranded(plan) or outlook.due_now(plan))


@transaction.atomic
def raise_due_orders(plan: Plan, day: date, *, by: User) -> list[WorkOrder]:
    PLAN_WORK.require(by, locked(plan.exchanger).site)
    # Read again under the lock: another pass may have been here, or a planner may have paused it.
    outlook = Outlook([plan.exchanger_id], day)
    if (current := outlook.plans.get(plan.pk)) is None:
        return []
    raised = []
    for occurrence in outlook.stranded(current):
        assert occurrence.due is not None
        raised.append(raise_order(draft_for(current, Due(occurrence.due)), by=by))
        Occurrence.objects.filter(pk=occurrence.pk).update(order=raised[-1], is_absorbed=False, is_undone=False)
    if raised:
        outlook = Outlook([plan.exchanger_id], day)
    return raised + [order for due in outlook.due_now(current) for order in _settle(current, due, day, by)]


@transaction.atomic
def book_ahead(plan: Plan, start: date, due: date, *, by: User) -> WorkOrder:
    """Raise now the order for the plan's first date from `start` on. The dates before that go on as usual."""
    order = raise_order(draft_for(plan, Due(due)), by=by)
    Occurrence.objects.create(plan=plan, booked_from=start, order=order)
    return order


def move_with_plan(order: WorkOrder, was: date, day: date, by: User) -> None:
    move_due(order, day, phrase("Its plan's date has moved from {was} to {day}.", was=was, day=day), by)


def _settle(plan: Plan, due: Due, day: date, by: User) -> list[WorkOrder]:
    """The orders that this had to raise."""
    outlook = Outlook([plan.exchanger_id], day)
    booked = _take_up_bookings(outlook, plan, due, by)
    missed = tuple(each for each in due.missed if each >= (plan.retimed_on or each) and each not in booked)
    Occurrence.objects.bulk_create(Occurrence(plan=plan, due=each) for each in missed)
    if due.day in booked:
        return []
    raised: list[WorkOrder] = []
    occurrence = Occurrence(plan=plan, due=due.slot or due.day, origin=plan.origin, anchor=due.anchor)
    for longer in outlook.absorbers(plan):
        raised += _raise_if_due_with(outlook, longer, plan, due.day, by)
        hosts = WorkOrder.objects.open().filter(occurrences__plan=longer)
        if host := next((each for each in hosts if abs(each.day - due.day) <= window_of(plan)), None):
            occurrence.checks = _absorb(host, plan, due, by)
            occurrence.order, occurrence.is_absorbed, occurrence.absorbed_on = host, True, day
            break
    else:
        occurrence.order = raise_order(draft_for(plan, replace(due, missed=missed)), by=by)
        raised.append(occurrence.order)
    occurrence.save()
    return raised


def _take_up_bookings(outlook: Outlook, plan: Plan, due: Due, by: User) -> set[date]:
    """The dates, of this one and those missed before it, that orders booked ahead stand for."""
    taken: set[date] = set()
    for booking in outlook.bookings(plan):
        assert booking.order is not None
        # After a stop, a booked job that is still open stands for the latest date, like any other.
        days = (due.day,) if booking.order.is_open else (*due.missed, due.day)
        if day := next((each for each in days if each >= (booking.booked_from or each) and each not in taken), None):
            taken.add(day)
            slot = due.slot if due.slot and day == due.day else day
            Occurrence.objects.filter(pk=booking.pk).update(due=slot, origin=plan.origin, anchor=due.anchor)
            if booking.order.is_open and day < booking.order.due:
                move_with_plan(booking.order, booking.order.due, day, by)
    return taken


def _raise_if_due_with(outlook: Outlook, longer: Plan, plan: Plan, day: date, by: User) -> list[WorkOrder]:
    """The longer job's lead time may be the shorter of the two."""
    window, today = window_of(plan), outlook.today(longer)
    pending = outlook.rule(longer).to_raise(outlook.previous(longer), today, max(day + window, today))
    if not any(abs(due.day - day) <= window for due in pending):
        return []
    return [order for due in pending for order in _settle(longer, due, today, by)]


def _absorb(host: WorkOrder, plan: Plan, due: Due, by: User) -> list[str]:
    """The checks that stand for the plan on the longer job."""
    spares = fill_from_template(own := draft_for(plan, due))
    checks = checks_for(plan, own)
    host.checklist = unanswered([*(item["check"] for item in host.checklist), *checks])
    host.safety = "\n".join(dict.fromkeys([*host.safety_steps, *own.safety_steps]))
    host.tools = "\n".join(dict.fromkeys([*host.tool_list, *own.tool_list]))
    host.priority, host.needs_shutdown = min(host.priority, own.priority), host.needs_shutdown or own.needs_shutdown
    host.save()
    for line in spares:
        host.spares.get_or_create(spare=line.spare, unlisted=line.unlisted, defaults={"needed": line.needed})
    history.record(host, by, phrase("Took in “{plan!s}”, due {day}", plan=plan, day=due.day), {})
    return checks
