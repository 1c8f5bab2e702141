"""Notice that a design pressure has been raised, since what was worked out for the old one may no longer do."""

from equipment.register.extensions import rerating_listeners
from equipment.register.models import Component, Exchanger

SAME_PRESSURE = 0.99  # allows for rounding in another unit


def note_revision(exchanger: Exchanger) -> None:
    """Against the last revision that gave a pressure. A part with no side could be on either."""
    earlier = exchanger.datasheets.exclude(pk=exchanger.current_datasheet_id or 0).order_by("-revision")
    for side in ("shell", "tube"):
        name = f"{side}_design_pressure"
        was = earlier.exclude(**{name: None}).values_list(name, flat=True).first()
        if _is_raised(was, getattr(exchanger.datasheet, name)):
            _tell(exchanger, list(exchanger.components.filter(side__in=[side, ""])))


def note_edit(before: Component, after: Component) -> None:
    """An edit that gives a new minimum thickness too has seen to it."""
    sheet = after.exchanger.datasheet
    if before.t_min == after.t_min and _is_raised(before.pressure_under(sheet), after.pressure_under(sheet)):
        _tell(after.exchanger, [after])


def _is_raised(was: float | None, now: float | None) -> bool:
    return was is not None and now is not None and was < SAME_PRESSURE * now


def _tell(exchanger: Exchanger, parts: list[Component]) -> None:
    for listener in rerating_listeners:
        listener(exchanger, parts)
