"""Find the dates whose day and month a spreadsheet has swapped.

A spreadsheet that expects the other order turns round every date that it can, which is those up to the 12th, and
leaves the rest as text. What gives it away is that mixture, and a log that no longer runs in order.
"""

import numpy as np
import pandas as pd

from cmms.phrases import phrase
from cmms.tables import dates, limits
from cmms.tables.cell_columns import CellColumn
from cmms.tables.problems import brief


class SwappedDatesError(ValueError):
    def __init__(self, row: int, cell: object) -> None:
        super().__init__(
            phrase(
                "a spreadsheet may have swapped day and month in “{cell!s}” and the other dates up to the 12th; "
                "settle it with --swapped-dates repair or --swapped-dates keep",
                cell=brief(cell),
            )
        )
        self.row = row


def are_swapped(
    moments: np.ndarray, cells: CellColumn, series: np.ndarray, choice: str, *, is_log: bool, has_text: bool = True
) -> bool:
    """`series` tells apart runs of rows that each have their own order. `has_text`: some may be like 13/03/2026."""
    if choice:
        return choice == "repair"
    is_text = cells.where(_is_numeric_day) if has_text else np.zeros(len(cells), bool)
    telling = _first_of_each_day(moments, is_text, series)
    return _judged(pd.Series(moments[telling]), is_text[telling], pd.Series(series[telling]), cells[telling], is_log)


def _is_numeric_day(cell: object) -> bool:
    return isinstance(cell, str) and bool(dates.NUMERIC_DAY.match(cell))


def turn_back(moments: np.ndarray) -> np.ndarray:
    """Changes them in place, and says which it changed."""
    is_turned = np.zeros(len(moments), bool)
    for span in limits.batches(len(moments)):
        batch = pd.Series(moments[span])
        is_turned[span] = can_swap = _can_swap(batch).to_numpy()
        if can_swap.any():
            moments[span][can_swap] = _turned(batch[can_swap]).to_numpy()
    return is_turned


def _first_of_each_day(moments: np.ndarray, is_text: np.ndarray, series: np.ndarray) -> np.ndarray:
    """A row that is like the one before it in its series adds nothing to the evidence."""
    is_first = np.ones(len(moments), bool)
    for span in limits.batches(len(moments)):
        order = np.argsort(series[span], kind="stable")
        traits = (moments[span].astype("datetime64[D]").view("int64"), is_text[span], series[span])
        is_first[span][order[1:]] = np.any([np.diff(each[order]) != 0 for each in traits], axis=0)
    return np.flatnonzero(is_first)


def _can_swap(moments: pd.Series) -> pd.Series:
    return (moments.dt.day <= 12) & (moments.dt.day != moments.dt.month)


def _judged(moments: pd.Series, is_text: np.ndarray, series: pd.Series, cells: CellColumn, is_log: bool) -> bool:
    can_swap, is_firm = _can_swap(moments), moments.dt.day > 12
    if not (can_swap.any() and is_firm.any()):
        return False
    is_mixed = bool(is_text[is_firm].all() and not is_text[can_swap].any())
    if not (is_mixed or (is_log and _disorder(moments, series)[0])):
        return False
    turned = moments.mask(can_swap, _turned(moments[can_swap]))
    (steps_back, travel), (turned_steps_back, turned_travel) = _disorder(moments, series), _disorder(turned, series)
    is_better_turned = turned_steps_back < steps_back and 2 * turned_travel < travel
    if is_mixed:
        is_in_doubt = not (steps_back < turned_steps_back and travel < turned_travel)
    else:
        is_in_doubt = is_better_turned and moments[can_swap].dt.normalize().nunique() > 1
    if not is_in_doubt:
        return False
    if is_log and is_better_turned and not turned_steps_back and is_text.any():
        return True
    first = can_swap.to_numpy().argmax()
    raise SwappedDatesError(int(cells.rows[first]), cells.at(first))


def _turned(moments: pd.Series) -> pd.Series:
    days = pd.to_datetime(pd.DataFrame({"year": moments.dt.year, "month": moments.dt.day, "day": moments.dt.month}))
    turned: pd.Series = (days + (moments - moments.dt.normalize())).dt.as_unit("us")
    return turned


def _disorder(moments: pd.Series, series: pd.Series) -> tuple[int, float]:
    """How often the days go against their usual direction, and how many days all the steps add up to."""
    known = moments.dropna().dt.normalize()
    steps = known.groupby(series[known.index].to_numpy()).diff().dt.days.dropna()
    return int(min((steps < 0).sum(), (steps > 0).sum())), float(steps.abs().sum())
