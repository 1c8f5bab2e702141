"""Signs of a faulty instrument that show only across many readings."""

import numpy as np
import pandas as pd

from equipment.engineering.arrays import Floats, Mask

MIN_FROZEN_READINGS = 6
MIN_FROZEN_SECONDS = 12 * 3600
SPIKE_NEIGHBOURS = 3
SCATTER_WINDOW = 41


def usual_flow(flow: Floats) -> float | None:
    """The flow-weighted median, which long idle spells do not drag towards zero."""
    running = np.sort(flow[flow > 0])
    if not len(running):
        return None
    # Capped weights keep a few wild values from outweighing the rest.
    weights = np.cumsum(np.minimum(running, running[int(0.95 * (len(running) - 1))]))
    return float(running[np.searchsorted(weights, weights[-1] / 2)])


def frozen_after(values: Floats) -> int | None:
    """How many equal values in a row are too many for this sensor.

    None for a channel that does not jitter, such as a set point or a figure typed in from a
    gauge: that may rightly stay the same for ever.
    """
    known = values[np.isfinite(values)]
    starts, lengths = _repeats(known)
    moves = np.sign(np.diff(known[starts]))
    if len(moves) < 5 or np.mean(moves[1:] != moves[:-1]) < 0.2:
        return None
    return max(MIN_FROZEN_READINGS, 5 * int(np.percentile(lengths, 90, method="lower")))


def frozen(values: Floats, seconds: Floats, too_many: int) -> Mask:
    """Readings in a stretch of equal values that is both too many and too long."""
    rows = np.flatnonzero(np.isfinite(values))
    starts, lengths = _repeats(values[rows])
    lasted = seconds[rows[starts + lengths - 1]] - seconds[rows[starts]]
    result = np.zeros(len(values), dtype=bool)
    result[rows] = np.repeat((lengths >= too_many) & (lasted >= MIN_FROZEN_SECONDS), lengths)
    return result


def spikes(values: Floats, uncertainty: Floats) -> Mask:
    """Values far to one side of both their earlier and their later neighbours.

    A lasting step agrees with one set of neighbours and so is kept. So is the newest value: it
    may be the start of real trouble.
    """
    rows = np.flatnonzero(np.isfinite(values))
    result = np.zeros(len(values), dtype=bool)
    if len(rows) <= 2 * SPIKE_NEIGHBOURS:
        return result
    series = pd.Series(values[rows])
    earlier = series.shift(1).rolling(SPIKE_NEIGHBOURS, min_periods=1).median().to_numpy()
    later = series[::-1].shift(1).rolling(SPIKE_NEIGHBOURS, min_periods=1).median().to_numpy()[::-1]
    scatter = series.diff().abs().rolling(SCATTER_WINDOW, center=True, min_periods=1).median().to_numpy()
    far = np.maximum(6 * scatter, 4 * uncertainty[rows])
    above, below = values[rows] - np.maximum(earlier, later), np.minimum(earlier, later) - values[rows]
    result[rows] = (above > far) | (below > far)
    return result


def _repeats(values: Floats) -> tuple[np.ndarray, np.ndarray]:
    """Start and length of each stretch of equal values."""
    starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    return starts, np.diff(starts, append=len(values))
