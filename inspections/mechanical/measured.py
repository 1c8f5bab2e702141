"""A part's measured wall, and whether that is enough."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from django.utils.translation import pgettext

from cmms.language import say
from cmms.units import quantities as q
from equipment.calculations.registry import Case, Input
from equipment.calculations.results import Figure, Status, Verdict
from equipment.register.models import Component
from equipment.register.models.components import plausible_stress, plausible_wall
from inspections.engineering.corrosion import SHORT_INTERVAL, Life, Measurement, years_after
from inspections.mechanical.models import MeasuredPart
from inspections.thickness.assessment import PointResult, assess

_LONGEST_LIFE = 100  # years; beyond it a date means nothing


@dataclass(frozen=True)
class Wall:
    components: list[Component]
    points: list[PointResult]

    @property
    def lives(self) -> list[tuple[PointResult, Life]]:
        # A new part's nominal thickness stands in for a reading elsewhere, but it is not one.
        return [
            (point, point.life)
            for point in self.points
            if point.life and any(reading.inspection.date == point.life.latest.day for reading in point.readings)
        ]

    @property
    def thinnest(self) -> tuple[PointResult, Measurement] | None:
        readings = [(point, _standing_reading(life)) for point, life in self.lives]
        return min(readings, key=lambda each: each[1].thickness, default=None)

    @property
    def unjudged(self) -> list[str]:
        """Points and components that could be thinner than any reading shows."""
        read = {point.point.pk for point, _ in self.lives if not point.awaits_recheck}
        with_points = {point.point.component_id for point in self.points}
        return [
            *(str(point.point) for point in self.points if point.point.pk not in read),
            *(str(part) for part in self.components if part.pk not in with_points),
        ]

    def overdue(self, today: date) -> list[str]:
        """A part with no t_min has no inspection date, and is held to the site's longest interval."""
        return [
            str(point.point)
            for point, life in self.lives
            if (life.next_inspection or years_after(life.latest.day, life.rules.longest_interval)) < today
        ]

    def reaches(self, thickness: float) -> date | None:
        """When the first point is down to this, at its governing rate."""
        years = [
            (life.latest.day, (_standing_reading(life).thickness - thickness) / life.rate)
            for _, life in self.lives
            if life.rate > 0
        ]
        return min((years_after(day, max(left, 0)) for day, left in years if left < _LONGEST_LIFE), default=None)

    def extra_survey(self, thickness: float) -> date | None:
        """By the same rules as if this were its minimum, where that comes before a point's own next inspection."""
        days = [(replace(life, t_min=thickness).next_inspection, life.next_inspection) for _, life in self.lives]
        return min((day for day, usual in days if day and day < (usual or date.max)), default=None)

    def least(self, name: str) -> float | None:
        """Of a field of the components, if all have it."""
        values = [getattr(part, name) for part in self.components]
        return min(values) if values and all(values) else None

    def inputs(self, group: str) -> list[Input]:
        thickness, hint = None, say("None is on record. Add the component with its points, and survey them.")
        if thinnest := self.thinnest:
            point, reading = thinnest
            thickness = reading.thickness
            hint = (
                say("The thinnest: {point}, on {day} (provisional).", point=point.point, day=reading.day)
                if point.is_provisional
                else say("The thinnest: {point}, on {day}.", point=point.point, day=reading.day)
            )
        stress, of_part = self.least("stress"), say("The component's, at the design temperature.")
        return [
            Input(
                "thickness",
                say("Measured thickness"),
                q.SHORT_LENGTH,
                thickness,
                validators=[plausible_wall],
                hint=hint,
                group=group,
            ),
            Input(
                "stress",
                say("Allowable stress S"),
                q.STRESS,
                stress,
                validators=[plausible_stress],
                hint=of_part,
                group=group,
            ),
        ]


def _standing_reading(life: Life) -> Measurement:
    """A wall cannot grow, so a later, thicker reading replaces a thinner one only if it was re-checked."""
    since = max((index for index, each in enumerate(life.used) if each.rechecked), default=0)
    return min(reversed(life.used[since:]), key=lambda each: each.thickness)


def wall_of(details: MeasuredPart, is_part: Callable[[Component], bool]) -> Wall:
    exchanger = details.exchanger
    chosen = [
        each
        for each in assess(exchanger, exchanger.site.today()).components
        if (each.component.pk == details.component_id if details.component_id else is_part(each.component))
    ]
    return Wall([each.component for each in chosen], [point for each in chosen for point in each.points])


def judge(
    case: Case, subject: str, wall: Wall, required: float, doubts: Sequence[str] = ()
) -> tuple[Verdict, list[Figure]]:
    """The verdict on `case["thickness"]`, and the figures that head the result. `doubts` qualify a pass."""
    thickness, today = case["thickness"], case.exchanger.site.today()
    is_measured = wall.thinnest is not None and math.isclose(thickness, wall.thinnest[1].thickness)
    reached, extra = wall.reaches(required) if is_measured else None, wall.extra_survey(required)
    figures = [
        Figure(
            "thickness",
            pgettext("thickness", "Measured") if is_measured else pgettext("thickness", "Entered"),
            thickness,
            q.SHORT_LENGTH,
        ),
        Figure("required", pgettext("thickness", "Required"), required, q.SHORT_LENGTH),
        Figure("margin", say("Margin"), thickness - required, q.SHORT_LENGTH),
        Figure("reaches_required", say("Down to that by"), reached),
        Figure("extra_survey", say("Extra survey by"), min(reached, extra) if reached and extra else None),
    ]

    def verdict(label: str, status: Status, remark: str = "") -> tuple[Verdict, list[Figure]]:
        has, needs = (case.show(value, q.SHORT_LENGTH) for value in (thickness, required))
        reason = say("It has {has} and needs {needs}.", has=has, needs=needs)
        words = " ".join(filter(None, [reason, remark, *doubts]))
        return Verdict(subject, label, status, words, has_doubtful_input=bool(doubts)), figures

    if thickness < required:
        return verdict(say("Too thin"), "alarm")
    if not is_measured:
        remark = say("That thickness is not a recorded measurement.")
        if wall.thinnest and (least := wall.thinnest[1].thickness) < thickness:
            remark += " " + say("The record has only {least}.", least=case.show(least, q.SHORT_LENGTH))
        return verdict(say("Adequate as entered"), "warning", remark)
    if reached and reached <= today:
        return verdict(
            say("Margin used up"),
            "alarm",
            say("At its corrosion rate it was down to that on {reached}. Measure it.", reached=reached),
        )
    if at_minimum := [str(point.point) for point in wall.points if point.standing == "alarm"]:
        return verdict(
            say("At its minimum"),
            "alarm",
            say("But {at_minimum} is down to the part's minimum thickness.", at_minimum=_listed(at_minimum)),
        )
    if wall.unjudged:
        return verdict(
            pgettext("thickness", "Incomplete"),
            "no_data",
            say("There is no usable reading of {unjudged}.", unjudged=_listed(wall.unjudged)),
        )
    if overdue := wall.overdue(today):
        return verdict(
            say("Survey overdue"),
            "no_data",
            say("The last reading of {overdue} is too old to judge by.", overdue=_listed(overdue)),
        )
    next_looks = [life.next_inspection for _, life in wall.lives if life.next_inspection]
    if reached and reached <= max(years_after(today, SHORT_INTERVAL), min(next_looks, default=today)):
        return verdict(
            say("Little margin"),
            "warning",
            say("It will be down to that by {reached}. Measure it well before.", reached=reached),
        )
    remarks = [say("The readings are provisional.")] if any(point.is_provisional for point in wall.points) else []
    if dropped := _listed(str(point.point) for point, life in wall.lives if life.has_dropped):
        remarks.insert(
            0, say("The wall fell suddenly at {dropped}, which its corrosion rate does not show.", dropped=dropped)
        )
    return verdict(say("Adequate"), "warning" if doubts or dropped else "ok", " ".join(remarks))


def _listed(names: Iterable[str]) -> str:
    return ", ".join(sorted(names))
