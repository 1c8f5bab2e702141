"""A minimum thickness that was typed in does not follow the design pressure, as a computed one does."""

from cmms.phrases import phrase
from equipment.register.models import Datasheet, Exchanger
from inspections.records.referrals import refer
from inspections.thickness.assessment import SAME_PRESSURE, SIDE_WORDS
from inspections.thickness.minimum import minimum_of
from inspections.thickness.models import Point
from inspections.thickness.summary import PRESSURE_RATING


def refer_entered_minimums(exchanger: Exchanger, before: Datasheet) -> None:
    for side, words in SIDE_WORDS.items():
        was, now = (getattr(sheet, f"{side}_design_pressure") for sheet in (before, exchanger.datasheet))
        if was is not None and now is not None and was < SAME_PRESSURE * now and _has_unchecked(exchanger, side):
            message = phrase(
                "The design pressure of the {side} has been raised since its minimum thicknesses were entered. "
                "An inspector must confirm or correct them.",
                side=words,
            )
            refer(exchanger, PRESSURE_RATING, message)


def _has_unchecked(exchanger: Exchanger, side: str) -> bool:
    """Where the formulas apply, the MAWP shows a minimum that is too low. A part with no side could be on this one."""
    points = Point.objects.filter(component__exchanger=exchanger, component__side__in=[side, ""], retired_because="")
    return any(
        (point.t_min or point.component.t_min) and not minimum_of(point.component, exchanger.datasheet).computed
        for point in points.select_related("component")
    )
