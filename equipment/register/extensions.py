"""Where higher apps add themselves to an exchanger, from their `registrations` modules."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from cmms.grouping import batches
from cmms.language import Words
from cmms.registry import Panel
from equipment.register.models import Component, Exchanger

Days = Mapping[Exchanger, date]
Statuses = dict[Exchanger, dict[str, Any]]  # without those of which there is nothing to say
_AT_ONCE = 50


@dataclass(frozen=True)
class Tab:
    label: Words
    url_name: str  # takes the exchanger's id
    order: int


@dataclass(frozen=True)
class StatusPart:
    """One key of `hxcmms status --json`, and the same in a line of words."""

    key: str
    values: Callable[[Days], Statuses]
    words: Callable[[dict[str, Any]], str]


@dataclass(frozen=True)
class ListColumn:
    name: str
    column: Any
    prepare: Callable[[Any], Any]  # fetches what the column needs along with the exchangers


tabs: list[Tab] = []
overview_panels: list[Panel] = []
list_columns: list[ListColumn] = []
status_parts: list[StatusPart] = []
thermal_listeners: list[Callable[[list[Exchanger]], None]] = []
build_listeners: list[Callable[[list[Exchanger], bool], None]] = []
# Told ahead of those, with the parts whose design pressure has been raised, and what it was.
rerating_listeners: list[Callable[[Exchanger, list[Component], dict[str, float]], None]] = []
# Each gives an exchanger's integrity alarms, as phrases.
alarm_sources: list[Callable[[Exchanger], list[str]]] = []
# Each gives the tubes that its records name from a date on, which a layout must keep.
tube_users: list[Callable[[Exchanger, date], set[tuple[int, int]]]] = []


def status_of(exchanger: Exchanger, as_of: date | None = None) -> dict[str, Any]:
    return next(status_of_each([exchanger], as_of))


def status_of_each(exchangers: Sequence[Exchanger], as_of: date | None = None) -> Iterator[dict[str, Any]]:
    for batch in batches(exchangers, _AT_ONCE):
        days = {each: as_of or each.site.today() for each in batch}
        parts = {part.key: part.values(days) for part in status_parts}
        for each in batch:
            yield {"tag": each.tag, "site": each.site.name, **{key: found.get(each) for key, found in parts.items()}}


def inputs_changed(
    exchangers: Iterable[Exchanger], *, thermal: bool = True, build: bool = True, vouched: bool = False
) -> None:
    """Call this in the transaction that changes anything that an assessment is worked out from.

    `thermal` is for what heat transfer depends on, and `build` for what integrity does. Unless the change is `vouched`
    for, an integrity alarm that it ends is referred to an inspector.
    """
    changed = list(exchangers)
    for listener in thermal_listeners * thermal:
        listener(changed)
    for build_listener in build_listeners * build:
        build_listener(changed, vouched)


def design_changed(exchanger: Exchanger, *, thermal: bool = True) -> None:
    """`inputs_changed`, for an edit of the datasheet or of the pressure parts, which nobody vouches for."""
    inputs_changed([exchanger], thermal=thermal)
