"""Where each inspection method, and each kind of result, registers itself."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

from cmms.language import Words
from equipment.register.models import Exchanger

if TYPE_CHECKING:
    from reportlab.platypus import Flowable

    from cmms.pages.actions import Request
    from inspections.records.models import Concern, Inspection


class Results:
    """One kind of result that a record can hold, such as thickness readings."""

    key: str
    template: str
    # Where a new record goes first, given its id.
    entry_url_name: str

    def exist(self, inspection: "Inspection") -> bool:
        raise NotImplementedError

    def context(self, request: "Request", inspection: "Inspection") -> dict[str, Any]:
        raise NotImplementedError

    def report(self, inspection: "Inspection", units: str) -> list["Flowable"]:
        raise NotImplementedError

    def copy(self, source: "Inspection", correction: "Inspection") -> None:
        raise NotImplementedError

    def places(self, inspection: "Inspection", day: date) -> Iterable[object]:
        """What it examined that is still there on that day. A later record replaces it by examining them all."""
        raise NotImplementedError

    def warnings(self, inspection: "Inspection") -> list[str]:
        return []

    def check(self, inspection: "Inspection") -> None:
        """Raise `ValidationError` if the record may not be submitted as it is."""


@dataclass(frozen=True)
class Method:
    key: str
    label: Words
    group: Words
    results: tuple[Results, ...]
    needs_instrument: bool = True

    @property
    def holds(self) -> set[str]:
        return {each.key for each in self.results}


METHODS: dict[str, Method] = {}
# Each says what is wrong or due at an exchanger, from the records that count.
concern_sources: list[Callable[[Exchanger], Iterable["Concern"]]] = []
# The same up to a given day, for all but thickness surveys and tube tests, which have a status of their own.
defect_sources: list[Callable[[Exchanger, date], Iterable["Concern"]]] = []
# Told first, for what else has to follow those records.
result_listeners: list[Callable[[Exchanger], None]] = []


def register(*methods: Method) -> None:
    METHODS.update({method.key: method for method in methods})


def choices() -> list[tuple[Words, list[tuple[str, Words]]]]:
    groups: dict[Words, list[tuple[str, Words]]] = {}
    for method in METHODS.values():
        groups.setdefault(method.group, []).append((method.key, method.label))
    return list(groups.items())
