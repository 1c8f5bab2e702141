"""A survey's result in a few statements: for lists, and for `hxcmms status`."""

import math
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from django.urls import reverse

from cmms.phrases import phrase
from equipment.register.extensions import Days, Statuses
from equipment.register.models import Exchanger
from inspections.engineering.corrosion import Life
from inspections.records.models import Concern
from inspections.records.models.concerns import Subjects, subject, worst_standing
from inspections.thickness.assessment import BASIS_WORDS, SIDE_WORDS, PointResult, SideRating, Survey, assess, survey_of
from inspections.thickness.models import Point
from inspections.thickness.wall_records import WallRecords

Level = Concern.Level
WALL_THICKNESS, EXTERNAL_VISUAL = phrase("Wall thickness"), phrase("External visual")
PRESSURE_RATING = phrase("Pressure rating")
LONGEST_STATED_LIFE = 99  # years
_MOST_NAMED = 4


def whole_tenths(years: float) -> float:
    """Rounded down, so that a life is never overstated."""
    return math.floor(years * 10 + 1e-6) / 10


def _named(results: list[PointResult]) -> str:
    names = ", ".join(f"{each.point} ({each.point.component})" for each in results[:_MOST_NAMED])
    more = len(results) - _MOST_NAMED
    return " and ".join([names, phrase("{count:d} more", count=more)]) if more > 0 else names


def _at_minimum(thin: list[PointResult]) -> str:
    said = [phrase("The wall is at or below its minimum at {points!s}. Inspect it now.", points=_named(thin))]
    if risen := [each for each in thin if each.life and each.life.thin_reading is not each.life.latest]:
        said.append(
            phrase(
                "The higher reading since then at {points!s} counts only once it is re-checked.", points=_named(risen)
            )
        )
    return " ".join(said)


def _next_inspection(due: date | None, first: PointResult, governing: PointResult, life: Life) -> str:
    values = {"due": due, "first": _named([first]), "point": _named([governing]), "outlook": _outlook(life)}
    message = (
        phrase("Next inspection {due}. {point!s} governs, and {outlook}.", **values)
        if first is governing
        else phrase("Next inspection {due}, for {first!s}. {point!s} governs, and {outlook}.", **values)
    )
    return f"{message} {phrase('Its last reading shows apparent growth.')}" if life.has_grown else message


def _outlook(life: Life) -> str:
    if not life.rate:
        return phrase("shows no loss")
    years, values = life.remaining or 0, {"day": life.latest.day, "basis": BASIS_WORDS[life.basis]}
    if years > LONGEST_STATED_LIFE:
        return phrase("has over 99 years of life from its reading of {day} at its {basis} rate", **values)
    return phrase(
        "has {years:.1f} years of life from its reading of {day} at its {basis} rate, which is until {end}",
        years=whole_tenths(years),
        end=life.reaches_minimum,
        **values,
    )


def _below_design(rating: SideRating) -> str:
    values = {"side": SIDE_WORDS[rating.side], "percent": rating.mawp / (rating.design_pressure or 1) * 100}
    if rating.is_set_by_nameplate:
        return phrase("The nameplate MAWP limits the {side} to {percent:.1f} % of its design pressure.", **values)
    return phrase(
        "Allowing for twice the loss expected by the next inspection, {point!s} limits "
        "the {side} to {percent:.1f} % of its design pressure.",
        point=_named([rating.limited_by]),
        **values,
    )


def _subjects(grade: str, results: Iterable[PointResult]) -> Subjects:
    """In grades, so that a projected alarm cannot stand in for a measured one."""
    found: Subjects = {}
    for each in results:
        life = each.life
        assert life is not None
        first_thin = next((reading for reading in life.used if reading.thickness <= (life.t_min or 0)), life.latest)
        found |= subject(grade, each.point.pk, each.point.component, each.point, first_thin.day)
    return found


def statements(survey: Survey, linked: bool = True) -> Iterator[Concern]:
    """Most serious first."""
    url = reverse("thickness:exchanger", args=[survey.exchanger.pk]) if linked else ""  # a link loads every view

    def concern(
        level: Level, message: str, about: list[PointResult], topic: str = WALL_THICKNESS, **more: Any
    ) -> Concern:
        provisional = any(each.is_provisional for each in about)
        return Concern(
            exchanger=survey.exchanger,
            topic=topic,
            level=level,
            message=message,
            provisional=provisional,
            url=url,
            **more,
        )

    thin = [each for each in survey.points if each.life and each.life.at_minimum]
    spent = [each for each in survey.points if each.standing == "alarm"]
    weak = [each for each in survey.points if each.limits_pressure]
    if thin:
        # It takes the place of what would be said of lesser damage.
        subjects = _subjects("thin", thin) | _subjects("spent", spent) | _subjects("worn", thin + weak)
        yield concern(Level.ALARM, _at_minimum(thin), thin, subjects=subjects)
    elif (first := survey.first_due) and (governing := survey.governing) and (life := governing.life):
        message = _next_inspection(survey.next_inspection, first, governing, life)
        due, end = survey.next_inspection, life.reaches_minimum
        subjects = _subjects("spent", [governing, *spent])
        yield concern(Level.SCHEDULED, message, [first, governing], subjects=subjects, due=due, alarm_from=end)
    for rating in survey.ratings:
        if rating.is_below_design and rating.limited_by not in thin:
            subjects = _subjects("worn", (each for each in weak if each.point.component.side == rating.side))
            yield concern(Level.WARNING, _below_design(rating), [rating.limited_by], PRESSURE_RATING, subjects=subjects)
    if parts := survey.under_their_side:
        message = phrase(
            "The design pressure of {parts!s} is below the datasheet's, so its minimum wall may be too low. "
            "Correct one, or clear the component's.",
            parts=", ".join(map(str, parts)),
        )
        yield concern(Level.WARNING, message, [], topic=PRESSURE_RATING)
    if doubtful := [each for each in survey.points if each.awaits_recheck]:
        message = phrase(
            "The last reading is too high to believe at {points!s}, and is not used until re-checked.",
            points=_named(doubtful),
        )
        yield concern(Level.WARNING, message, doubtful)
    if dropped := [each for each in survey.points if each.life and each.life.has_dropped and each not in thin]:
        message = phrase(
            "The wall has dropped sharply at {points!s}, too quickly to give a rate. Measure it again.",
            points=_named(dropped),
        )
        yield concern(Level.WARNING, message, dropped, subjects=_subjects("worn", dropped))
    if unclear := [each for each in survey.points if each.may_be_of_old_part]:
        message = phrase(
            "The reading on the day of replacement is too thin for the new part at {points!s}. Measure it again, or "
            "date the replacement after the old part's survey.",
            points=_named(unclear),
        )
        yield concern(Level.WARNING, message, unclear)
    if halved := [each for each in survey.points if each.is_half_gone]:
        yield concern(
            Level.WARNING, phrase("Half the wall or more is gone at {points!s}.", points=_named(halved)), halved
        )
    if unbounded := [each for each in survey.points if each.minimum.value is None]:
        yield concern(
            Level.NO_DATA, phrase("There is no minimum thickness for {points!s}.", points=_named(unbounded)), []
        )
    if unread := [each for each in survey.points if each.minimum.value and not each.life and not each.doubtful]:
        yield concern(Level.NO_DATA, phrase("There is no reading for {points!s}.", points=_named(unread)), [])
    if (visual := survey.next_external_visual) and visual != survey.next_inspection:
        message = phrase("Next external visual inspection {due}.", due=visual)
        yield concern(Level.SCHEDULED, message, [], topic=EXTERNAL_VISUAL, due=visual)


def said_on_the_day(survey: Survey) -> list[tuple[str, bool]]:
    """Each statement's words on the survey's day, and whether it is an alarm by then."""
    day = survey.day
    return [(each.message_on(day), each.standing_on(day) == "alarm") for each in statements(survey, linked=False)]


def concerns(exchanger: Exchanger) -> list[Concern]:
    if not Point.objects.filter(component__exchanger=exchanger).exists():
        return []
    survey = assess(exchanger, exchanger.site.today())
    return list(statements(survey)) if survey.has_readings else []


def status_values(days: Days) -> Statuses:
    surveys = map(survey_of, WallRecords.of_each(days))
    return {each.exchanger: _status(each) for each in surveys if each.has_readings}


def _status(survey: Survey) -> dict[str, Any]:
    day = survey.day
    governing, said = survey.governing, list(statements(survey, linked=False))
    life = governing.life if governing else None
    remaining = life.remaining if life else None
    return {
        "governing_point": governing and governing.point.name,
        "rate_mm_per_year": life.rate * 1000 if life else None,
        "remaining_life_years": None if remaining == math.inf else remaining,
        "next_inspection": survey.next_inspection,
        "state": worst_standing(said, day),
        "reason": " ".join(each.message_on(day) for each in said),
        "governing_component": governing and governing.point.component.name,
        "rate_basis": life.basis if life else None,
        "next_external_visual": survey.next_external_visual,
        "provisional": any(point.is_provisional for point in survey.points),
    }
