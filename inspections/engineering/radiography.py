"""Suggested acceptance of a weld radiograph, by the full (UW-51) and spot (UW-52) rules."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

MM = 1e-3
PLANAR = ("crack", "incomplete-fusion", "incomplete-penetration")
MOST_DENSITY = 4.0
_ROUNDING = 1e-9


class Advice(StrEnum):
    ACCEPT = "accept"
    REVIEW = "review"
    RESHOOT = "reshoot"
    REJECT = "reject"


class Rule(StrEnum):
    PLANAR = "planar"
    TOO_LONG = "too_long"
    GROUP = "group"
    BORDERLINE = "borderline"
    ROUNDED = "rounded"
    DENSITY = "density"


@dataclass(frozen=True)
class Flaw:
    kind: str
    start: float  # along the weld
    length: float
    width: float | None = None
    in_line: bool = True  # with the others along the weld

    @property
    def is_elongated(self) -> bool:
        return self.width is None or self.length > 3 * self.width + _ROUNDING


@dataclass(frozen=True)
class Objection:
    rule: Rule
    flaws: tuple[int, ...] = ()  # their places in the list
    found: float = 0.0
    allowed: float = 0.0


def longest_allowed(thickness: float, spot: bool) -> float:
    """
    >>> [round(longest_allowed(t * MM, spot=False) / MM) for t in (19, 30, 80)]
    [6, 10, 19]
    """
    if spot:
        return min(max(2 * thickness / 3, 6 * MM), 19 * MM)
    return 6 * MM if thickness <= 19 * MM + _ROUNDING else min(thickness / 3, 19 * MM)


def least_density(is_gamma: bool) -> float:
    return 2.0 if is_gamma else 1.8


def objections(
    flaws: Sequence[Flaw], thickness: float, *, spot: bool, density: float | None = None, is_gamma: bool = False
) -> list[Objection]:
    """`density` is the film's; a digital image has none."""
    found, limit = [], longest_allowed(thickness, spot)
    for index, flaw in enumerate(flaws):
        if flaw.kind in PLANAR:
            found.append(Objection(Rule.PLANAR, (index,)))
        elif not flaw.is_elongated:
            found.append(Objection(Rule.ROUNDED, (index,)))
        elif flaw.length > limit + _ROUNDING:
            found.append(Objection(Rule.TOO_LONG, (index,), flaw.length, limit))
    if group := _aligned_group(flaws, thickness, spot):
        found.append(group)
    if density is not None and not least_density(is_gamma) <= density <= MOST_DENSITY:
        found.append(Objection(Rule.DENSITY, found=density, allowed=least_density(is_gamma)))
    return found


def advice(found: Sequence[Objection]) -> Advice:
    rules = {objection.rule for objection in found}
    if rules & {Rule.PLANAR, Rule.TOO_LONG, Rule.GROUP}:
        return Advice.REJECT
    return Advice.RESHOOT if Rule.DENSITY in rules else Advice.REVIEW if rules else Advice.ACCEPT


def _aligned_group(flaws: Sequence[Flaw], thickness: float, spot: bool) -> Objection | None:
    """Elongated flaws that total more than t within 12t (6t for a spot), and are not well spaced.

    The spot rule can also be read as rejecting either of the two alone, which is left to the interpreter.
    """
    window, borderline = (6 if spot else 12) * thickness, None
    line = sorted(
        (item for item in enumerate(flaws) if item[1].in_line and item[1].is_elongated and item[1].kind not in PLANAR),
        key=lambda item: item[1].start,
    )
    for first, (_, leader) in enumerate(line):
        end = leader.start + window
        group = [(index, flaw) for index, flaw in line[first:] if flaw.start < end]
        total = sum(min(flaw.length, end - flaw.start) for _, flaw in group)
        if len(group) < 2:
            continue
        longest = max(flaw.length for _, flaw in group)
        gap = min(later.start - (earlier.start + earlier.length) for (_, earlier), (_, later) in pairwise(group))
        well_spaced = gap >= 3 * longest - _ROUNDING if spot else gap > 6 * longest + _ROUNDING
        is_too_much, which = total > thickness + _ROUNDING, tuple(index for index, _ in group)
        if is_too_much and not well_spaced:
            return Objection(Rule.GROUP, which, total, thickness)
        if spot and (is_too_much or not well_spaced):
            borderline = borderline or Objection(Rule.BORDERLINE, which, total, thickness)
    return borderline
