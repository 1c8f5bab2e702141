"""Put plans back where they stood before an order was completed."""

from datetime import date

from cmms.accounts.models import User
from scheduling.orders.models import WorkOrder
from scheduling.orders.reopening import withdraw
from scheduling.plans.models import Occurrence, Plan


def take_back_dates(order: WorkOrder, done_on: date, by: User) -> None:
    for each in order.occurrences.filter(is_undone=False).select_related("plan"):
        later = _counted_from(each, order, done_on)
        # Once work on a later date has begun, the plan rests on that.
        if not any(one.order and not one.order.cancelled_on and one.order.has_begun for one in later):
            for one in later:
                _drop(one, order, by)
    _give_back_undone(order, by)


def _counted_from(occurrence: Occurrence, order: WorkOrder, done_on: date) -> list[Occurrence]:
    """The dates that the plan would not have reached without the completion."""
    plan = occurrence.plan
    is_floating = plan.basis == Plan.Basis.FLOATING
    since = occurrence.due or (order.due if is_floating else done_on)
    later = list(plan.occurrences.filter(due__gt=since).exclude(order=order).select_related("order"))
    anchor = next((each.anchor for each in later if each.order), None)
    return later if is_floating or anchor == max(done_on, plan.last_done or done_on) else []


def _drop(occurrence: Occurrence, reopened: WorkOrder, by: User) -> None:
    if occurrence.booked_from:
        Occurrence.objects.filter(pk=occurrence.pk).update(due=None, anchor=None)
        return
    if occurrence.order and occurrence.order.is_open and not occurrence.is_absorbed:
        withdraw(occurrence.order, reopened, by)
    occurrence.delete()


def _give_back_undone(order: WorkOrder, by: User) -> None:
    """A pass may have given such a date a new order. It keeps that only if the work has begun or been cancelled."""
    for pk, was_absorbed in (order.footprint or {}).get("undone", ()):
        each = Occurrence.objects.filter(pk=pk).select_related("order").first()
        if each and each.order and each.order != order and each.order.is_open and not each.order.has_begun:
            withdraw(each.order, order, by)
            each.order, each.is_absorbed = order, was_absorbed
            each.save()
    order.occurrences.update(is_undone=False)
    dated = order.occurrences.exclude(due=None).values("plan")
    order.occurrences.filter(due=None, booked_from=None, plan__in=dated).delete()
