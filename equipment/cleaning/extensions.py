"""How the app that tracks performance says what a cleaning achieved."""

from collections.abc import Callable, Sequence
from datetime import date

from equipment.engineering.fouling.verdict import Recovery
from equipment.register.models import Exchanger

Recoveries = dict[Exchanger, dict[date, Recovery]]
recovery_sources: list[Callable[[Sequence[Exchanger]], Recoveries]] = []


def recoveries_of(exchangers: Sequence[Exchanger]) -> Recoveries:
    found = [source(exchangers) for source in recovery_sources]
    return {each: {day: one for known in found for day, one in known[each].items()} for each in exchangers}
