"""What rows that are given do to an exchanger's stored readings.

A value replaces the one stored for its time, and an empty one leaves that alone. So the same rows sent again change
nothing, and each instrument can be sent on its own.
"""

from collections.abc import Iterator
from datetime import datetime
from itertools import permutations

import numpy as np
import pandas as pd

from cmms.tables.kinds import Outcome
from equipment.engineering.fouling.design import SIDES
from equipment.engineering.fouling.screening import CHANNELS, PRESSURES

# Historians write 1e30 or 3.4e38 for a bad value. In any unit, that is still beyond this.
FILLER = 1e20
_COLUMNS = pd.Index(CHANNELS)


class Merge:
    def __init__(self, given: pd.DataFrame, stored: pd.DataFrame | None) -> None:
        """`given` is indexed by distinct times, in order. `stored` has the readings among them, with a `time`."""
        self.times = pd.DatetimeIndex(given.index).rename("time")
        old, was_bad = np.full((len(given), len(CHANNELS)), np.nan, order="F"), np.zeros(len(given), bool)
        is_new = np.ones(len(given), bool)
        if stored is not None:
            places = pd.DatetimeIndex(stored["time"]).get_indexer(given.index)
            is_new = places < 0
            old[~is_new] = stored[list(CHANNELS)].to_numpy(float)[places[~is_new]]
            was_bad[~is_new] = stored["bad_value"].to_numpy()[places[~is_new]]
        new, is_bad = _merged(old, was_bad, given)

        # A batch of new rows is described by its span; a single one, or a correction, value by value.
        compared = np.flatnonzero(~is_new | (len(given) == 1))
        differs = ~np.isclose(old[compared], new[compared], rtol=1e-10, atol=0, equal_nan=True)
        is_changed = was_bad != is_bad
        is_changed[compared] |= differs.any(axis=1)
        is_changed &= ~is_new
        at, columns = np.nonzero(differs)
        self._changes = compared[at], columns, old[compared[at], columns], new[compared[at], columns]
        self.outcome = Outcome(int(is_new.sum()), int(is_changed.sum()), int((~is_new & ~is_changed).sum()))
        self.written = _frame(new, is_bad, self.times, is_new | is_changed)
        self.replaced = _frame(old, was_bad, self.times, is_changed)

    def changes(self) -> Iterator[tuple[str, datetime, float | None, float | None]]:
        """Each one's channel and time, and its value before and after."""
        for row, column, before, after in zip(*self._changes, strict=True):
            yield CHANNELS[column], self.times[row], _known(before), _known(after)


def _merged(old: np.ndarray, was_bad: np.ndarray, given: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Each row's `CHANNELS`, and its `bad_value`."""
    new, is_repaired = old.copy(order="F"), np.zeros(len(given), bool)
    values = {name: given[name].to_numpy(float) for name in CHANNELS if name in given}
    is_given = {name: np.abs(column) < FILLER for name, column in values.items()}
    # A flow by mass takes the place of one by volume, and the other way round.
    for side in SIDES:
        for name, other in permutations((f"{side}_flow", f"{side}_volume_flow")):
            if name in values:
                new[is_given[name], CHANNELS.index(other)] = np.nan
    is_bad = given["bad_value"].eq(True).to_numpy(copy=True) if "bad_value" in given else np.zeros(len(given), bool)
    for name, column in values.items():
        kept = new[:, CHANNELS.index(name)]
        if name not in PRESSURES:
            was_unknown = np.isnan(kept)
            is_repaired |= was_unknown & is_given[name]
            is_bad |= was_unknown & (np.abs(column) >= FILLER)
        np.copyto(kept, column, where=is_given[name])
    return new, is_bad | (was_bad & ~is_repaired)


def _frame(values: np.ndarray, is_bad: np.ndarray, times: pd.Index, chosen: np.ndarray) -> pd.DataFrame:
    rows = slice(None) if chosen.all() else np.flatnonzero(chosen)  # a slice makes no copy
    frame = pd.DataFrame(values[rows], times[rows], _COLUMNS, copy=False)
    frame["bad_value"] = is_bad[rows]
    return frame


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
