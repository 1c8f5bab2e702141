"""Reasons not to call a unit ok, although the trend of its Rf is. Each gives its cause in words."""

import numpy as np
import pandas as pd

from cmms.phrases import phrase
from equipment.engineering.arrays import median
from equipment.engineering.fouling.baseline import Baseline, Films, Source
from equipment.engineering.fouling.design import Rules
from equipment.engineering.fouling.level import usual_spacing
from equipment.engineering.fouling.reasons import SUBJECTS
from equipment.engineering.fouling.trend import State, Trend

# A datasheet can be cautious, but not by this much.
MOST_ABOVE_CLEAN = 1.25
# Of the limit. A smaller flow correction cannot hide much, however wrong it is.
LARGE_CORRECTION = 0.25
DAYS_AFTER_A_GAP = 3
# How far the true clean U may well be above a rating's.
RATING_ERROR = 1.15


def about_rf(trend: Trend, good: pd.DataFrame, baseline: Baseline, limit: float, rules: Rules) -> str:
    """`good` holds the run's days that have an Rf."""
    cleanliness = 1 / max(1 + trend.level * limit * baseline.u_clean, 1e-9)
    if cleanliness > MOST_ABOVE_CLEAN:
        return phrase(
            "U is {times:.1f} times clean U, which cannot be. "
            "Check the area, clean U and their units, or mark a clean period.",
            times=min(cleanliness, 99),
        )
    days = good.index.to_numpy(float)
    recent_gaps = np.diff(days[-DAYS_AFTER_A_GAP:])
    if recent_gaps.max() > max(rules.stale_days, 2 * usual_spacing(days)):
        return phrase(
            "Readings have resumed after a long gap, and {days:d} good days are needed to judge them.",
            days=DAYS_AFTER_A_GAP,
        )
    # The whole of an assumed correction may be wrong, in either direction.
    correction = abs(median(1 / good["u_clean"].to_numpy()[-3:]) - 1 / baseline.u_clean) / limit
    is_assumed = baseline.films in (Films.EVEN_SPLIT, Films.RATING) and not baseline.tuned
    if is_assumed and correction >= LARGE_CORRECTION and trend.level + correction >= 1:
        return phrase(
            "The flows are far from their reference, and with assumed film coefficients Rf could be past its limit. "
            "Give the datasheet both coefficients, and say which side is hot."
        )
    if baseline.source is Source.RATING and trend.level + (1 - 1 / RATING_ERROR) / baseline.u_clean / limit >= 1:
        return phrase(
            "Clean U is from a rating, and within the error of that Rf could be past its limit. "
            "Enter clean U, or mark a clean period."
        )
    # Where readings are daily, one stray reading is put right by tomorrow's, and is only mentioned.
    if trend.unconfirmed and (good["good"].iloc[-1] > 1 or usual_spacing(days) > 2):
        return phrase(
            "On {day} Rf jumped to {percent:.0f} % of its limit. Take another reading.",
            day=trend.last_day,
            percent=trend.unconfirmed * 100,
        )
    return ""


def about_lapsed(lapsed: dict[str, Trend]) -> str:
    """A blockage does not clear because its gauge has failed."""
    for name, trend in lapsed.items():
        if trend.state is not State.OK:
            return phrase(
                "{subject} was at {percent:.0f} % of its limit on {day}, and has had no good reading since.",
                subject=SUBJECTS[name],
                percent=trend.level * 100,
                day=trend.last_day,
            )
    return ""
