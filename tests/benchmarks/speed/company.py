"""Grow the demo into a large company, by copying its exchangers with all that belongs to them."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from cmms.copying import copy_row
from equipment.fouling.models import Reading
from equipment.register.models import Exchanger
from inspections.thickness.models import ThicknessReading
from scheduling.orders.models import WorkOrder
from tests.benchmarks.speed.support import settle
from tests.copies import copy_exchangers
from tests.factories import load

EXCHANGERS, READINGS, THICKNESSES, ORDERS = 5_000, 10_000_000, 500_000, 100_000


def grow(scale):
    """The mix is that of the full size whatever the scale, which sets only the number of copies."""
    copies = -(-EXCHANGERS // Exchanger.objects.count())
    _add_surveys(THICKNESSES // copies - ThicknessReading.objects.count())
    closed = list(WorkOrder.objects.filter(status="closed"))
    with transaction.atomic():
        for number in range(ORDERS // copies + 1 - WorkOrder.objects.count()):
            order, earlier = closed[number % len(closed)], timedelta(days=730 * (1 + number // len(closed)))
            copy_row(order, due=order.due - earlier, completed_on=order.completed_on - earlier)
        older = list(Reading.objects.order_by("-time")[: READINGS // copies + 1 - Reading.objects.count()])
        for reading in older:
            reading.pk, reading.time = None, reading.time - timedelta(days=800)
        Reading.objects.bulk_create(older)
        copy_exchangers(max(round(copies * scale), 2) - 1)
    settle()


def _add_surveys(count):
    unseen = list(Exchanger.objects.active().filter(components=None))
    days = [timezone.localdate() - timedelta(days=700 * age + 30) for age in range(5)]
    rows = [
        f"{exchanger.tag},Shell,P-{point},{day},{9 + 0.1 * age:.1f},10,5"
        for exchanger in unseen
        for point in range(count // (len(unseen) * len(days)) + 1)
        for age, day in enumerate(days)
    ]
    load("thickness", "\n".join(["tag,component,point,date,thickness [mm],nominal [mm],t_min [mm]", *rows]))
