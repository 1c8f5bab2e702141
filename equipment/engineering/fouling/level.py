"""The current value of a noisy daily series."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from equipment.engineering.arrays import Floats, robust_spread

WINDOW_DAYS = (15, 70)
MIN_WINDOW, MAX_WINDOW = 5, 45
# Of the limit. The end of a line through n points is off by about 2.2 scatters / √n.
WANTED_ERROR = 0.007
RECENT = 3


def day_to_day_scatter(days: Floats, values: Floats) -> float:
    """Noise of one daily value, from how far each lies off the line through its two neighbours."""
    if len(values) < 3:
        return 0.0
    weight = (days[1:-1] - days[:-2]) / (days[2:] - days[:-2])
    off_line = values[1:-1] - (1 - weight) * values[:-2] - weight * values[2:]
    return robust_spread(off_line / np.sqrt(1 + weight**2 + (1 - weight) ** 2))


def levels(days: Floats, values: Floats) -> Floats:
    """For each day, the level from the values up to that day. Values are shares of a limit.

    It is the end of a Theil–Sen line through the last fortnight, or longer where the data are noisy,
    which neither lags a trend nor follows a stray day. Such a line is slow to follow a step, so where
    the last three days all lie well to one side of it their median is taken.
    """
    count = len(values)
    spacing = float(np.median(np.diff(days))) if count > 1 else 1.0
    needed = (2.2 * day_to_day_scatter(days, values) / WANTED_ERROR) ** 2
    within_span = np.clip(needed, WINDOW_DAYS[0] / spacing, WINDOW_DAYS[1] / spacing)
    window = int(np.clip(round(within_span), MIN_WINDOW, MAX_WINDOW))
    result = np.empty(count)
    for end in range(1, min(window, count + 1)):
        result[end - 1] = _window_ends(days[None, :end], values[None, :end])[0]
    if count >= window:
        result[window - 1 :] = _window_ends(sliding_window_view(days, window), sliding_window_view(values, window))
    return result


def _window_ends(days: Floats, values: Floats) -> Floats:
    """The level at the end of each row's window."""
    if days.shape[1] < MIN_WINDOW:
        return np.median(values, axis=1)
    first, second = np.triu_indices(days.shape[1], k=1)
    slope = np.median((values[:, second] - values[:, first]) / (days[:, second] - days[:, first]), axis=1)
    moved_to_end = values + slope[:, None] * (days[:, -1:] - days)
    level = np.median(moved_to_end, axis=1)
    noise = np.median(np.abs(np.diff(moved_to_end, axis=1)), axis=1)
    recent = moved_to_end[:, -RECENT:] - level[:, None]
    stepped = (recent.min(axis=1) > 3 * noise) | (recent.max(axis=1) < -3 * noise)
    level = np.where(stepped, np.median(values[:, -RECENT:], axis=1), level)
    # A line fitted across a step overshoots it; the level stays within what was lately measured.
    latest = values[:, -MIN_WINDOW:]
    return np.clip(level, latest.min(axis=1), latest.max(axis=1))
