"""Give each failed check an order that puts it right, and an unsafe cleaning one that looks for damage."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from django.utils.text import Truncator

from cmms import history
from cmms.accounts.models import User
from cmms.phrases import phrase
from equipment.register.models import Exchanger
from scheduling.orders import entries
from scheduling.orders.concerns import renew_concerns
from scheduling.orders.models import Priority, Trigger, WorkOrder
from scheduling.orders.raising import report_fault, store_new

_DAYS_TO_PUT_RIGHT = 14
_DAYS_TO_INSPECT = 7


def follow_up_completion(order: WorkOrder, by: User) -> None:
    assert order.completed_on is not None
    failed = [item["check"] for item in order.checklist if item["result"] == WorkOrder.CheckResult.FAILED]
    for title, reason in _not_yet_ordered(order, failed, order.notes, by):
        follow_up = WorkOrder(
            exchanger=order.exchanger,
            title=title,
            trigger=Trigger.FAILED_CHECK,
            priority=Priority.HIGH,
            follows=order,
            due=order.completed_on + timedelta(days=_DAYS_TO_PUT_RIGHT),
            evidence={"reason": reason},
        )
        store_new(follow_up, by)
    if order.done_despite:
        _call_for_inspection(order, order.completed_on, by)


def _call_for_inspection(order: WorkOrder, day: date, by: User) -> None:
    reason = f"{phrase('{order} was done on {day} against a warning.', order=order, day=day)} {order.done_despite}"
    # No record from before the cleaning can stand for it.
    evidence = {"reason": reason, "url": order.get_absolute_url(), "last_inspected": str(day - timedelta(days=1))}
    due = day + timedelta(days=_DAYS_TO_INSPECT)
    earlier = order.follow_ups.filter(trigger=Trigger.UNSAFE_CLEANING)  # from before the cleaning was reopened
    if known := earlier.open().first():
        known.evidence, known.due, known.flag = evidence, known.due if known.original_due else due, ""
        known.save(update_fields=["evidence"])
        history.save(known, by, reason)
        renew_concerns(known)
    elif not earlier.filter(inspection__date__gte=day).exists():
        inspection = WorkOrder(
            exchanger=order.exchanger,
            title=phrase("Inspect for damage from the cleaning"),
            trigger=Trigger.UNSAFE_CLEANING,
            priority=Priority.HIGH,
            records=WorkOrder.Records.INSPECTION,
            follows=order,
            due=due,
            evidence=evidence,
        )
        # A retired exchanger may come back, with its damage.
        renew_concerns(store_new(inspection, by, even_if_retired=True))


def report_failed_checks(order: WorkOrder, failed: Iterable[str], notes: str, seen_on: date, *, by: User) -> None:
    """For those that are no part of a completion, which may never come or may say that they passed."""
    for title, reason in _not_yet_ordered(order, failed, notes, by):
        report_fault(
            order.exchanger,
            title=title,
            description=reason,
            priority=Priority.HIGH,
            seen_on=seen_on,
            follows=order,
            by=by,
        )


def _not_yet_ordered(order: WorkOrder, failed: Iterable[str], notes: str, by: User) -> Iterator[tuple[str, str]]:
    """The title and reason for each. One that has an open order is added to that as a comment."""
    if order.exchanger.status == Exchanger.Status.RETIRED:
        return
    others = order.exchanger.work_orders.open().exclude(pk=order.pk)
    for check in failed:
        title = Truncator(f"{phrase('Put right')}: {check}").chars(200)
        failure = phrase("The check “{check}” failed in {order}.", check=check, order=order)
        reason = f"{failure} {notes}".strip()
        # A daily round finds the same drip every day until it is mended.
        if known := others.filter(trigger__in=(Trigger.FAILED_CHECK, Trigger.FAULT), title=title).first():
            entries.add_comment(known, reason[:5000], by=by)
        else:
            yield title, reason
