"""Robust daily values, and the counts of what was left out of them."""

import numpy as np
import pandas as pd

from equipment.engineering.fouling.flags import Flag

LOW_F = 0.8
THERMAL = ("u", "u_clean", "rf", "rf_uncertainty", "duty", "lost_duty")
HYDRAULIC = ("hot_dp", "cold_dp")
COUNTS = ("good", "low_f", *(flag.slug for flag in Flag))
COLUMNS = THERMAL + HYDRAULIC + COUNTS


def roll_up(results: pd.DataFrame) -> pd.DataFrame:
    """One row for each day with readings, indexed by the day's ordinal: medians, then counts."""
    flags = results["flags"].to_numpy()
    good, first_flag = flags == 0, flags & -flags
    values = pd.DataFrame(
        {name: np.where(good, results[name], np.nan) for name in THERMAL}
        | {name: results[f"{name}_at_reference"].to_numpy() for name in HYDRAULIC}
    )
    counts = pd.DataFrame(
        {"good": good, "low_f": good & (results["f"].to_numpy() < LOW_F)}
        | {flag.slug: first_flag == flag for flag in Flag}
    )
    day = results["day"].to_numpy()
    return values.groupby(day).median().join(counts.groupby(day).sum())
