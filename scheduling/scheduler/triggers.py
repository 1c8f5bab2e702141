"""Keep an exchanger's orders in step with its needs. The scheduler raises, moves and flags, but never cancels."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from functools import partial

from django.db import transaction
from django.db.models import Q

from cmms import history
from cmms.accounts.models import Role, User
from cmms.grouping import records_by
from cmms.phrases import phrase
from equipment.register.models import Exchanger
from equipment.register.services import locked
from scheduling.notices.models import Notice
from scheduling.orders import cleanings
from scheduling.orders.models import Policy, Priority, Status, Trigger, WorkOrder, WorkOrderQuerySet
from scheduling.orders.news import tell
from scheduling.orders.permissions import PLAN_WORK
from scheduling.orders.raising import raise_order, size_plugs
from scheduling.orders.workflow import move_due
from scheduling.scheduler.needs import Need

# A forecast wanders by a few days as readings come in, which is no news to a planner.
FLAG_AFTER = timedelta(days=7)
# The time that an inspector has to record the result of a job, before what still stands is ordered again.
GRACE = timedelta(days=14)
_Change = Callable[[], WorkOrder | None]
_NOT_NEEDED = phrase("The latest results no longer call for this. Complete it if it was done, or cancel it.")
_INSPECTED = phrase(
    "There is a newer inspection record. Complete this with it, and whatever is due next is then ordered."
)


def is_about_cleaning(order: WorkOrder) -> bool:
    return order.key == cleanings.KEY


def is_about_inspections(order: WorkOrder) -> bool:
    return order.is_integrity_work or order.trigger in (Trigger.VIBRATION, Trigger.HOT_SPOT)


def open_orders_of(exchangers: Iterable[Exchanger]) -> dict[int, list[WorkOrder]]:
    return records_by(WorkOrder.objects.filter(exchanger__in=exchangers).open().with_details(), "exchanger_id")


def follow_needs(
    exchanger: Exchanger,
    needs: list[Need],
    is_covered: Callable[[WorkOrder], bool],
    day: date,
    *,
    by: User,
    seen: list[WorkOrder],
) -> list[WorkOrder]:
    """`is_covered` picks the orders that `needs` speak for. Returns those that were raised.

    `seen` has its open orders as they lately were, which tell whether there is anything to do.
    """
    PLAN_WORK.require(by, exchanger.site)
    if not any(_changes(seen, needs, is_covered, day, by)):
        return []
    with transaction.atomic():
        # Decided again under the lock, since another pass or a planner may have been here.
        if locked(exchanger).status == Exchanger.Status.RETIRED:
            return []
        changes = list(_changes(open_orders_of([exchanger])[exchanger.pk], needs, is_covered, day, by))
        return [order for change in changes if (order := change())]


def _changes(
    open_orders: list[WorkOrder], needs: list[Need], is_covered: Callable[[WorkOrder], bool], day: date, by: User
) -> Iterator[_Change]:
    by_key = {order.key: order for order in open_orders if order.key and is_covered(order)}
    for need in {need.order.key: need for need in needs}.values():
        ordered = [(by_key.pop(each.order.key), each) for each in (need, *need.takes_in) if each.order.key in by_key]
        if ordered:
            # The first stands for the whole defect from now on. Any other goes on with its own part.
            for order, own in [(ordered[0][0], need), *ordered[1:]]:
                yield from _update(order, own, day, by)
        elif need.is_pressing and _is_wanted(need, open_orders, day):
            yield partial(raise_order, need.order, by=by)
    for order in by_key.values():
        yield from _update(order, None, day, by)


def _is_wanted(need: Need, open_orders: list[WorkOrder], day: date) -> bool:
    wanted = need.order
    # A plan, the fleet's schedule or a planner may have ordered the cleaning in time.
    in_time = max(wanted.due, day + GRACE)
    if wanted.is_cleaning and any(order.is_cleaning and order.day <= in_time for order in open_orders):
        return False
    if not Policy.of(wanted.exchanger).allows(wanted.trigger):
        return False
    # A cancellation stands until the evidence gets worse, unless it was of work that was not needed then.
    cancelled = _earlier(need).filter(status=Status.CANCELLED, predicted_due__isnull=False)
    return not (cancelled.filter(predicted_priority__lte=wanted.priority).exists() or was_met(need, day))


def _earlier(need: Need) -> WorkOrderQuerySet:
    return WorkOrder.objects.filter(exchanger=need.order.exchanger, key=need.order.key, basis=need.order.basis)


def was_met(need: Need, day: date) -> bool:
    """By a completed order whose record has not been voided, and that the results have yet to catch up with."""
    done = _earlier(need).done().exclude(inspection__status="void")
    done = done.filter(Q(cleaning=None) | Q(cleaning__voided_because=""))
    # An order follows its evidence, so work that is entered late may be from before the latest.
    done = done.filter(completed_on__gte=need.found_on or date.min)
    if need.repeats:
        return done.filter(completed_on__gte=day - GRACE).exists()
    return done.filter(predicted_priority__lte=need.order.priority).exists()


def _update(order: WorkOrder, need: Need | None, day: date, by: User) -> Iterator[_Change]:
    # A pass for an earlier day knows less than the order does.
    if day < min(order.assessed_on or day, order.exchanger.site.today()):
        return
    if need and order.records == order.Records.INSPECTION and need.order.basis > order.basis:
        why = _INSPECTED
    elif need and need.order.predicted_due and (need.is_pressing or need.order.basis == order.basis):
        if need.found_on and order.predicted_due:
            # Finding a defect again is no reason to put off its order.
            need.order.due = min(need.order.due, order.predicted_due)
        if _is_news(order, need.order):
            yield partial(_follow, order, need.order, day, by)
        return
    else:
        why = _NOT_NEEDED
    # While an inspector has yet to confirm the change that ended its alarm, nobody is told that it is not needed.
    if order.predicted_due and not (order.is_integrity_work and order.exchanger.referrals.waiting()):
        yield partial(_flag_as_not_needed, order, why, by)


def _is_news(order: WorkOrder, wanted: WorkOrder) -> bool:
    was = order.predicted_due
    if was is None or wanted.basis != order.basis or wanted.priority < order.predicted_priority:
        return True
    if not order.is_arranged:
        return wanted.due != was
    return abs(wanted.due - was) >= FLAG_AFTER or wanted.due < order.day <= was


def _follow(order: WorkOrder, wanted: WorkOrder, day: date, by: User) -> None:
    was, reason = order.predicted_due, wanted.evidence["reason"]
    is_worse, is_new = wanted.priority < order.predicted_priority, wanted.basis != order.basis
    if is_new:
        order.evidence, order.basis, order.trigger = wanted.evidence, wanted.basis, wanted.trigger
        if order.key != wanted.key:
            order.key, order.title = wanted.key, wanted.title
        if order.records == order.Records.PLUGS:
            order.title = wanted.title
            size_plugs(order)
    else:
        order.evidence |= {"latest": f"{day}: {reason}"}
    if is_worse:
        order.predicted_priority, order.priority = wanted.priority, min(order.priority, wanted.priority)
    order.predicted_due, order.assessed_on = wanted.due, day
    if was and was != wanted.due:
        news = phrase("The prediction has moved from {was} to {due}.", was=was, due=wanted.due)
    else:
        news = phrase("There is new evidence.")
    has_turned_urgent = is_worse and wanted.priority == Priority.URGENT
    if order.original_due and order.is_integrity_work and (is_new or has_turned_urgent) and wanted.due < order.due:
        # It was approved on the evidence of its day.
        order.due, order.original_due = wanted.due, min(order.original_due, wanted.due)
        order.priority = min(order.priority, wanted.priority)
        news = f"{news} {phrase('Its deferral no longer holds.')}"
    move_due(order, wanted.due, f"{news} {reason}", by)
    is_alarm = wanted.priority == Priority.URGENT and (is_worse or is_new or was is None)
    if is_alarm or (is_worse and not order.flag):
        tell(order, Notice.Kind.ORDER_FLAGGED, f"{news} {reason}", by, roles=[Role.PLANNER], is_alarm=is_alarm)


def _flag_as_not_needed(order: WorkOrder, why: str, by: User) -> None:
    order.flag, order.predicted_due = why, None
    history.save(order, by, phrase("Flagged the order"))
    roles = [Role.PLANNER, Role.INSPECTOR] if order.is_integrity_work else [Role.PLANNER]
    tell(order, Notice.Kind.ORDER_FLAGGED, why, by, roles=roles)
