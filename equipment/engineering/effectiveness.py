"""Temperature effectiveness of each flow arrangement, on arrays.

For a stream 1, P = its temperature change / the inlet difference, R = C1/C2 and NTU = UA/C1.
The relations are the P–NTU method's standard ones, and the tests compare each with `ht`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from equipment.engineering.arrays import Floats, floats

Relation = Callable[[Floats, Floats], Floats]


class Pattern(StrEnum):
    COUNTERFLOW = "counterflow"
    PARALLEL = "parallel"
    CROSSFLOW = "crossflow"
    CROSSFLOW_HOT_MIXED = "crossflow-hot-mixed"
    CROSSFLOW_COLD_MIXED = "crossflow-cold-mixed"
    CROSSFLOW_MIXED = "crossflow-mixed"
    TEMA_E = "tema-e"
    TEMA_G = "tema-g"
    TEMA_H = "tema-h"
    TEMA_J = "tema-j"
    PLATE = "plate"


@dataclass(frozen=True)
class Arrangement:
    """`in_series` equal stages of one pattern, joined in overall counterflow."""

    pattern: Pattern = Pattern.COUNTERFLOW
    in_series: int = 1
    tube_passes: int = 2
    hot_in_shell: bool = True
    plate_passes: tuple[int, int] = (1, 1)  # hot, cold


def effectiveness(arrangement: Arrangement, r: ArrayLike, ntu: ArrayLike) -> Floats:
    """P of the hot stream, for R = C_hot/C_cold > 0 and NTU = UA/C_hot > 0.

    >>> effectiveness(Arrangement(), r=1.0, ntu=3.0)
    array([0.75])
    """
    ratio, units = np.broadcast_arrays(floats(r), floats(ntu))
    stages = arrangement.in_series
    with np.errstate(all="ignore"):
        p = stage_effectiveness(arrangement, ratio, units / stages if stages > 1 else units)
        if stages == 1:
            return p
        # A stage that is complete to rounding has no finite counterflow NTU.
        p = np.minimum(p, np.minimum(1, 1 / ratio) * (1 - 1e-15))
        return counterflow(ratio, stages * counterflow_ntu(ratio, p))


def stage_effectiveness(arrangement: Arrangement, r: Floats, ntu: Floats) -> Floats:
    """P of the hot stream in one stage."""
    pattern = arrangement.pattern
    if pattern is Pattern.PLATE:
        return _plate(r, ntu, *arrangement.plate_passes)
    if pattern in _SPLIT_SHELLS:
        relation, passes = _SPLIT_SHELLS[pattern], arrangement.tube_passes
        if arrangement.hot_in_shell:
            return relation(_off_poles(r), ntu, passes)
        return relation(_off_poles(1 / r), ntu * r, passes) / r
    return _RELATIONS[pattern](r, ntu)


def counterflow(r: Floats, ntu: Floats) -> Floats:
    """P = (1 − e^(−NTU(1−R))) / (1 − R·e^(−NTU(1−R))), in a form that holds at R = 1."""
    return 1 / (1 / _decay(1 - r, ntu) + r)


def counterflow_ntu(r: Floats, p: Floats) -> Floats:
    """The inverse of `counterflow`."""
    odds = p / (1 - p)
    z = (1 - r) * odds
    return odds * np.where(z == 0, 1.0, np.log1p(z) / z)


def _decay(rate: Floats, x: Floats) -> Floats:
    """(1 − e^(−rate·x)) / rate, which tends to x as the rate tends to zero."""
    decayed, is_still = -np.expm1(-rate * x) / rate, rate == 0
    return np.where(is_still, x, decayed) if np.any(is_still) else decayed


def _off_poles(r: Floats) -> Floats:
    """The split-shell relations are 0/0 at R = 2 and R = 4, though smooth through both."""
    return np.where((np.abs(r - 2) < 1e-7) | (np.abs(r - 4) < 1e-7), r + 2e-7, r)


def _parallel(r: Floats, ntu: Floats) -> Floats:
    return _decay(1 + r, ntu)


def _crossflow_unmixed(r: Floats, ntu: Floats) -> Floats:
    """The exact series: Σ Pr[Poisson(NTU) > n]·Pr[Poisson(R·NTU) > n] / (R·NTU)."""
    other = r * ntu
    smaller = np.minimum(ntu, other)
    reach = min(float(smaller[np.isfinite(smaller)].max(initial=0.0)), 300.0)
    term, other_term = np.exp(-ntu), np.exp(-other)
    tail, other_tail = -np.expm1(-ntu), -np.expm1(-other)
    total = tail * other_tail
    for n in range(1, int(reach + 8 * math.sqrt(reach)) + 10):
        term, other_term = term * ntu / n, other_term * other / n
        tail, other_tail = tail - term, other_tail - other_term
        total = total + tail * other_tail
    return np.where(smaller <= 300, total / other, np.nan)


def _crossflow_first_mixed(r: Floats, ntu: Floats) -> Floats:
    return -np.expm1(-_decay(r, ntu))


def _crossflow_second_mixed(r: Floats, ntu: Floats) -> Floats:
    return _decay(r, -np.expm1(-ntu))


def _crossflow_both_mixed(r: Floats, ntu: Floats) -> Floats:
    return 1 / (-1 / np.expm1(-ntu) + 1 / _decay(r, ntu) - 1 / ntu)


def _tema_e(r: Floats, ntu: Floats) -> Floats:
    """Two tube passes. As is usual it stands for any even number, which differ little."""
    root = np.sqrt(1 + r * r)
    return 2 / (1 + r + root / np.tanh(root * ntu / 2))


def _tema_g(r: Floats, ntu: Floats, passes: int) -> Floats:
    if passes == 1:
        a, b = _parallel(r, ntu / 2), counterflow(r, ntu / 2)
        return a + b - a * b * (1 + r) + r * a * b**2
    alpha, beta = np.exp(-ntu * (2 + r) / 4), np.exp(-ntu * (2 - r) / 2)
    a = -2 * r * (1 - alpha) ** 2 / (2 + r)
    b = (4 - beta * (2 + r)) / (2 - r)
    return (b - alpha**2) / (a + 2 + r * b)


def _tema_h(r: Floats, ntu: Floats, passes: int) -> Floats:
    if passes == 1:
        half = r / 2
        a, b = _parallel(half, ntu / 2), counterflow(half, ntu / 2)
        e = (a + b - a * b * half) / 2
        return e * (1 + (1 - b * half) * (1 - a * half + a * b * r)) - a * b * (1 - b * half)
    d, e, h = r * _decay(4 + r, ntu / 8), r * _decay(4 - r, ntu / 8), r * _decay(4 - r, ntu / 4)
    g = (1 - d) ** 2 * (d**2 + e**2) + d**2 * (1 + e) ** 2
    return (1 - (1 - d) ** 4 / ((1 + h) * (1 + e) ** 2 - 4 * g / r)) / r


def _tema_j(r: Floats, ntu: Floats, passes: int) -> Floats:
    if passes == 1:
        a, b = _parallel(r / 2, ntu), counterflow(r / 2, ntu)
        return (a + b - a * b * r / 2) / 2
    if passes < 4:
        lam, tubes = np.hypot(1, r / 2), r / 2
    else:
        inverse = np.exp(-r * ntu / 2)
        lam, tubes = np.hypot(1, r / 4), r / 4 * (inverse + 3) / (inverse + 1)
    # Written in decaying exponentials, so that a large NTU cannot overflow.
    fade = np.exp(-lam * ntu)
    c = np.exp(-(lam - 1) * ntu / 2) / ((lam - 1) * fade + 1 + lam)
    d = 1 + lam * np.exp(-(lam + 1) * ntu / 2) / (1 - fade)
    return 1 / (1 + tubes + lam * (1 + fade) / (1 - fade) - 2 * lam * c * d)


def _plate(r: Floats, ntu: Floats, hot_passes: int, cold_passes: int) -> Floats:
    """A pack of many plates in overall counterflow, with any numbers of passes.

    Where a hot pass overlaps a cold one they form a small counterflow or parallel exchanger, and
    each stream mixes between its passes. That gives one linear equation for each pass's outlet.
    """
    slices = math.lcm(hot_passes, cold_passes)
    overlaps = [(k * hot_passes // slices, (slices - 1 - k) * cold_passes // slices) for k in range(slices)]
    # Of the two ways to pipe the pack, take the one with more of it in counterflow.
    even = sum((i + j) % 2 == 0 for i, j in overlaps)
    opposed_parity = 0 if 2 * even >= slices else 1
    slice_r, slice_ntu = r * hot_passes / cold_passes, ntu / hot_passes
    opposed, aligned = counterflow(slice_r, slice_ntu), _parallel(slice_r, slice_ntu)

    # Unknowns: each stream's inlet, then its temperature after each pass. Hot enters at 1, cold at 0.
    size, cold = hot_passes + cold_passes + 2, hot_passes + 1
    system = np.tile(np.eye(size), (len(r), 1, 1))
    for inlet in (*range(hot_passes), *range(cold, size - 1)):
        system[:, inlet + 1, inlet] = -1
    for i, j in overlaps:
        p = np.nan_to_num(opposed if (i + j) % 2 == opposed_parity else aligned)
        hot_fall, cold_rise = p * hot_passes / slices, np.nan_to_num(p * slice_r) * cold_passes / slices
        system[:, i + 1, i] += hot_fall
        system[:, i + 1, cold + j] -= hot_fall
        system[:, cold + j + 1, i] -= cold_rise
        system[:, cold + j + 1, cold + j] += cold_rise
    outlet = np.linalg.solve(system, np.eye(size)[0])[:, hot_passes]
    return np.where(np.isnan(opposed), np.nan, 1 - outlet)


_RELATIONS: dict[Pattern, Relation] = {
    Pattern.COUNTERFLOW: counterflow,
    Pattern.PARALLEL: _parallel,
    Pattern.CROSSFLOW: _crossflow_unmixed,
    Pattern.CROSSFLOW_HOT_MIXED: _crossflow_first_mixed,
    Pattern.CROSSFLOW_COLD_MIXED: _crossflow_second_mixed,
    Pattern.CROSSFLOW_MIXED: _crossflow_both_mixed,
    Pattern.TEMA_E: _tema_e,
}
# Not symmetric: their stream 1 is the one in the shell.
_SPLIT_SHELLS = {Pattern.TEMA_G: _tema_g, Pattern.TEMA_H: _tema_h, Pattern.TEMA_J: _tema_j}
