"""A minimum thickness that was typed in does not follow the design pressure, as a computed one does."""

from cmms.phrases import phrase
from equipment.register.models import Component, Exchanger
from equipment.register.rerating import Pressures
from inspections.records.referrals import refer
from inspections.thickness.minimum import minimum_of
from inspections.thickness.summary import PRESSURE_RATING


def refer_entered_minimums(exchanger: Exchanger, parts: list[Component], earlier: Pressures) -> None:
    if unchecked := [part for part in parts if _is_unchecked(part, exchanger)]:
        message = phrase(
            "The design pressure has been raised since the minimum thickness of {parts!s} was entered. "
            "An inspector must confirm or correct it.",
            parts=", ".join(map(str, unchecked)),
        )
        refer(exchanger, PRESSURE_RATING, message, earlier)


def _is_unchecked(part: Component, exchanger: Exchanger) -> bool:
    """Where the formulas apply, the MAWP shows a minimum that is too low."""
    is_entered = any(point.t_min or part.t_min for point in part.points.filter(retired_because=""))
    return is_entered and not minimum_of(part, exchanger.datasheet).computed
