"""Notice that a design pressure has been raised, since what was worked out for the old one may no longer do."""

from equipment.register.extensions import rerating_listeners
from equipment.register.models import Component, Exchanger

SAME_PRESSURE = 0.99  # allows for rounding in another unit
Pressures = dict[str, float]  # by side, or by a component's id
_SIDES = ("shell", "tube")


def note_revision(exchanger: Exchanger) -> None:
    """Against the last revision that gave a pressure. A part with no side could be on either."""
    earlier = exchanger.datasheets.exclude(pk=exchanger.current_datasheet_id or 0).order_by("-revision")
    for side in _SIDES:
        name = f"{side}_design_pressure"
        was = earlier.exclude(**{name: None}).values_list(name, flat=True).first()
        if was and _is_raised(was, getattr(exchanger.datasheet, name)):
            _tell(exchanger, list(exchanger.components.filter(side__in=[side, ""])), {side: was})


def note_edit(before: Component, after: Component) -> None:
    """An edit that gives a new minimum thickness too has seen to it."""
    sheet = after.exchanger.datasheet
    was = before.pressure_under(sheet)
    if was and before.t_min == after.t_min and _is_raised(was, after.pressure_under(sheet)):
        _tell(after.exchanger, [after], {str(after.pk): was})


def is_put_back(exchanger: Exchanger, earlier: Pressures) -> bool:
    sheet = exchanger.datasheet
    now = {str(part.pk): part.pressure_under(sheet) for part in exchanger.components.all()}
    now |= {side: getattr(sheet, f"{side}_design_pressure") for side in _SIDES}
    return all(now.get(key) and not _is_raised(was, now[key]) for key, was in earlier.items())


def _is_raised(was: float, now: float | None) -> bool:
    return now is not None and was < SAME_PRESSURE * now


def _tell(exchanger: Exchanger, parts: list[Component], earlier: Pressures) -> None:
    for listener in rerating_listeners:
        listener(exchanger, parts, earlier)
