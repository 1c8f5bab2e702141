"""The mean temperature difference F·LMTD, on arrays. Impossible temperatures give NaN."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from equipment.engineering.arrays import Floats, Mask, floats, only, rows_of
from equipment.engineering.effectiveness import (
    Arrangement,
    Pattern,
    counterflow,
    counterflow_ntu,
    stage_effectiveness,
)

# A stream that changes this little beside the other is isothermal, and the pattern stops mattering.
_ISOTHERMAL_RATIO = 1e-4
_UNCORRECTED = (Pattern.COUNTERFLOW, Pattern.PARALLEL)
_NUDGE = 1e-3  # K


@dataclass(frozen=True)
class Terminals:
    """The four temperatures, and the differences that both F and its slopes are made from."""

    hot_in: Floats
    hot_out: Floats
    cold_in: Floats
    cold_out: Floats

    @cached_property
    def changes(self) -> tuple[Floats, Floats]:
        """The hot stream's fall, and the cold one's rise."""
        return self.hot_in - self.hot_out, self.cold_out - self.cold_in

    @cached_property
    def both_change(self) -> Mask:
        fall, rise = self.changes
        return (fall > _ISOTHERMAL_RATIO * rise) & (rise > _ISOTHERMAL_RATIO * fall)

    @cached_property
    def changes_squared(self) -> Floats:
        fall, rise = self.changes
        return fall * fall + rise * rise

    @cached_property
    def sum_of_ends(self) -> Floats:
        return self.hot_in + self.hot_out - self.cold_in - self.cold_out


def log_mean(first: ArrayLike, second: ArrayLike) -> Floats:
    """(ΔT₁ − ΔT₂) / ln(ΔT₁/ΔT₂) of two end differences in K, both of which must be positive.

    >>> log_mean([13, 10, -1], [5, 10, 4]).round(4)
    array([ 8.3725, 10.    ,     nan])
    """
    a, b = floats(first), floats(second)
    with np.errstate(all="ignore"):
        # Written so, the ratio's rounding cancels where the two are close, without the far slower log1p.
        ratio = a / b
        mean = b * (ratio - 1) / np.log(ratio)
    if (are_equal := ratio == 1).any():
        np.copyto(mean, a, where=are_equal)
    return only((a > 0) & (b > 0), mean)


def lmtd(arrangement: Arrangement, hot_in: Floats, hot_out: Floats, cold_in: Floats, cold_out: Floats) -> Floats:
    """The parallel-flow LMTD for parallel flow, and the counterflow LMTD for everything else."""
    if arrangement.pattern is Pattern.PARALLEL:
        return log_mean(hot_in - cold_in, hot_out - cold_out)
    return log_mean(hot_in - cold_out, hot_out - cold_in)


def correction_factor(
    arrangement: Arrangement, hot_in: Floats, hot_out: Floats, cold_in: Floats, cold_out: Floats
) -> Floats:
    """F = NTU in counterflow / NTU in this arrangement, for the same four temperatures.

    NaN where no exchanger of this arrangement, however large, could give them.
    """
    return lmtd_and_f(arrangement, Terminals(hot_in, hot_out, cold_in, cold_out))[1]


@np.errstate(all="ignore")
def lmtd_and_f(arrangement: Arrangement, terminals: Terminals) -> tuple[Floats, Floats]:
    mean = lmtd(arrangement, terminals.hot_in, terminals.hot_out, terminals.cold_in, terminals.cold_out)
    feasible = np.isfinite(mean)
    if arrangement.pattern in _UNCORRECTED:
        return mean, np.where(feasible, 1.0, np.nan)
    needs_f = feasible & terminals.both_change
    if _is_one_e_shell(arrangement):
        ends, root = terminals.sum_of_ends, np.sqrt(terminals.changes_squared)
        found = log_mean(ends + root, ends - root) / (2 * mean)
        found[found > 1] = 1
        return mean, found if needs_f.all() else np.where(needs_f, found, np.where(feasible, 1.0, np.nan))
    (fall, rise), span = terminals.changes, terminals.hot_in - terminals.cold_in
    rows, factor = rows_of(needs_f), np.where(feasible, 1.0, np.nan)
    r = rise[rows] / fall[rows]
    # Equal stages in series share one F, so a single stage is solved.
    ideal = counterflow_ntu(r, fall[rows] / span[rows]) / arrangement.in_series
    p = counterflow(r, ideal)
    actual = _tema_e_ntu(r, p) if arrangement.pattern is Pattern.TEMA_E else _solve_ntu(arrangement, r, p, ideal)
    factor[rows] = only(np.isfinite(actual), np.minimum(ideal / actual, 1.0))
    return mean, factor


@np.errstate(all="ignore")
def sensitivities(arrangement: Arrangement, terminals: Terminals, mean: Floats) -> tuple[Floats, Floats, Floats]:
    """The slopes of ln(F·LMTD) against S, the hot stream's fall and the cold one's rise. NaN unless both change.

    `mean` is F·LMTD. In counterflow, parallel flow and one E shell it is D / ln((S + D)/(S − D)), where S is the sum
    of the end differences, and D is the difference, the sum or the hypotenuse of the streams' changes.
    """
    (fall, rise), ends = terminals.changes, terminals.sum_of_ends
    if _is_one_e_shell(arrangement) or arrangement.pattern in _UNCORRECTED:
        cross = {Pattern.COUNTERFLOW: -1, Pattern.PARALLEL: 1}.get(arrangement.pattern)
        of_fall, of_rise = (fall + cross * rise, rise + cross * fall) if cross else (fall, rise)
        d_squared = of_fall * of_fall if cross else terminals.changes_squared
        by_ends = 2 * mean / (ends * ends - d_squared)
        by_d = (1 - ends * by_ends) / d_squared
        if (is_balanced := d_squared < 1e-10).any():
            by_d[is_balanced] = 0
        by_fall, by_rise = by_d * of_fall, by_d * of_rise
    else:
        half = _NUDGE / 2
        by_fall, by_rise = (
            (np.multiply(*lmtd_and_f(arrangement, moved)) / mean - 1) / _NUDGE
            for moved in (
                replace(terminals, hot_in=terminals.hot_in + half, hot_out=terminals.hot_out - half),
                replace(terminals, cold_in=terminals.cold_in - half, cold_out=terminals.cold_out + half),
            )
        )
        # To scale every difference is to scale the mean, which gives the third slope from the other two.
        by_ends = (1 - fall * by_fall - rise * by_rise) / ends
    return only(terminals.both_change, by_ends), by_fall, by_rise


def _is_one_e_shell(arrangement: Arrangement) -> bool:
    return arrangement.pattern is Pattern.TEMA_E and arrangement.in_series == 1


def _tema_e_ntu(r: Floats, p: Floats) -> Floats:
    root = np.sqrt(1 + r * r)
    return 2 / root * np.arctanh(root / (2 / p - 1 - r))


def _solve_ntu(arrangement: Arrangement, r: Floats, p: Floats, start: Floats) -> Floats:
    """Newton's method from the counterflow NTU, which is always too small.

    P is concave in NTU, so the steps climb to the first root. That matters for J shells and mixed
    crossflow, whose P peaks and has a second, unphysical root beyond.
    """
    solution = np.full_like(p, np.nan)
    rows, ntu = np.arange(len(p)), start
    for _ in range(50):
        if not len(rows):
            break
        here = stage_effectiveness(arrangement, r[rows], ntu)
        slope = (stage_effectiveness(arrangement, r[rows], ntu * 1.0001) - here) / (ntu * 0.0001)
        step = (p[rows] - here) / slope
        ntu = ntu + step
        climbing = (slope > 0) & (ntu > 0) & (ntu < 20 * start[rows])
        settled = climbing & (np.abs(step) < 1e-7 * ntu)
        solution[rows[settled]] = ntu[settled]
        rows, ntu = rows[climbing & ~settled], ntu[climbing & ~settled]
    return solution
