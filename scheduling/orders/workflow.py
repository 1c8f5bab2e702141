"""Requested → approved → scheduled → in progress ⇄ on hold, and closing or cancelling. See also `completion`."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from cmms import history
from cmms.accounts.models import Role, Site, User
from cmms.accounts.permissions import Permission
from cmms.language import Words, say
from cmms.phrases import phrase
from equipment.cleaning.guard import warnings_of
from equipment.register.services import locked
from scheduling.notices.models import Notice
from scheduling.orders.concerns import renew_concerns
from scheduling.orders.models import Priority, Status, Trigger, WorkOrder
from scheduling.orders.news import tell
from scheduling.orders.permissions import COMPLETE_WORK, DEFER_INTEGRITY_WORK, PLAN_WORK

PLANNED_FIELDS = [
    *("title", "description", "priority", "due", "scheduled_on", "assignee", "contractor"),
    *("hours", "estimated_cost", "needs_shutdown"),
]
_DATED_BY_PEOPLE = (Trigger.REQUEST, Trigger.FAULT, Trigger.FAILED_CHECK)


def workers_with(user: User) -> QuerySet[User]:
    """Whom the user can give work to."""
    shares_a_site = Q(all_sites=True) | Q(sites__in=Site.objects.visible_to(user))
    return User.objects.people().filter(shares_a_site, is_active=True, role__in=COMPLETE_WORK.roles).distinct()


def fetch_for_change(order: WorkOrder, permission: Permission, by: User) -> WorkOrder:
    """The order as it is now, with its exchanger locked."""
    permission.require(by, locked(order.exchanger).site)
    return WorkOrder.objects.with_details().get(pk=order.pk)


def refusal_in_status(order: WorkOrder, words: Words) -> ValidationError:
    return ValidationError(words.format(order=order, status=order.get_status_display().lower()))


def fetch_open(order: WorkOrder, permission: Permission, by: User) -> WorkOrder:
    order = fetch_for_change(order, permission, by)
    if not order.is_open:
        raise refusal_in_status(order, _("{order} has already been {status}."))
    return order


def may_be_brought_forward(order: WorkOrder) -> bool:
    return order.status == Status.REQUESTED and order.trigger in _DATED_BY_PEOPLE and not order.original_due


def has_free_due_date(order: WorkOrder) -> bool:
    """A date that a planner typed can be corrected until it is approved or missed. Any other takes a deferral."""
    if order.trigger != Trigger.REQUEST or not may_be_brought_forward(order) or order.deferrals.exists():
        return False
    site = order.exchanger.site
    # A mistyped year is overdue at once.
    return not order.days_overdue or order.raised_at.astimezone(site.zone).date() == site.today()


def _lowest_priority(order: WorkOrder) -> int:
    """Lists show the most urgent orders first, so a lower one would put a defect out of sight."""
    is_deferred = order.original_due and order.due > (order.predicted_due or order.original_due)
    is_held = order.guards_integrity and not is_deferred and order.predicted_priority < Priority.NORMAL
    return order.predicted_priority if is_held else Priority.LOW


@transaction.atomic
def plan_order(order: WorkOrder, values: Mapping[str, Any], *, by: User) -> WorkOrder:
    """Giving it a day approves and schedules it, and taking the day away leaves it approved."""
    order = fetch_open(order, PLAN_WORK, by)
    due = values.get("due") or order.due
    if due != order.due and not (may_be_brought_forward(order) if due < order.due else has_free_due_date(order)):
        raise ValidationError({"due": say("The due date of {order} can only be changed by a deferral.", order=order)})
    if values.get("priority", order.priority) > max(order.priority, _lowest_priority(order)):
        refusal = say("{order} is integrity work, and keeps its priority unless an inspector defers it.", order=order)
        raise ValidationError({"priority": refusal})
    had, was_for = order.assignee, order.scheduled_on
    history.assign(order, values)
    worker = order.assignee
    if worker and worker != had and not (COMPLETE_WORK.allows(worker) and worker.works_at(order.exchanger.site)):
        site = order.exchanger.site
        refusal = say(
            "{worker} does not work on orders at {site}, such as {order}.", worker=worker, site=site, order=order
        )
        raise ValidationError({"assignee": refusal})
    if order.scheduled_on != was_for:
        order.flag = ""
        if order.is_unscheduled or order.status == Status.SCHEDULED:
            order.status = Status.SCHEDULED if order.scheduled_on else Status.APPROVED
    history.save(order, by, phrase("Planned the order"))
    if worker and (worker != had or order.scheduled_on != was_for):
        if order.scheduled_on:
            news = phrase("It is given to {worker!s}, and scheduled for {day}.", worker=worker, day=order.scheduled_on)
        else:
            news = phrase("It is given to {worker!s}, and due {day}.", worker=worker, day=order.due)
        tell(order, Notice.Kind.ORDER_ASSIGNED, news, by)
    return order


@transaction.atomic
def plan_orders(
    orders: Iterable[WorkOrder], values: Mapping[str, Any], *, shift_days: int = 0, approve: bool = False, by: User
) -> list[WorkOrder]:
    """All of them or none."""
    planned = []
    # One order of locking, so that two planners cannot wait on each other.
    for order in sorted(orders, key=lambda each: (each.exchanger_id, each.pk)):
        order = fetch_open(order, PLAN_WORK, by)
        if approve and order.status == Status.REQUESTED:
            order = approve_order(order, by=by)
        moved = {"scheduled_on": order.day + timedelta(days=shift_days)} if shift_days else {}
        planned.append(plan_order(order, {**values, **moved}, by=by))
    return planned


def _step(order: WorkOrder, permission: Permission, by: User, refusal: Words, *allowed: Status) -> WorkOrder:
    order = fetch_for_change(order, permission, by)
    if order.status not in allowed:
        raise refusal_in_status(order, refusal)
    return order


@transaction.atomic
def approve_order(order: WorkOrder, *, by: User) -> WorkOrder:
    order = _step(order, PLAN_WORK, by, _("{order} is {status}, so it cannot be approved."), Status.REQUESTED)
    order.status = Status.APPROVED
    history.save(order, by, phrase("Approved the order"))
    return order


@transaction.atomic
def start_order(order: WorkOrder, *, by: User) -> WorkOrder:
    """Also takes it off hold. Whoever starts an order that nobody has gets it."""
    refusal = _("{order} is {status}, so it cannot be started.")
    order = _step(order, COMPLETE_WORK, by, refusal, Status.APPROVED, Status.SCHEDULED, Status.ON_HOLD)
    # The bundle or the deposits may have changed since it was planned, and at completion it is too late.
    if order.is_cleaning and (harms := warnings_of(order.exchanger, order, order.exchanger.site.today(), by.units)):
        raise ValidationError([say("Plan the cleaning again before it starts."), *harms])
    summary = phrase("Resumed the work") if order.status == Status.ON_HOLD else phrase("Started the work")
    order.status, order.held_because = Status.IN_PROGRESS, ""
    order.scheduled_on = order.scheduled_on or order.exchanger.site.today()
    if not order.crew and not by.is_system:
        order.assignee = by
    history.save(order, by, summary)
    return order


@transaction.atomic
def hold_order(order: WorkOrder, reason: str, *, by: User) -> WorkOrder:
    refusal = _("{order} is {status}, so it cannot be put on hold.")
    order = _step(order, COMPLETE_WORK, by, refusal, Status.IN_PROGRESS)
    order.status, order.held_because = Status.ON_HOLD, reason
    history.save(order, by, phrase("Put the work on hold"))
    return order


@transaction.atomic
def close_order(order: WorkOrder, *, by: User) -> WorkOrder:
    """The planner's review, after which its hours, spares and cost are final."""
    order = _step(order, PLAN_WORK, by, _("{order} is {status}, so it cannot be closed."), Status.COMPLETED)
    order.status = Status.CLOSED
    history.save(order, by, phrase("Closed the order"))
    return order


def cancellers_of(order: WorkOrder) -> Permission:
    """Cancelling must be no easier than deferring."""
    return DEFER_INTEGRITY_WORK if order.guards_integrity or _is_lost_inspection(order) else PLAN_WORK


def _is_lost_inspection(order: WorkOrder) -> bool:
    """Whether cancelling would leave an inspection undone, with no concern to show it as overdue."""
    if order.records != order.Records.INSPECTION or order.key:
        return False
    if order.is_past_first_due:
        return True
    # A plan skips to its next date, however early this one is cancelled. A booking has taken no date yet.
    return order.exchanger.status != "retired" and order.occurrences.exclude(due=None).exists()


@transaction.atomic
def cancel_work_order(order: WorkOrder, reason: str, *, by: User) -> WorkOrder:
    order = fetch_open(order, COMPLETE_WORK, by)
    cancellers_of(order).require(by)
    if order.exchanger.status == "retired":
        order.predicted_due = None  # so that it is raised again if the exchanger comes back
    call_off(order, reason, by)
    return order


def call_off(order: WorkOrder, reason: str, by: User) -> None:
    """For services that hold the exchanger's lock, and have checked a permission of their own."""
    order.status, order.cancelled_because, order.flag = Status.CANCELLED, reason, ""
    order.cancelled_on = order.exchanger.site.today()
    history.save(order, by, phrase("Cancelled the order"))
    renew_concerns(order)
    roles = [Role.INSPECTOR, Role.PLANNER] if order.concerns_inspectors else []
    text = phrase("Cancelled by {by!s}", by=by) + f": {reason}"
    tell(order, Notice.Kind.ORDER_CANCELLED, text, by, roles=roles, people=[order.raised_by])


def move_due(order: WorkOrder, due: date, why: str, by: User) -> None:
    """For when what it was raised on gives another date. The caller holds the exchanger's lock."""
    if order.original_due is None:
        order.due = due
    order.flag = why if order.is_arranged else ""
    # The history sees only the fields that people set.
    if not history.save(order, by, phrase("Flagged the order") if order.flag else phrase("Moved the order")):
        order.save()
    if order.flag:
        tell(order, Notice.Kind.ORDER_FLAGGED, why, by, roles=[Role.PLANNER])


@transaction.atomic
def clear_flag(order: WorkOrder, *, by: User) -> WorkOrder:
    order = fetch_open(order, PLAN_WORK, by)
    order.flag = ""
    history.save(order, by, phrase("Kept the order as it is"))
    return order
