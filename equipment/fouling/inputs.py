"""Load an exchanger's records in the shape that the engineering code takes."""

from datetime import UTC, date, datetime, time, timedelta

import numpy as np
import pandas as pd
from django.db.models import QuerySet

from cmms.bulk import read_columns
from equipment.engineering.arrays import floats, median
from equipment.engineering.fouling import daily
from equipment.engineering.fouling.design import SIDES, Design
from equipment.engineering.fouling.screening import CHANNELS, Columns
from equipment.fouling.design import design_of
from equipment.fouling.models import Reading
from equipment.register.models import Exchanger
from equipment.register.plugs import TubeHistory

Arrays = dict[str, np.ndarray]
_EPOCH_ORDINAL = date(1970, 1, 1).toordinal()


def end_of_day(exchanger: Exchanger, day: date) -> datetime:
    return datetime.combine(day + timedelta(days=1), time(), exchanger.site.zone).astimezone(UTC)


def readings_frame(
    exchanger: Exchanger, readings: QuerySet[Reading] | None = None, *, with_ids: bool = False
) -> pd.DataFrame:
    chosen = exchanger.readings.all() if readings is None else readings
    columns = readings_columns(chosen, TubeHistory(exchanger), with_ids=with_ids)
    return pd.DataFrame(columns | {"time": pd.DatetimeIndex(columns["time"], tz=UTC)}, copy=False)


def readings_columns(readings: QuerySet[Reading], tubes: TubeHistory, *, with_ids: bool = False) -> Arrays:
    fields = [*["id"] * with_ids, "time", *CHANNELS, "bad_value"]
    return _completed(read_columns(readings.order_by("time"), fields), tubes)


def as_if_read_back(rows: pd.DataFrame, tubes: TubeHistory) -> Arrays:
    """The `readings_columns` of rows that are being stored, which are indexed by time."""
    columns = {str(name): column.to_numpy() for name, column in rows.items()}
    return _completed({"time": rows.index.to_numpy("datetime64[us]"), **columns}, tubes)


def _completed(columns: Arrays, tubes: TubeHistory) -> Arrays:
    local = pd.DatetimeIndex(columns["time"], tz=UTC).tz_convert(tubes.exchanger.site.zone)
    days, seconds = _ordinals(local.tz_localize(None).to_numpy()), columns["time"].astype("int64") / 1e6
    return columns | {"day": days, "seconds": seconds, "open_share": _open_share(tubes, days)}


def _ordinals(moments: np.ndarray) -> np.ndarray:
    return moments.astype("datetime64[D]").astype("int64") + _EPOCH_ORDINAL


def _open_share(tubes: TubeHistory, days: np.ndarray) -> np.ndarray:
    changes = tubes.open_shares()
    shares = np.array([1.0, *(share for _, share in changes)])
    return shares[np.searchsorted([since.toordinal() for since, _ in changes], days, side="right")]


def channels_of(readings: Columns) -> tuple[list[str], dict[str, float]]:
    """Those that are measured, and each side's typical inlet temperature."""
    measured = [name for name in CHANNELS if not np.isnan(floats(readings[name])).all()]
    inlets = {side: floats(readings[f"{side}_in"]) for side in SIDES if f"{side}_in" in measured}
    return measured, {side: median(values[~np.isnan(values)]) for side, values in inlets.items()}


def design_for(exchanger: Exchanger, readings: pd.DataFrame) -> Design:
    return design_of(exchanger, *channels_of(readings))


def new_bundles(exchanger: Exchanger) -> list[date]:
    return [day for day in exchanger.bundles.filter(voided_because="").values_list("installed_on", flat=True) if day]


def daily_frame(exchanger: Exchanger, until: date, whole_from: date = date.min) -> pd.DataFrame:
    """Days before `whole_from` have only what bears on later runs. Their other values are unknown, and counts zero."""
    days = exchanger.daily_values.filter(day__lte=until).order_by("day")
    columns = read_columns(days.filter(day__gte=whole_from), ["day", *daily.COLUMNS])
    if whole_from > date.min:
        earlier = read_columns(days.filter(day__lt=whole_from), ["day", *daily.LASTING])
        unknown, none = np.full(len(earlier["day"]), np.nan), np.zeros(len(earlier["day"]), int)
        earlier = dict.fromkeys(daily.COLUMNS, unknown) | dict.fromkeys(daily.COUNTS, none) | earlier
        columns = {name: np.concatenate([earlier[name], values]) for name, values in columns.items()}
    index = _ordinals(columns.pop("day"))
    return pd.DataFrame(columns, index=index)
