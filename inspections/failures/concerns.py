"""A leak or a damaged wall stands against its exchanger until the record says how it was repaired."""

from collections.abc import Iterator
from datetime import date
from typing import cast

from django.urls import reverse_lazy

from cmms.phrases import phrase
from equipment.register.models import Exchanger
from inspections.records.models import Concern

# Those of the failure modes that mean that it does not hold its fluids.
OF_CONTAINMENT = {
    "ELP": phrase("No repair is recorded for the external leak of {day}."),
    "ELU": phrase("No repair is recorded for the external leak of {day}."),
    "INL": phrase("No repair is recorded for the internal leak of {day}."),
    "STD": phrase("No repair is recorded for the structural damage of {day}."),
}


def unrepaired(exchanger: Exchanger, day: date) -> Iterator[Concern]:
    failures = exchanger.failures.in_force().filter(mode__in=OF_CONTAINMENT, repair="", date__lte=day)
    for failure in failures.exclude(work_order__completed_on__lte=day):
        yield Concern(
            topic=phrase("Failure"),
            level=Concern.Level.WARNING,
            message=OF_CONTAINMENT[failure.mode].format(day=failure.date),
            url=cast(str, reverse_lazy("failures:failure", args=[failure.pk])),
        )
