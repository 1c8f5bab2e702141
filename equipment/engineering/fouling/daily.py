"""Robust daily values, and the counts of what was left out of them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from equipment.engineering.arrays import Floats, medians_of_rows, only
from equipment.engineering.fouling.flags import Flag

LOW_F = 0.8
THERMAL = ("u", "u_clean", "rf", "rf_uncertainty", "duty", "lost_duty")
HYDRAULIC = ("hot_dp", "cold_dp")
COUNTS = ("good", "low_f", *(flag.slug for flag in Flag))
COLUMNS = THERMAL + HYDRAULIC + COUNTS
# All that the verdict, and the energy of later months, take from the days before the current run.
LASTING = ("rf", "u_clean", "lost_duty", *HYDRAULIC)


def roll_up(results: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """One row for each day with readings, indexed by the day's ordinal: medians, then counts."""
    day, flags = results["day"], results["flags"]
    days, group, sizes = np.unique(day, return_inverse=True, return_counts=True)
    good, first_flag = flags == 0, flags & -flags
    values = {name: only(good, results[name]) for name in THERMAL}
    values |= {name: results[f"{name}_at_reference"] for name in HYDRAULIC}
    counted = {"good": good, "low_f": good & (results["f"] < LOW_F)}
    counted |= {flag.slug: first_flag == int(flag) for flag in Flag}
    counts = {name: np.bincount(group[rows], minlength=len(days)) for name, rows in counted.items()}
    return pd.DataFrame(_medians(values, group, sizes) | counts, index=days)


def _medians(columns: dict[str, Floats], group: np.ndarray, sizes: np.ndarray) -> dict[str, Floats]:
    """Of each group's known values. Groups of like size are sorted together, as the rows of one table."""
    order, starts = np.append(np.argsort(group, kind="stable"), -1), np.cumsum(sizes) - sizes
    padded = {name: np.append(values, np.nan) for name, values in columns.items() if not np.isnan(values).all()}
    medians, magnitude = {name: np.full(len(sizes), np.nan) for name in columns}, np.frexp(sizes)[1]
    for each in np.unique(magnitude):
        groups = np.flatnonzero(magnitude == each)
        place = np.arange(sizes[groups].max())
        table = order[np.where(place < sizes[groups, None], starts[groups, None] + place, -1)]
        for name, values in padded.items():
            medians[name][groups] = medians_of_rows(values[table])
    return medians
