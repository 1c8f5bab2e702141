"""Check the flow correction against the exchanger's own history.

Film coefficients and their exponents are estimates, and at half flow a small error in them is worth
a tenth of the limit. Deposits change slowly, so whatever part of Rf moves with the flow from week to
week is such an error. This is a Wilson plot with the slow trend taken out.
"""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from equipment.engineering.arrays import Floats, floats, robust_spread
from equipment.engineering.fouling.baseline import Baseline, Films
from equipment.engineering.fouling.design import SIDES
from equipment.engineering.fouling.runs import RunStart

MIN_DAYS = 60
TREND_DAYS = 21
# How far each kind of estimate may be out, as a share of the film's resistance.
_DOUBT = {Films.DATASHEET: 0.2, Films.WILSON: 0.3, Films.RATING: 0.3, Films.EVEN_SPLIT: 0.5}
# Chi-squared with two degrees of freedom: chance gives this once in a thousand.
_SIGNIFICANT = 13.8
# Neighbouring days are not independent evidence.
_DAYS_PER_SAMPLE = 3


def tuned(baseline: Baseline, days: np.ndarray, means: Floats, starts: list[RunStart]) -> Baseline | None:
    """The baseline with better film resistances, or None where the data do not call for it.

    `means` has a row for each of `days`: Rf, and each side's flow term x^−n − 1.
    """
    run = np.searchsorted([start.first_day for start in starts], days, side="right")
    swings = _swings(means, run)
    if len(swings) < MIN_DAYS:
        return None
    films = np.array([baseline.film_resistance[side] for side in SIDES])
    doubt = _DOUBT[baseline.films] * np.maximum(films, 0.1 / baseline.u_clean)
    change = _significant_slopes(swings[:, 1:], swings[:, 0], doubt, 1 / baseline.u_clean)
    if change is None:
        return None
    change = np.maximum(change, -films)
    total = 1 / baseline.u_clean
    if baseline.period:
        # A learned baseline has to go on matching the days that it was learned from.
        start, end = (day.toordinal() for day in baseline.period)
        terms = means[(days >= start) & (days <= end), 1:]
        if not len(terms):
            return None
        total -= float(terms.mean(axis=0) @ change)
    if not total > 0:
        return None
    return replace(
        baseline,
        u_clean=1 / total,
        film_resistance=dict(zip(SIDES, (films + change).tolist(), strict=True)),
        tuned=True,
    )


def _swings(values: Floats, run: np.ndarray) -> Floats:
    """Each row less the mean of the `TREND_DAYS` around it, where those are all of one run."""
    if len(values) < TREND_DAYS:
        return values[:0]
    half, means = TREND_DAYS // 2, sliding_window_view(values, TREND_DAYS, axis=0).mean(axis=-1)
    return (values[half:-half] - means)[run[: -2 * half] == run[2 * half :]]


def _significant_slopes(terms: Floats, rf: Floats, doubt: Floats, clean_resistance: float) -> Floats | None:
    weights, residuals = np.ones(len(rf)), rf
    for _ in range(4):
        scatter = max(robust_spread(residuals), 0.002 * clean_resistance)
        weighted = terms.T * weights / (scatter**2 * _DAYS_PER_SAMPLE)
        precision = weighted @ terms + np.diag(doubt**-2.0)
        slopes = floats(np.linalg.solve(precision, weighted @ rf))
        residuals = rf - terms @ slopes
        weights = 1 / (1 + (residuals / (3 * scatter)) ** 2)
    return slopes if slopes @ precision @ slopes > _SIGNIFICANT else None
