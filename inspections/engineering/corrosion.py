"""Corrosion rates, remaining life and the next inspection of one point. Rates are in metres a year."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import StrEnum

YEAR = 365.25
# With no measured rate, or a short life, the next look is at most this many years away.
SHORT_INTERVAL = 2.0
# Fittings can be well over their nominal wall, but not by this much.
MOST_OVER_NOMINAL = 1.5
SUDDEN_LOSS = 0.10
MILL_TOLERANCE = 0.125  # the most that new pipe may be under its nominal wall
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Rules:
    longest_interval: float = 10.0  # years
    longest_visual_interval: float = 5.0
    least_months_for_a_rate: int = 6
    recheck_growth: float = 0.10
    assumed_rate: float = 0.125e-3

    def far_enough_apart(self, first: date, second: date) -> bool:
        months = 12 * (second.year - first.year) + second.month - first.month - (second.day < first.day)
        return second > first and months >= self.least_months_for_a_rate


@dataclass(frozen=True)
class Measurement:
    day: date
    thickness: float
    rechecked: bool = False


@dataclass(frozen=True)
class Rate:
    earlier: Measurement
    later: Measurement

    @property
    def years(self) -> float:
        return (self.later.day - self.earlier.day).days / YEAR

    @property
    def value(self) -> float:
        """Apparent growth is zero loss."""
        return max(self.earlier.thickness - self.later.thickness, 0.0) / self.years


class Basis(StrEnum):
    LONG_TERM = "long_term"
    SHORT_TERM = "short_term"
    NOMINAL = "nominal"
    ASSUMED = "assumed"
    OVERRIDE = "override"


@dataclass(frozen=True)
class Life:
    """What a point's readings say. Without t_min there is a rate, but no life and no date."""

    used: list[Measurement]
    rate: float
    basis: Basis
    t_min: float | None
    rules: Rules
    rates: dict[Basis, Rate] = field(default_factory=dict)

    @property
    def latest(self) -> Measurement:
        return self.used[-1]

    @property
    def has_grown(self) -> bool:
        return len(self.used) > 1 and self.latest.thickness > self.used[-2].thickness + _ROUNDING

    @property
    def thin_reading(self) -> Measurement | None:
        """The last at or below t_min. A wall cannot grow, so only a re-checked reading above it sets it aside."""
        for reading in reversed(self.used):
            if self.t_min is not None and reading.thickness <= self.t_min + _ROUNDING:
                return reading
            if reading.rechecked:
                break
        return None

    @property
    def at_minimum(self) -> bool:
        return self.thin_reading is not None

    @property
    def has_dropped(self) -> bool:
        """A large loss between readings too close for a rate, which the rate therefore misses or dilutes."""
        close = [each for each in self.used if not self.rules.far_enough_apart(each.day, self.latest.day)]
        return self.latest.thickness < (1 - SUDDEN_LOSS) * max(each.thickness for each in close)

    @property
    def remaining(self) -> float | None:
        """Years from the latest reading; infinite where nothing is being lost."""
        if self.t_min is None:
            return None
        if self.at_minimum:
            return 0.0
        return (self.latest.thickness - self.t_min) / self.rate if self.rate > 0 else math.inf

    @property
    def interval(self) -> float | None:
        """Years from the latest reading to the next inspection."""
        if (life := self.remaining) is None:
            return None
        longest = min(self.rules.longest_interval, SHORT_INTERVAL if self.basis is Basis.ASSUMED else math.inf)
        return min(life / 2 if life >= 2 * SHORT_INTERVAL else min(life, SHORT_INTERVAL), longest)

    @property
    def next_inspection(self) -> date | None:
        return None if self.interval is None else years_after(self.latest.day, self.interval)

    @property
    def reaches_minimum(self) -> date | None:
        life = self.remaining
        return years_after(self.latest.day, life) if life is not None and life < 1000 else None


def years_after(day: date, years: float) -> date:
    """Rounded down to a whole day, so that it is never late."""
    return day + timedelta(days=math.floor(years * YEAR + 1e-6))


def since_renewal(readings: Sequence[Measurement], new: Measurement) -> list[Measurement]:
    """Those that count for a part that was installed as `new`.

    One of that very day may be of the old part, and as a baseline it would hide the new one's loss. So one under
    nominal counts only until there is a later reading.
    """
    has_later = any(each.day > new.day for each in readings)
    least = new.thickness - _ROUNDING if has_later else 0
    return [each for each in readings if each.day > new.day or (each.day == new.day and each.thickness >= least)]


def sift(
    readings: Sequence[Measurement], nominal: float | None, rules: Rules
) -> tuple[list[Measurement], list[Measurement]]:
    """Each date's least reading, in order: those to use, and those that await a re-check.

    A wall cannot grow, so a reading far above the last is not allowed to lengthen its life.
    """
    least: dict[date, Measurement] = {}
    for reading in sorted(readings, key=lambda each: (each.day, each.thickness, not each.rechecked)):
        least.setdefault(reading.day, reading)
    used: list[Measurement] = []
    doubtful: list[Measurement] = []
    for reading in least.values():
        most = used[-1].thickness * (1 + rules.recheck_growth) if used else (nominal or math.inf) * MOST_OVER_NOMINAL
        (used if reading.rechecked or reading.thickness <= most + _ROUNDING else doubtful).append(reading)
    return used, doubtful


def life_of(
    used: list[Measurement],
    t_min: float | None,
    rules: Rules,
    as_installed: Measurement | None = None,
    assumed_rate: float | None = None,
    override: float | None = None,
) -> Life:
    """`used` is from `sift`, and is not empty."""
    latest = used[-1]
    earlier = [each for each in used if rules.far_enough_apart(each.day, latest.day)]
    rates = {}
    if earlier:
        rates = {Basis.LONG_TERM: Rate(earlier[0], latest), Basis.SHORT_TERM: Rate(earlier[-1], latest)}
    elif as_installed and rules.far_enough_apart(as_installed.day, latest.day):
        rates = {Basis.NOMINAL: Rate(as_installed, latest)}
    if override is not None:
        return Life(used, override, Basis.OVERRIDE, t_min, rules, rates)
    # Plate is often thicker than nominal, so a wall still above it does not show that nothing is lost.
    if not rates or (Basis.NOMINAL in rates and not rates[Basis.NOMINAL].value):
        return Life(used, assumed_rate or rules.assumed_rate, Basis.ASSUMED, t_min, rules, rates)
    basis = max(rates, key=lambda each: rates[each].value)
    return Life(used, rates[basis].value, basis, t_min, rules, rates)
