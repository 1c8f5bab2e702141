"""The mean temperature difference F·LMTD, on arrays. Impossible temperatures give NaN."""

import numpy as np
from numpy.typing import ArrayLike

from equipment.engineering.arrays import Floats, floats
from equipment.engineering.effectiveness import (
    Arrangement,
    Pattern,
    counterflow,
    counterflow_ntu,
    stage_effectiveness,
)

# A stream that changes this little beside the other is isothermal, and the pattern stops mattering.
_ISOTHERMAL_RATIO = 1e-4


def log_mean(first: ArrayLike, second: ArrayLike) -> Floats:
    """(ΔT₁ − ΔT₂) / ln(ΔT₁/ΔT₂) of two end differences in K, both of which must be positive.

    >>> log_mean([13, 10, -1], [5, 10, 4]).round(4)
    array([ 8.3725, 10.    ,     nan])
    """
    a, b = floats(first), floats(second)
    with np.errstate(all="ignore"):
        mean = np.where(a == b, a, (a - b) / np.log1p((a - b) / b))
    return np.where((a > 0) & (b > 0), mean, np.nan)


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
    feasible = np.isfinite(lmtd(arrangement, hot_in, hot_out, cold_in, cold_out))
    factor = np.where(feasible, 1.0, np.nan)
    if arrangement.pattern in (Pattern.COUNTERFLOW, Pattern.PARALLEL):
        return factor
    fall, rise = hot_in - hot_out, cold_out - cold_in
    rows = feasible & (np.minimum(fall, rise) > _ISOTHERMAL_RATIO * np.abs(np.maximum(fall, rise)))
    with np.errstate(all="ignore"):
        r = rise[rows] / fall[rows]
        # Equal stages in series share one F, so a single stage is solved.
        ideal = counterflow_ntu(r, fall[rows] / (hot_in - cold_in)[rows]) / arrangement.in_series
        p = counterflow(r, ideal)
        actual = _tema_e_ntu(r, p) if arrangement.pattern is Pattern.TEMA_E else _solve_ntu(arrangement, r, p, ideal)
        factor[rows] = np.where(np.isfinite(actual), np.minimum(ideal / actual, 1.0), np.nan)
    return factor


def _tema_e_ntu(r: Floats, p: Floats) -> Floats:
    root = np.hypot(1, r)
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
