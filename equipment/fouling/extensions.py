"""Where the app that knows what a cleaning costs adds itself to the tracker."""

from collections.abc import Callable, Mapping
from datetime import date

from cmms.registry import Panel
from equipment.engineering.economics.timing import Terms
from equipment.register.models import Exchanger

# Each is given exchangers with their days, and leaves out those whose terms it does not know.
terms_sources: list[Callable[[Mapping[Exchanger, date]], Mapping[Exchanger, Terms]]] = []
tab_panels: list[Panel] = []  # their subject is the assessment


def terms_of(days: Mapping[Exchanger, date]) -> dict[Exchanger, Terms]:
    return {exchanger: terms for source in terms_sources for exchanger, terms in source(days).items()}
