"""Book hours, spares, photos and comments against an order, and keep its cost in step."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from cmms import history
from cmms.accounts.models import User
from cmms.attachments.services import save_photo
from cmms.language import say
from cmms.phrases import phrase
from equipment.register.services import refuse_future
from scheduling.orders.models import Comment, Labour, OrderPhoto, OrderSpare, Trigger, WorkOrder, WorkSettings
from scheduling.orders.permissions import COMPLETE_WORK, REPORT_FAULTS
from scheduling.orders.workflow import fetch_for_change, refusal_in_status
from scheduling.spares.models import Spare
from scheduling.spares.services import move_stock

COST_FIELDS = ["other_cost", "downtime_hours"]


def _fetch_for_entry(order: WorkOrder, by: User) -> WorkOrder:
    order = fetch_for_change(order, COMPLETE_WORK, by)
    if not order.takes_entries:
        raise refusal_in_status(order, _("{order} is {status}, so its hours, spares and cost are final."))
    return order


def add_up_cost(order: WorkOrder) -> None:
    labour = list(order.labour.all())
    order.hours_worked = sum(each.hours for each in labour)
    costs = [order.other_cost, *(each.cost for each in labour), *(each.cost for each in order.spares.all())]
    known = [cost for cost in costs if cost is not None]
    order.cost = sum(known) if known else None
    if (order.cost or 0) >= 10**12:
        raise ValidationError(say("That would make the order's cost too large to be right."))
    order.save(update_fields=["cost", "hours_worked"])


@transaction.atomic
def book_labour(order: WorkOrder, values: Mapping[str, Any], *, by: User) -> WorkOrder:
    order = _fetch_for_entry(order, by)
    refuse_future(order.exchanger, values["date"])
    entry = Labour(order=order, **values)
    if entry.rate is None:
        entry.rate = WorkSettings.of(order.exchanger.site).labour_rate
    history.save(entry, by, phrase("Booked hours"), on=order)
    add_up_cost(order)
    return order


@transaction.atomic
def remove_labour(entry: Labour, *, by: User) -> WorkOrder:
    order = _fetch_for_entry(entry.order, by)
    summary = phrase("Took back {hours:g} h by {who!s} on {day}", hours=entry.hours, who=entry.who, day=entry.date)
    history.record(order, by, summary, {})
    entry.delete()
    add_up_cost(order)
    return order


@transaction.atomic
def set_spare(
    order: WorkOrder, *, spare: Spare, needed: int | None = None, used: int | None = None, by: User
) -> WorkOrder:
    """Say how many the job needs or has used, in all. A change in the second moves the stock."""
    order = _fetch_for_entry(order, by)
    if spare.site_id != order.exchanger.site_id:
        raise ValidationError({"spare": say("{spare} is in another site's store.", spare=spare)})
    # The template's placeholder for this kind gives way to the real part.
    line = order.spares.filter(spare=spare).first() or order.spares.filter(unlisted__istartswith=spare.kind).first()
    line = line or OrderSpare(order=order)
    line.spare, line.unlisted, line.needed = spare, "", line.needed if needed is None else needed
    if used is not None and used != line.used:
        if used > line.used:
            summary = phrase("Used {count:d} on {order}", count=used - line.used, order=order)
        else:
            summary = phrase("Returned {count:d} on {order}", count=line.used - used, order=order)
        spare = move_stock(spare, line.used - used, summary, by=by)
        line.unit_cost, line.used = line.unit_cost if line.used else spare.unit_cost, used
    history.save(line, by, phrase("Booked {code} {name!s}", code=spare.code, name=spare.name), on=order)
    add_up_cost(order)
    return order


@transaction.atomic
def set_costs(order: WorkOrder, values: Mapping[str, Any], *, by: User) -> WorkOrder:
    order = _fetch_for_entry(order, by)
    history.assign(order, values)
    history.save(order, by, phrase("Changed the cost or downtime"))
    add_up_cost(order)
    return order


def may_remark(order: WorkOrder, user: User) -> bool:
    """Someone who can only read may still add to a fault that they reported."""
    return COMPLETE_WORK.allows(user) or (order.trigger == Trigger.FAULT and order.raised_by_id == user.pk)


def require_remarks(order: WorkOrder, by: User) -> None:
    (REPORT_FAULTS if may_remark(order, by) else COMPLETE_WORK).require(by, order.exchanger.site)


@transaction.atomic
def add_comment(order: WorkOrder, text: str, *, by: User) -> Comment:
    require_remarks(order, by)
    comment = Comment(order=order, text=text, author=by)
    comment.full_clean()
    comment.save()
    return comment


@transaction.atomic
def add_photo(order: WorkOrder, name: str, content: bytes, caption: str = "", *, by: User) -> OrderPhoto:
    require_remarks(order, by)
    return save_photo(OrderPhoto(order=order, caption=caption), name, content, on=order, by=by)
