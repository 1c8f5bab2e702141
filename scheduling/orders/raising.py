"""Make a new order from its job template. Everything that raises one comes through here."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from functools import cache, cached_property, partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F

from cmms import history
from cmms.accounts.models import Role, Site, User
from cmms.grouping import records_by
from cmms.language import say
from cmms.phrases import phrase
from cmms.text import name_key
from equipment.register.models import Exchanger
from equipment.register.services import locked
from scheduling.notices.models import Notice
from scheduling.orders.job_templates import template_named
from scheduling.orders.models import OrderSpare, Priority, Trigger, WorkOrder
from scheduling.orders.models.jobs import lines_of
from scheduling.orders.news import tell
from scheduling.orders.permissions import PLAN_WORK, REPORT_FAULTS
from scheduling.spares.models import Spare

REQUEST_FIELDS = ["title", "description", "template", "source", "priority", "due", "hours", "estimated_cost"]
_DAYS_TO_MEND = {Priority.URGENT: 0, Priority.HIGH: 7, Priority.NORMAL: 30, Priority.LOW: 90}


def unanswered(checks: list[str]) -> list[dict[str, str]]:
    return [{"check": check, "result": ""} for check in dict.fromkeys(checks)]


class Supplies:
    """A site's job templates and spares, each read once for all the orders that are drafted together."""

    def __init__(self, site: Site, exchangers: Sequence[Exchanger]) -> None:
        self._exchangers = exchangers
        self.template_named = cache(partial(template_named, site))
        self.numbered = cache(lambda code: list(site.spares.filter(code__iexact=code)))

    def fitting(self, exchanger: Exchanger, kind: str) -> list[Spare]:
        return [each for each in self._fitting[exchanger.pk] if each.kind == kind]

    @cached_property
    def _fitting(self) -> dict[int, list[Spare]]:
        spares = Spare.objects.filter(fits__in=self._exchangers).annotate(fitted_id=F("fits"))
        return records_by(spares, "fitted_id")


def fill_from_template(order: WorkOrder, supplies: Supplies | None = None) -> list[OrderSpare]:
    """Give an order what its template says and it does not, and list the spares for it. Nothing is saved."""
    if not order.template:
        return []
    supplies = supplies or Supplies(order.exchanger.site, [order.exchanger])
    template = supplies.template_named(order.template)
    order.template = template.code
    for name in order.JOB_FIELDS:
        setattr(order, name, getattr(order, name) or getattr(template, name))
    order.checklist = unanswered([*lines_of(template.checklist), *(item["check"] for item in order.checklist)])
    return _spares_for(order, supplies)


def _spares_for(order: WorkOrder, supplies: Supplies) -> list[OrderSpare]:
    lines: dict[Spare | str, int] = {}
    for quantity, part in supplies.template_named(order.template).wanted_spares:
        if (kind := name_key(part).removesuffix("s")) in Spare.Kind.values:
            found = supplies.fitting(order.exchanger, kind)
            if kind == Spare.Kind.PLUG:
                quantity *= max(len(order.evidence.get("tubes", ())), 1)
        else:
            found = supplies.numbered(part)
        parts: list[Spare | str] = [*found] or [part]
        for each in parts:
            lines[each] = lines.get(each, 0) + quantity
    return [
        OrderSpare(unlisted=each, needed=needed) if isinstance(each, str) else OrderSpare(spare=each, needed=needed)
        for each, needed in lines.items()
    ]


def size_plugs(order: WorkOrder) -> None:
    """For when the list of tubes on a stored order has changed."""
    for wanted in _spares_for(order, Supplies(order.exchanger.site, [order.exchanger])):
        order.spares.filter(spare=wanted.spare, unlisted=wanted.unlisted).update(needed=wanted.needed)


@transaction.atomic
def raise_order(order: WorkOrder, *, by: User) -> WorkOrder:
    """Store a new order. It needs an exchanger, a title and a due date."""
    PLAN_WORK.require(by, order.exchanger.site)
    return store_new(order, by)


def store_new(order: WorkOrder, by: User, *, announce: bool = True, even_if_retired: bool = False) -> WorkOrder:
    """For services that have checked a permission of their own."""
    exchanger = order.exchanger = locked(order.exchanger)
    if exchanger.status == Exchanger.Status.RETIRED and not even_if_retired:
        raise ValidationError(say("{exchanger} is retired.", exchanger=exchanger))
    if order.key and (existing := exchanger.work_orders.open().filter(key=order.key).first()):
        raise ValidationError(
            say("{exchanger} already has the open order {existing} for this.", exchanger=exchanger, existing=existing)
        )
    order.raised_by, spares = by, fill_from_template(order)
    order.predicted_priority = order.priority
    history.save(order, by, phrase("Raised the order"))
    for line in spares:
        line.order = order
    OrderSpare.objects.bulk_create(spares)
    if not announce:
        return order
    if order.trigger != Trigger.PLAN:
        history.record(exchanger, by, phrase("Raised work order {order}", order=order), {})
    reason = order.evidence.get("reason") or order.description
    is_alarm = order.priority == Priority.URGENT
    due = phrase("Due {due}.", due=order.due)
    tell(order, Notice.Kind.ORDER_RAISED, f"{due} {reason}", by, roles=[Role.PLANNER], is_alarm=is_alarm)
    return order


def request_order(exchanger: Exchanger, values: Mapping[str, Any], *, by: User) -> WorkOrder:
    return raise_order(WorkOrder(exchanger=exchanger, **values), by=by)


@transaction.atomic
def report_fault(
    exchanger: Exchanger,
    *,
    title: str,
    description: str = "",
    priority: int = Priority.NORMAL,
    seen_on: date | None = None,
    follows: WorkOrder | None = None,
    by: User,
) -> WorkOrder:
    """Open to every role. It is only a request, which a planner has to approve."""
    REPORT_FAULTS.require(by, exchanger.site)
    due = (seen_on or exchanger.site.today()) + timedelta(days=_DAYS_TO_MEND[Priority(priority)])
    order = WorkOrder(
        exchanger=exchanger,
        title=title,
        description=description,
        priority=priority,
        due=due,
        trigger=Trigger.FAULT,
        follows=follows,
    )
    return store_new(order, by)
