"""From raw readings to U, Rf and lost duty for each reading and each day."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from equipment.engineering.arrays import Floats, Mask, median
from equipment.engineering.economics.duty import OperatingPoint
from equipment.engineering.fouling import rated
from equipment.engineering.fouling.baseline import (
    Baseline,
    Source,
    datasheet_baseline,
    flow_terms,
    learned_baseline,
)
from equipment.engineering.fouling.daily import roll_up
from equipment.engineering.fouling.design import SIDES, Design, History, Rules
from equipment.engineering.fouling.limits import rf_limit
from equipment.engineering.fouling.results import effects_of, fouling_of
from equipment.engineering.fouling.runs import Runs, find_runs
from equipment.engineering.fouling.screening import Columns, Habits, Screened, learn_habits, screen
from equipment.engineering.fouling.tuning import tuned

LEARNING_DAYS = 5
# Weekly rounds would otherwise stretch the first five days over a month of fouling.
LEARNING_SPAN = 14
# How far U must beat a learned baseline after a cleaning to show that the baseline was dirty.
CLEANER_BY = 0.05
OPERATING_DAYS = 30


@dataclass(frozen=True)
class Calibration:
    """All that is learned from the whole history. With it, any stretch can be evaluated alone."""

    habits: Habits
    baseline: Baseline | None


@dataclass(frozen=True)
class Analysis:
    """Each stage is worked out when it is first asked for."""

    calibration: Calibration
    design: Design
    screened: Screened
    day: np.ndarray

    @cached_property
    def fouling(self) -> dict[str, np.ndarray]:
        """Each reading's duty, F, U, Rf and flags."""
        return fouling_of(self.screened, self.design, self.calibration.baseline)

    @cached_property
    def _with_effects(self) -> dict[str, np.ndarray]:
        return {"day": self.day} | self.fouling | effects_of(self.screened, self.design, self.fouling["u_clean"])

    @property
    def results(self) -> pd.DataFrame:
        """Those, and what they cost: a row for each reading."""
        return pd.DataFrame(self._with_effects, copy=False)

    @cached_property
    def daily(self) -> pd.DataFrame:
        return roll_up(self._with_effects)


def analyse(readings: Columns, design: Design, rules: Rules, history: History) -> Analysis:
    """`readings` is as for `screening.screen`, plus `day`: the ordinal of each one's local date."""
    habits = learn_habits(readings, design, rules)
    screened, day = screen(readings, design, rules, habits), np.asarray(readings["day"])

    def against(baseline: Baseline | None) -> Analysis:
        return Analysis(Calibration(habits, baseline), design, screened, day)

    baseline = _choose_baseline(screened, day, design, history)
    rating = rated.rating_for(design, baseline, habits)
    if rating and baseline and (with_films := rated.with_films(design, baseline, rating)):
        design, baseline = with_films, _choose_baseline(screened, day, with_films, history)
    analysis = against(baseline)
    if baseline is None:
        return analysis
    runs = find_runs(analysis.daily, rf_limit(design, baseline.u_clean).value, history)
    if baseline.source is Source.FIRST_DAYS and (cleaner := _cleaner_baseline(analysis, screened, design, runs)):
        baseline, analysis = cleaner, against(cleaner)
    if rating:
        baseline = rated.applied(baseline, design, rating, runs, day[_good(screened)])
        analysis = against(baseline)
    better = tuned(baseline, *_daily_means(analysis, design), runs.starts)
    return against(better) if better else analysis


def evaluate(readings: Columns, design: Design, rules: Rules, calibration: Calibration) -> pd.DataFrame:
    return analyse_with(readings, design, rules, calibration).results


def analyse_with(readings: Columns, design: Design, rules: Rules, calibration: Calibration) -> Analysis:
    """Any stretch of the readings, by what was learned before."""
    return Analysis(
        calibration, design, screen(readings, design, rules, calibration.habits), np.asarray(readings["day"])
    )


def recent_operating_point(analysis: Analysis) -> OperatingPoint | None:
    """Medians over the last month or so of good readings, with the tubes that are open now."""
    fouling, balance = analysis.fouling, analysis.screened.balance
    day, good = analysis.day, (fouling["flags"] == 0) & np.isfinite(fouling["rf"])
    if not good.any():
        return None
    rows = good & (day > day[good].max() - OPERATING_DAYS)
    hot, cold = (np.maximum(balance.side(side).change[rows], 0) / balance.duty[rows] for side in SIDES)
    return OperatingPoint(
        inlet_difference=median(balance.hot.inlet[rows] - balance.cold.inlet[rows]),
        hot_fall_per_watt=median(hot),
        cold_rise_per_watt=median(cold),
        u_clean=median(fouling["u_clean"][rows]),
        area=float(analysis.screened.open_area[rows][-1]),
    )


def _daily_means(analysis: Analysis, design: Design) -> tuple[np.ndarray, Floats]:
    """The days with good readings, and a row for each: the means of Rf and of each side's flow term."""
    day, flags, rf = analysis.day, analysis.fouling["flags"], analysis.fouling["rf"]
    columns, good = {"rf": rf} | flow_terms(design, analysis.screened.load), (flags == 0) & ~np.isnan(rf)
    days, group, sizes = np.unique(day[good], return_inverse=True, return_counts=True)
    return days, np.stack([np.bincount(group, columns[name][good]) / sizes for name in ("rf", *SIDES)], axis=1)


def _good(screened: Screened) -> Mask:
    return (screened.flags == 0) & np.isfinite(screened.u)


def _first_good_days(screened: Screened, day: np.ndarray, after: int = 0) -> Mask:
    rows = _good(screened) & (day > after)
    if not rows.any():
        return rows
    rows &= day < day[rows].min() + LEARNING_SPAN
    return rows & (day <= np.unique(day[rows])[:LEARNING_DAYS][-1])


def _learn(screened: Screened, day: np.ndarray, design: Design, rows: Mask, source: Source) -> Baseline:
    period = date.fromordinal(day[rows].min()), date.fromordinal(day[rows].max())
    return learned_baseline(design, screened, rows, source, period)


def _choose_baseline(screened: Screened, day: np.ndarray, design: Design, history: History) -> Baseline | None:
    if history.clean_period:
        start, end = (limit.toordinal() for limit in history.clean_period)
        marked = _good(screened) & (day >= start) & (day <= end)
        if marked.any():
            return _learn(screened, day, design, marked, Source.CLEAN_PERIOD)
    early = _first_good_days(screened, day)
    if design.u_clean:
        return datasheet_baseline(design, design.u_clean, screened, early)
    return _learn(screened, day, design, early, Source.FIRST_DAYS) if early.any() else None


def _cleaner_baseline(analysis: Analysis, screened: Screened, design: Design, runs: Runs) -> Baseline | None:
    """Data often starts in mid-run. Taking that dirt for clean would hide it from every later Rf."""
    day, rf, u_clean = analysis.day, analysis.fouling["rf"], analysis.fouling["u_clean"]
    starts = [_first_good_days(screened, day, after=start.first_day - 1) for start in runs.starts]
    starts = [rows for rows in starts if len(np.unique(day[rows])) >= 2]
    cleanest = min(starts, key=lambda rows: float(np.median(rf[rows])), default=None)
    if cleanest is None or np.median((rf * u_clean)[cleanest]) > -CLEANER_BY:
        return None
    return _learn(screened, day, design, cleanest, Source.AFTER_CLEANING)
