"""An unsafe cleaning stands against its exchanger for as long as the inspection after it is open."""

from collections.abc import Iterator
from datetime import date
from typing import cast

from django.db.models import Q
from django.urls import reverse_lazy

from cmms.phrases import phrase
from equipment.register.models import Exchanger
from inspections.records.concerns import results_changed
from inspections.records.models import Concern
from scheduling.orders.models import Trigger, WorkOrder


def awaited_inspections(exchanger: Exchanger, day: date) -> Iterator[Concern]:
    was_open = ~Q(completed_on__lte=day) & ~Q(cancelled_on__lte=day) & ~Q(follows__completed_on__gt=day)
    waiting = WorkOrder.objects.filter(was_open, exchanger=exchanger, trigger=Trigger.UNSAFE_CLEANING)
    for order in waiting.select_related("follows"):
        yield Concern(
            topic=phrase("Unsafe cleaning"),
            level=Concern.Level.WARNING,
            message=phrase("It has not been inspected since {order} was done against a warning.", order=order.follows),
            url=cast(str, reverse_lazy("orders:order", args=[order.pk])),
        )


def renew_concerns(order: WorkOrder) -> None:
    """For one that has just opened or ended. A failure's concern goes by its repair order too."""
    if order.trigger == Trigger.UNSAFE_CLEANING or order.failures.exists():
        results_changed(order.exchanger)
