"""From one exchanger's rows of a file to its readings."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from cmms.phrases import phrase
from cmms.tables.alignment import align
from cmms.tables.table import Table
from equipment.engineering.fouling.design import SIDES
from equipment.engineering.fouling.screening import CHANNELS
from equipment.fouling.design import position_of
from equipment.fouling.merging import FILLER
from equipment.fouling.readings import latest_plausible_time
from equipment.register.models import Exchanger

_PARTS = ("in", "out", "flow", "volume_flow", "pressure", "dp")
BY_POSITION = [f"{position}_{part}" for position in ("shell", "tube") for part in _PARTS]


def prepared(table: Table, exchanger: Exchanger, rows: pd.DataFrame) -> pd.DataFrame:
    """One exchanger's rows by hot and cold, in UTC and absolute pressure. Bad ones are rejected."""
    columns: dict[str, Any] = {"time": table.moments(rows, "time", exchanger.site.zone)}
    sides = {position_of(exchanger, side): side for side in SIDES}
    sources = {}
    for name in _with_values(rows, (*CHANNELS, *BY_POSITION)):
        where, _, part = name.partition("_")
        channel = f"{sides.get(where, where)}_{part}"
        if channel not in CHANNELS:
            cause = phrase("the datasheet of {tag!s} must say which side is hot (hot_side)", tag=exchanger)
            table.reject(rows.index, name, cause)
        elif channel in columns:
            cause = phrase(
                "for {tag!s} this is {column!s}, which has a column of its own", tag=exchanger, column=channel
            )
            table.reject(rows.index, name, cause)
        else:
            sources[channel] = name
            atmospheres = table.atmospheres_in(rows, name)
            columns[channel] = rows[name].to_numpy() + atmospheres * exchanger.site.atmospheric_pressure
            if table.is_sampled:
                columns[f"{channel}_sampled"] = table.has_column(rows, name)
    values = pd.DataFrame(columns, copy=False)
    if "bad_value" in rows and rows["bad_value"].notna().any():
        values["bad_value"] = rows["bad_value"].eq(True).astype(float).replace(0, np.nan)

    future = values["time"] > latest_plausible_time()
    table.reject(values.index[future], "time", phrase("it is in the future; check the order of day and month"))
    if table.is_json:
        # A JSON export gives the mass flow that it worked out beside the volume that was measured.
        for side in SIDES:
            if f"{side}_flow" in values and f"{side}_volume_flow" in values:
                values[f"{side}_flow"] = values[f"{side}_flow"].mask(values[f"{side}_volume_flow"].notna())
    _reject_conflicts(table, values, sources)
    return values


def _reject_conflicts(table: Table, values: pd.DataFrame, sources: dict[str, str]) -> None:
    """Rows for the same time may repeat or complete each other, but not disagree."""
    times = values["time"]
    repeats = values[:0] if pd.Index(times).is_unique else values[times.duplicated(keep=False) & times.notna()]
    for channel, name in sources.items() if len(repeats) else ():
        known = repeats[repeats[channel].notna()].assign(row=lambda frame: frame.index)
        first = known.groupby("time")[[channel, "row"]].transform("first")
        for row, earlier in first["row"][known[channel] != first[channel]].items():
            cause = phrase(
                "row {row:d} has another value for the same exchanger and time; --skip-bad-rows keeps the first",
                row=table.row_number(earlier),
            )
            table.reject([row], name, cause)
    for side in SIDES:
        flows = [f"{side}_flow", f"{side}_volume_flow"]
        if set(flows) <= set(values):
            both = values[flows].notna().groupby(values["time"]).transform("any").eq(True).all(axis=1)
            table.reject(values.index[both], sources[flows[1]], phrase("give the flow by mass or by volume, not both"))


def _with_values(rows: pd.DataFrame, names: Iterable[str]) -> list[str]:
    return [name for name in names if name in rows and not pd.isna(rows[name].to_numpy()).all()]


def aligned(table: Table, rows: pd.DataFrame, distinct: pd.DataFrame) -> pd.DataFrame:
    """`distinct` itself, unless the instruments keep times of their own."""
    channels = _with_values(rows, CHANNELS)
    if len(channels) < 2 or table.is_json or "bad_value" in rows:
        return distinct
    if table.is_sampled:
        # A row of an instrument's own counts as its sample even when the value is bad.
        sampled = {name: rows.loc[rows[f"{name}_sampled"], "time"].unique() for name in channels}
        samples = {name: distinct.loc[sampled[name], name] for name in channels}
    elif _are_staggered(np.isnan([distinct[name].to_numpy(float) for name in channels])):
        samples = {name: distinct[name].dropna() for name in channels}
    else:
        return distinct
    if all(len(each) == len(distinct) for each in samples.values()):
        return distinct
    readings = align(samples, interpolate=table.is_sampled, filler=FILLER)
    return distinct if readings.equals(distinct[channels].sort_index()) else readings


def _are_staggered(is_empty: np.ndarray) -> bool:
    """Of cells by channel and time: at most half are filled, and no time has them all."""
    channels, times = is_empty.shape
    return bool((~is_empty).sum() <= times * (channels + 0.01) / 2 and is_empty.any(axis=0).all())
