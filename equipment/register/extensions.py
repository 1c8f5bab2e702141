"""Where higher apps add themselves to an exchanger, from their `registrations` modules."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from cmms.registry import Panel
from equipment.register.models import Exchanger


@dataclass(frozen=True)
class Tab:
    label: str
    url_name: str  # takes the exchanger's id
    order: int


@dataclass(frozen=True)
class StatusPart:
    """One key of `hxcmms status --json`, and the same in a line of words."""

    key: str
    values: Callable[[Exchanger, date], dict[str, Any] | None]
    words: Callable[[dict[str, Any]], str]


@dataclass(frozen=True)
class ListColumn:
    name: str
    column: Any
    select_related: str


tabs: list[Tab] = []
overview_panels: list[Panel] = []
list_columns: list[ListColumn] = []
status_parts: list[StatusPart] = []
change_listeners: list[Callable[[list[Exchanger]], None]] = []


def inputs_changed(exchangers: Iterable[Exchanger]) -> None:
    """Call this in the transaction that changes anything that an assessment is worked out from."""
    changed = list(exchangers)
    for listener in change_listeners:
        listener(changed)
