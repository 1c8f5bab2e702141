"""Signs of a faulty instrument that show only across many readings."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from equipment.engineering.arrays import Floats, Mask, medians_of_rows, rows_of

MIN_FROZEN_READINGS = 5  # no more than the good days that give a run its state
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


def frozen_after(values: Floats, flicker: float = 0.0) -> int | None:
    """How many equal values in a row are too many for this sensor. A move of up to `flicker` is none.

    None for a channel that does not jitter, such as a set point or a figure typed in from a
    gauge: that may rightly stay the same for ever.
    """
    known = values[np.isfinite(values)]
    starts, lengths = _repeats(known, flicker)
    moves = np.sign(np.diff(known[starts]))
    if len(moves) < 5 or np.mean(moves[1:] != moves[:-1]) < 0.2:
        return None
    return max(MIN_FROZEN_READINGS, 5 * int(np.sort(lengths)[int(0.9 * (len(lengths) - 1))]))


def frozen(values: Floats, seconds: Floats, too_many: int, flicker: float = 0.0) -> Mask:
    """Readings in a stretch of equal values that is both too many and too long."""
    is_known, result = np.isfinite(values), np.zeros(len(values), dtype=bool)
    known = values[rows_of(is_known)]
    # Most sensors never stick, which is quick to show.
    if not _has_in_a_row(_is_repeat(known, flicker), too_many - 1):
        return result
    rows, (starts, lengths) = np.flatnonzero(is_known), _repeats(known, flicker)
    lasted = seconds[rows[starts + lengths - 1]] - seconds[rows[starts]]
    result[rows] = np.repeat((lengths >= too_many) & (lasted >= MIN_FROZEN_SECONDS), lengths)
    return result


def spikes(values: Floats, uncertainty: Floats) -> Mask:
    """Values far to one side of both their earlier and their later neighbours.

    A lasting step agrees with one set of neighbours and so is kept. So is the newest value: it
    may be the start of real trouble.
    """
    rows, result = rows_of(np.isfinite(values)), np.zeros(len(values), dtype=bool)
    known = values[rows]
    if len(known) <= 2 * SPIKE_NEIGHBOURS:
        return result
    around = _medians_of_three(known)
    inner, earlier, later = known[1:-1], around[:-4], around[4:]
    apart = np.maximum(inner - np.maximum(earlier, later), np.minimum(earlier, later) - inner)
    # The scatter is slow to find, and is needed only where the instruments' uncertainty does not explain the value.
    odd = np.flatnonzero(apart > 4 * uncertainty[rows][1:-1])
    if len(odd):
        unknown = np.full(SCATTER_WINDOW // 2, np.nan)
        moves = sliding_window_view(np.concatenate([unknown, np.abs(np.diff(known)), unknown]), SCATTER_WINDOW)
        is_spike = np.zeros(len(known), dtype=bool)
        is_spike[odd + 1] = apart[odd] > 6 * medians_of_rows(moves[odd])
        result[rows] = is_spike
    return result


def _medians_of_three(values: Floats) -> Floats:
    """Of every three in a row, with the first one and the first two before them, and likewise at the end."""
    a, b, c = values[:-2], values[1:-1], values[2:]
    middle = np.maximum(np.minimum(a, b), np.minimum(np.maximum(a, b), c))
    return np.concatenate([[values[0], values[:2].mean()], middle, [values[-2:].mean(), values[-1]]])


def _is_repeat(values: Floats, flicker: float) -> Mask:
    """For each value but the first."""
    return np.abs(values[1:] - values[:-1]) <= flicker if flicker else values[1:] == values[:-1]


def _has_in_a_row(marks: Mask, count: int) -> bool:
    """Each round joins two stretches, and so up to doubles the length that a mark stands for."""
    length = 1
    while length < count:
        step = min(length, count - length)
        marks, length = marks[step:] & marks[:-step], length + step
    return count < 1 or bool(marks.any())


def _repeats(values: Floats, flicker: float) -> tuple[np.ndarray, np.ndarray]:
    """Start and length of each stretch of equal values."""
    starts = np.flatnonzero(np.append(True, ~_is_repeat(values, flicker))[: len(values)])
    return starts, np.diff(starts, append=len(values))
