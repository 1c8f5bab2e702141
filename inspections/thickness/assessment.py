"""What an exchanger's thickness readings mean on a given day."""

import hashlib
import math
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from cmms.language import say
from cmms.phrases import phrase
from equipment.register.models import Component, Datasheet, Exchanger, Replacement
from equipment.register.rerating import SAME_PRESSURE
from inspections.engineering import general_loss, walls
from inspections.engineering.corrosion import (
    MILL_TOLERANCE,
    YEAR,
    Basis,
    Life,
    Measurement,
    Rules,
    life_of,
    sift,
    since_renewal,
    years_after,
)
from inspections.records.models import Inspection
from inspections.records.models.concerns import STANDINGS, standing_by_date
from inspections.thickness.minimum import Minimum, minimum_of
from inspections.thickness.models import Point, ThicknessReading
from inspections.thickness.wall_records import WallRecords

_NOT_SCREENED = (Component.Kind.NOZZLE, Component.Kind.FLANGE, Component.Kind.TUBE)


@dataclass(frozen=True)
class PointResult:
    point: Point
    day: date
    minimum: Minimum
    nominal: float | None
    replacement: Replacement | None
    readings: list[ThicknessReading]  # all of them, including those of parts since replaced
    doubtful: list[Measurement]
    life: Life | None
    nameplate: float | None

    @property
    def awaits_recheck(self) -> bool:
        return bool(self.doubtful) and (self.life is None or self.doubtful[-1].day > self.life.latest.day)

    @property
    def is_half_gone(self) -> bool:
        """With no minimum to judge it by, this is all that can be said."""
        if self.life is None or self.life.t_min is not None:
            return False
        return self.life.latest.thickness <= max(self.nominal or 0, self.life.used[0].thickness) / 2

    @property
    def may_be_of_old_part(self) -> bool:
        """It was measured on the day of its replacement, and is too thin to be new."""
        new, life = self.replacement, self.life
        if not (new and life and life.latest.day == new.date):
            return False
        return life.latest.thickness < (1 - MILL_TOLERANCE) * new.nominal

    @property
    def is_provisional(self) -> bool:
        days = {each.day for each in self.life.used} if self.life else set()
        return any(reading.inspection.is_provisional and reading.inspection.date in days for reading in self.readings)

    @property
    def remaining(self) -> float | None:
        return self.life.remaining if self.life else None

    @property
    def standing(self) -> str:
        life = self.life
        if life and life.reaches_minimum and life.reaches_minimum <= self.day:
            return "alarm"
        by_date = standing_by_date(life.next_inspection, self.day) if life and life.next_inspection else "no_data"
        doubts = self.awaits_recheck, self.is_half_gone, self.limits_pressure, self.may_be_of_old_part
        is_in_doubt = any(doubts) or (life and life.has_dropped)
        return "warning" if is_in_doubt and by_date != "overdue" else by_date

    @property
    def standing_label(self) -> str:
        if self.standing == "alarm":
            return say("At minimum") if self.life and self.life.at_minimum else say("Life used up")
        if self.standing == "warning" and (self.awaits_recheck or self.limits_pressure):
            return say("Re-check") if self.awaits_recheck else say("Limits pressure")
        return str(STANDINGS[self.standing])

    @property
    def future_loss(self) -> float | None:
        """By the next inspection."""
        return self.life.rate * self.life.interval if self.life and self.life.interval is not None else None

    @property
    def mawp(self) -> float | None:
        # Where the formulas do not give t_min, they would not give a true MAWP either.
        if not (self.life and self.minimum.wall and self.minimum.computed) or self.future_loss is None:
            return None
        return walls.in_service_mawp(self.minimum.wall, self.life.latest.thickness, self.future_loss, self.nameplate)

    @property
    def limits_pressure(self) -> bool:
        """The wall itself, and not a lower nameplate, holds the MAWP under the design pressure."""
        if self.mawp is None or not self.minimum.pressure:
            return False
        return self.mawp < min(self.minimum.pressure, self.nameplate or math.inf) * (1 - 1e-9)


@dataclass(frozen=True)
class ComponentResult:
    component: Component
    minimum: Minimum
    points: list[PointResult]

    @cached_property
    def screening(self) -> general_loss.Screening | None:
        """Over the component's latest survey. It is advice only, and lifts no alarm."""
        measured = [each for each in self.points if each.life and each.minimum.value and each.nominal]
        if self.component.kind in _NOT_SCREENED or not measured:
            return None
        day = max(each.life.latest.day for each in measured if each.life)
        surveyed = [each for each in measured if each.life and each.life.latest.day == day]
        values = [reading.thickness for each in surveyed for reading in each.readings if reading.inspection.date == day]
        if not values:
            return None
        fastest = max(each.life.rate for each in surveyed if each.life)
        # A point at its minimum has no interval left, which must not read as no future loss.
        years = max(min(each.life.interval or 0 for each in surveyed if each.life), 2.0)
        t_min, nominal = (
            max(values)
            for values in zip(*((each.minimum.value or 0, each.nominal or 0) for each in surveyed), strict=True)
        )
        return general_loss.screen(values, fastest * years, t_min, nominal)


@dataclass(frozen=True)
class SideRating:
    side: str
    mawp: float
    limited_by: PointResult
    design_pressure: float | None
    factor: float
    stress_ratio: float
    not_rated: list[str]
    in_alarm: list[PointResult]  # while there are any, the figures cannot be relied on

    @property
    def hydrotest(self) -> float:
        return self.factor * self.mawp * self.stress_ratio

    @property
    def pneumatic(self) -> float:
        return walls.PNEUMATIC_FACTOR * self.mawp * self.stress_ratio

    @property
    def is_set_by_nameplate(self) -> bool:
        return self.mawp >= (self.limited_by.nameplate or math.inf)

    @property
    def is_below_design(self) -> bool:
        return self.design_pressure is not None and self.mawp < self.design_pressure * (1 - 1e-9)


@dataclass(frozen=True)
class Survey:
    exchanger: Exchanger
    day: date
    rules: Rules
    components: list[ComponentResult]
    last_external_visual: date | None

    @cached_property
    def points(self) -> list[PointResult]:
        return [point for component in self.components for point in component.points]

    @property
    def has_readings(self) -> bool:
        return any(point.readings for point in self.points)

    @cached_property
    def governing(self) -> PointResult | None:
        """The point that reaches its minimum first. Where none has a date, the one losing most."""

        def order(result: PointResult) -> tuple[bool, bool, float, float, float]:
            life = result.life
            assert life is not None
            ends = life.latest.day.toordinal() + YEAR * (math.inf if life.remaining is None else life.remaining)
            margin = life.latest.thickness - (life.t_min or 0)
            return (
                not life.at_minimum,
                life.t_min is None,
                0 if life.at_minimum else ends,
                margin if life.t_min else 0,
                -life.rate,
            )

        return min((each for each in self.points if each.life), key=order, default=None)

    @cached_property
    def first_due(self) -> PointResult | None:
        """Usually the governing point, but one that the last survey missed can fall due before it."""
        dated = [each for each in self.points if each.life and each.life.next_inspection]
        return min(
            dated, key=lambda each: (each.life and each.life.next_inspection, each is not self.governing), default=None
        )

    @property
    def next_inspection(self) -> date | None:
        return self.first_due.life.next_inspection if self.first_due and self.first_due.life else None

    @property
    def next_external_visual(self) -> date | None:
        """From the last such record, or from the last survey where there is none."""
        if not (self.first_due and self.first_due.life and self.next_inspection):
            return None
        since = self.last_external_visual or self.first_due.life.latest.day
        return min(self.next_inspection, years_after(since, self.rules.longest_visual_interval))

    @cached_property
    def ratings(self) -> list[SideRating]:
        return [rating for side in SIDE_WORDS if (rating := self._rating(side))]

    def _rating(self, side: str) -> SideRating | None:
        parts = [each for each in self.components if each.component.side == side]
        rated = [point for part in parts for point in part.points if point.mawp is not None]
        if not rated:
            return None
        weakest = min(rated, key=lambda point: point.mawp or 0)
        ratios = [
            (part.component.test_stress or 0) / (part.component.stress or 1) or 1.0
            for part in parts
            if part.minimum.computed
        ]
        # A part with no side could be on this one.
        sideless = [each for each in self.components if not each.component.side]
        unrated = [part for part in parts if all(point.mawp is None for point in part.points)] + sideless
        return SideRating(
            side=side,
            mawp=weakest.mawp or 0,
            limited_by=weakest,
            design_pressure=weakest.minimum.pressure,
            factor=walls.hydrotest_factor(self.exchanger.datasheet.year_built),
            stress_ratio=min(ratios),
            not_rated=[str(part.component) for part in unrated],
            in_alarm=[point for part in parts + sideless for point in part.points if point.standing == "alarm"],
        )

    @property
    def under_their_side(self) -> list[Component]:
        """Those judged at a design pressure of their own that is below the datasheet's, as after a re-rating."""

        def is_under(part: Component) -> bool:
            of_side = getattr(self.exchanger.datasheet, f"{part.side}_design_pressure", None)
            return bool(part.design_pressure and of_side and part.design_pressure < SAME_PRESSURE * of_side)

        # Tubes may be designed for the difference between the sides.
        judged = (each.component for each in self.components if each.points and each.minimum.computed)
        return [part for part in judged if part.kind != Component.Kind.TUBE and is_under(part)]

    def of_point(self, point: Point) -> PointResult | None:
        return next((each for each in self.points if each.point.pk == point.pk), None)


def assess(
    exchanger: Exchanger, day: date, including: Inspection | None = None, excluding: Inspection | None = None
) -> Survey:
    """From the records that count up to `day`, plus `including`, and less every revision of `excluding`."""
    return survey_of(WallRecords.of_each({exchanger: day}, including, excluding)[0])


def survey_of(records: WallRecords) -> Survey:
    sheet, rules, day, components = records.exchanger.datasheet, records.rules, records.day, []
    for part, points in records.points.items():
        minimum, new = minimum_of(part, sheet), records.replacements.get(part)
        results = [_point_result(each, taken, minimum, new, sheet, rules, day) for each, taken in points.items()]
        components.append(ComponentResult(part, minimum, results))
    visuals = [each.date for each in records.inspections if each.method == "external-visual"]
    return Survey(records.exchanger, day, rules, components, max(visuals, default=None))


def digest_of(used: list[Measurement]) -> str:
    words = " ".join(f"{each.day} {each.thickness:.6f}" for each in used)
    return hashlib.sha256(words.encode()).hexdigest()[:16]


def _point_result(
    point: Point,
    readings: list[ThicknessReading],
    minimum: Minimum,
    replacement: Replacement | None,
    sheet: Datasheet,
    rules: Rules,
    day: date,
) -> PointResult:
    component = point.component
    if point.t_min:
        minimum = replace(minimum, value=point.t_min, is_entered=True)
    nominal = replacement.nominal if replacement else point.nominal or component.nominal
    # With only the year known, its last day gives the highest rate.
    built = date(sheet.year_built, 12, 31) if sheet.year_built else None
    installed = replacement.date if replacement else component.installed_on or built
    as_installed = Measurement(installed, nominal) if installed and nominal else None

    measured = [Measurement(each.inspection.date, each.thickness, each.rechecked) for each in readings]
    if replacement:
        measured = since_renewal(measured, Measurement(replacement.date, replacement.nominal))
    used, doubtful = sift(measured, nominal, rules)
    if not used and replacement and as_installed:
        used = [as_installed]
    life = None
    if used:
        holds = point.override_for == used[-1].day and point.override_basis in ("", digest_of(used))
        override = point.rate_override_m_per_year if holds else None
        life = life_of(used, minimum.value, rules, as_installed, component.assumed_rate_m_per_year, override)
    nameplate = getattr(sheet, f"{component.side}_mawp", None) or minimum.pressure
    return PointResult(point, day, minimum, nominal, replacement, readings, doubtful, life, nameplate)


SIDE_WORDS = {"shell": phrase("shell side"), "tube": phrase("tube side")}
# Each describes a rate.
BASIS_WORDS = {
    Basis.LONG_TERM: phrase("long-term"),
    Basis.SHORT_TERM: phrase("short-term"),
    Basis.NOMINAL: phrase("nominal-based"),
    Basis.ASSUMED: phrase("assumed"),
    Basis.OVERRIDE: phrase("overridden"),
}
