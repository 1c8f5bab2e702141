"""Take back a completion that was entered by mistake."""

from collections.abc import Callable, Iterator
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from cmms import history
from cmms.accounts.models import Role, User
from cmms.accounts.permissions import Permission
from cmms.language import say
from cmms.phrases import phrase
from equipment.cleaning.models import Cleaning
from equipment.cleaning.permissions import VOID_CLEANINGS
from equipment.cleaning.services import void_cleaning
from equipment.register.bundles import record_plugs, withdraw_plugs
from equipment.register.plugs import TubeHistory, parse_addresses
from scheduling.notices.models import Notice
from scheduling.orders import entries
from scheduling.orders.concerns import renew_concerns
from scheduling.orders.footprints import State, put_back, states_around
from scheduling.orders.models import Status, Trigger, WorkOrder
from scheduling.orders.news import tell
from scheduling.orders.permissions import REOPEN_WORK
from scheduling.orders.raising import unanswered
from scheduling.orders.workflow import call_off, fetch_for_change, refusal_in_status

# Where the apps above take back their part, in the same transaction. They get the day that it was said to be done.
after_reopening: list[Callable[[WorkOrder, date, User], None]] = []
_RESULTS = {"passed": phrase("Check passed"), "failed": phrase("Check failed"), "not-checked": phrase("Not checked")}


def reopeners_of(order: WorkOrder) -> Permission:
    return VOID_CLEANINGS if order.is_cleaning else REOPEN_WORK


@transaction.atomic
def reopen_order(order: WorkOrder, reason: str, *, by: User) -> WorkOrder:
    """It is open as it was before, with its due date. What could not be taken back is its flag."""
    order = fetch_for_change(order, reopeners_of(order), by)
    if (day := order.completed_on) is None:
        raise refusal_in_status(order, _("{order} is {status}, so it cannot be reopened."))
    if not reason.strip():
        raise ValidationError({"reason": say("Say what was wrong with the completion.")})
    why = phrase("Reopened {order}", order=order) + f": {reason}"
    before, after = states_around(order)
    cleaning = order.cleaning
    _make_way(order, by)
    _withdraw_plugs(order, day, set(after["plugs"]) - set(before["plugs"]), by)
    left = [*_take_back_follow_ups(order, by), *(_take_back_cleaning(order, cleaning, why, by) if cleaning else ())]
    if not order.footprint:
        left.append(phrase("Its hours, spares and cost are left as they were. Correct them if they are wrong."))
    _clear_results(order, by)
    put_back(order, before["order"], after["order"])
    order.status, order.flag = before["order"]["status"], " ".join([order.flag, *left]).strip()
    history.save(order, by, why)
    _take_back_bookings(order, before, after, by)
    renew_concerns(order)
    for listener in after_reopening:
        listener(order, day, by)
    text = phrase("Reopened by {by!s}, and due {due}", by=by, due=order.due) + f": {reason}"
    roles = [Role.PLANNER, Role.INSPECTOR] if order.concerns_inspectors else [Role.PLANNER]
    tell(order, Notice.Kind.ORDER_REOPENED, text, by, roles=roles, people=[order.raised_by])
    return WorkOrder.objects.with_details().get(pk=order.pk)


def withdraw(later: WorkOrder, reopened: WorkOrder, by: User) -> None:
    """Cancel an order that was raised only because of the completion. Nobody has judged that it is not needed."""
    later.predicted_due = None
    call_off(later, phrase("It came of completing {order}, which has been reopened.", order=reopened), by)


def _make_way(order: WorkOrder, by: User) -> None:
    """An exchanger has one open order for each need."""
    same = order.exchanger.work_orders.filter(key=order.key).with_details() if order.key else WorkOrder.objects.none()
    if later := same.done().filter(pk__gt=order.pk).first():
        raise ValidationError(say("{later} has met the same need since. Reopen that in its place.", later=later))
    if later := same.open().first():
        if later.has_begun:
            refusal = say("{later} is open for the same need, and work on it has begun. Go on with that.", later=later)
            raise ValidationError(refusal)
        # Only a completion that records something can have changed the evidence itself.
        if later.basis != order.basis and not order.records:
            raise ValidationError(
                say("{later} is open for the same need, on newer evidence. Go on with that.", later=later)
            )
        withdraw(later, order, by)


def _withdraw_plugs(order: WorkOrder, day: date, ids: set[int], by: User) -> None:
    exchanger = order.exchanger
    if not (tubes := set(exchanger.plugs.filter(pk__in=ids).values_list("row", "tube"))):
        return
    bundles = TubeHistory(exchanger)
    if bundles.bundle_on(day) is not bundles.bundle_on(date.max):
        raise ValidationError(say("The bundle has been replaced since, so its plugs can no longer be taken back."))
    withdraw_plugs(exchanger, tubes, by=by, day=day)
    # Another order that lists a tube found it plugged, and recorded nothing. The plug is now that order's.
    others = exchanger.work_orders.done().exclude(pk=order.pk).exclude(plugged_tubes="")
    for other in others.filter(completed_on__gte=day).order_by("completed_on"):
        assert other.completed_on is not None
        had = set(exchanger.plugs.values_list("pk", flat=True))
        shared = tubes.intersection(parse_addresses(other.plugged_tubes))
        if shared and record_plugs(exchanger, shared, other.completed_on, by=by) and other.footprint:
            other.footprint["after"]["plugs"] += set(exchanger.plugs.values_list("pk", flat=True)) - had
            other.save(update_fields=["footprint"])


def _take_back_cleaning(order: WorkOrder, cleaning: Cleaning, why: str, by: User) -> Iterator[str]:
    if cleaning.voided_because:
        return
    before, after = (state["cleanings"].get(str(cleaning.pk)) for state in states_around(order))
    others = list(cleaning.work_orders.exclude(pk=order.pk))
    if not (before or others):
        void_cleaning(cleaning, why, by=by)
        return
    if not others:
        put_back(cleaning, before, after)
        history.save(cleaning, by, why, on=order.exchanger)
    # What this order logged is now theirs, and goes with the last of them.
    for other in [] if before else others:
        if other.footprint and other.footprint["before"]["cleanings"].pop(str(cleaning.pk), None):
            other.save(update_fields=["footprint"])
    yield phrase(
        "The cleaning of {day} was also logged elsewhere, so it stays. Void it if it is wrong.", day=cleaning.date
    )


def _take_back_follow_ups(order: WorkOrder, by: User) -> Iterator[str]:
    """One that anybody has taken up stays, as does the inspection after an unsafe cleaning."""
    for each in order.follow_ups.open().filter(trigger__in=[Trigger.FAILED_CHECK, Trigger.UNSAFE_CLEANING]):
        is_taken_up = (
            each.status != Status.REQUESTED or each.has_begun or each.comments.exists() or each.photos.exists()
        )
        if is_taken_up or each.is_integrity_work:
            each.flag = phrase("It came of completing {order}, which has been reopened.", order=order)
            history.save(each, by, phrase("Flagged the order"))
            yield phrase("Its follow-up {order} stays open.", order=each)
        else:
            withdraw(each, order, by)


def _clear_results(order: WorkOrder, by: User) -> None:
    """The history keeps them."""
    given = (item for item in order.checklist if item["result"])
    # What follows the space in a key is shown as the row's name.
    results = {f" {item['check']}": (_RESULTS[item["result"]], None) for item in given}
    if results:
        history.record(order, by, phrase("Cleared the checklist"), results)
    order.checklist = unanswered([item["check"] for item in order.checklist])
    order.completed_on = order.cleaning = order.inspection = None
    order.notes = order.plugged_tubes = ""


def _take_back_bookings(order: WorkOrder, before: State, after: State, by: User) -> None:
    for entry in order.labour.filter(pk__in=set(after["labour"]) - set(before["labour"])):
        entries.remove_labour(entry, by=by)
    # In the order in which a completion locks them.
    for line in order.spares.select_related("spare").order_by("spare_id"):
        was, became = (state["spares"].get(str(line.pk), 0) for state in (before, after))
        if line.spare and was != became == line.used:
            entries.set_spare(order, spare=line.spare, used=was, by=by)
    entries.add_up_cost(order)
