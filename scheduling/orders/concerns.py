"""An unsafe cleaning stands against its exchanger until an inspector approves the record after it, or waives that."""

from collections.abc import Iterator
from datetime import date
from typing import cast

from django.urls import reverse_lazy

from cmms.phrases import phrase
from equipment.register.models import Exchanger
from inspections.records.concerns import results_changed
from inspections.records.models import Concern
from scheduling.orders.models import Trigger, WorkOrder


def awaited_inspections(exchanger: Exchanger, day: date) -> Iterator[Concern]:
    called_for = WorkOrder.objects.filter(exchanger=exchanger, trigger=Trigger.UNSAFE_CLEANING)
    for order in called_for.exclude(cancelled_on__lte=day).select_related("follows", "inspection"):
        if date.fromisoformat(order.evidence["last_inspected"]) >= day:
            continue
        named = exchanger.inspections.counting(day).filter(serial=order.inspection.serial) if order.inspection else []
        if any(each.approved_at for each in named):
            continue
        words = (
            phrase("The inspection after {order}, which was done against a warning, is not yet approved.")
            if named
            else phrase("It has not been inspected since {order} was done against a warning.")
        )
        yield Concern(
            topic=phrase("Unsafe cleaning"),
            level=Concern.Level.WARNING,
            message=words.format(order=order.follows),
            url=cast(str, reverse_lazy("orders:order", args=[order.pk])),
        )


def renew_concerns(order: WorkOrder) -> None:
    """For one that has just opened or ended. A failure's concern goes by its repair order too."""
    if order.trigger == Trigger.UNSAFE_CLEANING or order.failures.exists():
        results_changed(order.exchanger)
