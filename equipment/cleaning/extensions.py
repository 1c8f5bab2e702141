"""How the app that tracks performance says what a cleaning achieved."""

from collections.abc import Callable
from datetime import date

from equipment.engineering.fouling.verdict import Recovery
from equipment.register.models import Exchanger

recovery_sources: list[Callable[[Exchanger], dict[date, Recovery]]] = []


def recoveries_of(exchanger: Exchanger) -> dict[date, Recovery]:
    return {day: recovery for source in recovery_sources for day, recovery in source(exchanger).items()}
