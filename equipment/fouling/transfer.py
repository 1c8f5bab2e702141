"""The `readings` file."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from cmms.accounts.models import User
from cmms.phrases import phrase
from cmms.tables import journal, progress
from cmms.tables.alignment import align
from cmms.tables.instruments import keep_links
from cmms.tables.kinds import Cells, Column, Outcome, Selection, TableKind, column_for
from cmms.tables.log_rows import LogRows, Subject, outline
from cmms.tables.problems import quoted, refusal
from cmms.tables.table import Table
from equipment.engineering.fouling.design import SIDES
from equipment.engineering.fouling.screening import CHANNELS
from equipment.fouling import inputs
from equipment.fouling.design import position_of
from equipment.fouling.models import Reading
from equipment.fouling.permissions import ADD_READINGS
from equipment.fouling.readings import (
    FILLER,
    RESULTS,
    latest_plausible_time,
    store_readings,
    were_withdrawn,
    with_results,
)
from equipment.register import stream_headings
from equipment.register.lookup import SITE, TAG, Register, select_exchangers
from equipment.register.models import Exchanger

_PARTS = ("in", "out", "flow", "volume_flow", "pressure", "dp")
_TIME_NAMES = (  # untranslated: headings in files
    *("timestamp", "datetime", "date and time", "time string", "local time", "sample time", "time of day", "hour"),
    *("elapsed", "elapsed time", "hora", "fecha y hora", "fecha hora", "tiempo", "tiempo transcurrido"),
)
_BY_POSITION = [f"{position}_{part}" for position in ("shell", "tube") for part in _PARTS]


def load(table: Table, by: User) -> Outcome:
    if not any(name in table.frame for name in (*CHANNELS, *_BY_POSITION)):
        raise refusal(_without_channels(table.ignored))
    assert table.log is not None
    outcome, previews, empty, withdrawn, aligned, hot_inlets = Outcome(), [], 0, 0, [], []
    # Each is locked as it is stored. In one order for every file, two imports cannot wait for each other.
    in_order = sorted(_exchangers(table, table.log, by).items(), key=lambda each: each[0].pk)
    for exchanger, subjects in progress.through(in_order, progress.Stage.STORING):
        rows = table.without_rejected(table.log.of(subjects))
        if rows.empty:
            continue
        hot_inlets += [rows["hot_in"]] if table.is_json and "hot_in" in rows else []
        rows = table.without_rejected(_prepare(table, exchanger, rows))
        if table.will_be_refused:
            continue  # what has been stored will be rolled back, but the other problems are still wanted
        timed = rows.set_index("time")
        distinct = timed if timed.index.is_unique else rows.groupby("time").first()
        outcome.unchanged += 0 if table.is_sampled else len(rows) - len(distinct)
        readings = _aligned(table, rows, distinct)
        aligned += [exchanger.tag] * (readings is not distinct)
        # A time at which no instrument has a value is no reading, though an export may hold one.
        has_values = (np.abs(readings.filter(CHANNELS).to_numpy(float)) < FILLER).any(axis=1)
        has_values |= "bad_value" in readings
        empty += int((~has_values).sum())
        is_withdrawn = were_withdrawn(exchanger, readings) & has_values
        withdrawn, has_values = withdrawn + int(is_withdrawn.sum()), has_values & ~is_withdrawn
        if has_values.any():
            stored = store_readings(
                exchanger, readings[has_values], source=table.source, by=by, assess=not table.is_dry_run
            )
            outcome.created += stored.created
            outcome.updated += stored.updated
            outcome.unchanged += stored.unchanged
            links = [link for source, _rows in table.by_source(rows) for link in source.links]
            outcome.notes += keep_links(exchanger, links, by=by)
            if len(table.sources) > 1 or aligned:
                previews.append(outline(_shown(exchanger, readings[has_values])))
    table.check()
    table.preview = pd.concat(previews) if previews else None
    if aligned:
        names = ", ".join(aligned[:8]) + (", …" if len(aligned) > 8 else "")
        outcome.notes.append(
            phrase("The instruments of {tags!s} were sampled at different moments, and have been aligned.", tags=names)
        )
    if empty == 1:
        outcome.notes.append(phrase("Left out 1 time at which no instrument had a value."))
    elif empty:
        outcome.notes.append(phrase("Left out {count:,} times at which no instrument had a value.", count=empty))
    if withdrawn:
        outcome.notes.append(phrase("Readings left out because they had been withdrawn: {count:,}.", count=withdrawn))
    if hot_inlets and pd.concat(hot_inlets).median() < 200:
        outcome.notes.append(
            phrase("Temperatures without a unit are in kelvin. For °C, write the key as “hot_in [degC]”.")
        )
    return outcome


def _without_channels(headings: list[str]) -> str:
    if not headings:
        return phrase(
            "no column holds a temperature, flow or pressure; name them, as with --map 'hot_in [degC]=TI101'."
        )
    return phrase(
        "no column holds a temperature, flow or pressure; name them, as with --map 'hot_in [degC]=TI101'. "
        "It has {headings!s}",
        headings=", ".join(map(quoted, headings[:12])),
    )


def _with_values(rows: pd.DataFrame, names: Iterable[str]) -> list[str]:
    return [name for name in names if name in rows and not pd.isna(rows[name].to_numpy()).all()]


def _aligned(table: Table, rows: pd.DataFrame, distinct: pd.DataFrame) -> pd.DataFrame:
    """`distinct` itself, unless the instruments keep times of their own."""
    channels = _with_values(rows, CHANNELS)
    if len(channels) < 2 or table.is_json or "bad_value" in rows:
        return distinct
    if table.is_sampled:
        # A row of an instrument's own counts as its sample even when the value is bad.
        sampled = {name: rows.loc[rows[f"{name}_sampled"], "time"].unique() for name in channels}
        samples = {name: distinct.loc[sampled[name], name] for name in channels}
    elif (
        sum(distinct[name].count() for name in channels) <= len(distinct) * (len(channels) + 0.01) / 2
        and distinct[channels].isna().any(axis=1).all()
    ):
        samples = {name: distinct[name].dropna() for name in channels}
    else:
        return distinct
    if all(len(each) == len(distinct) for each in samples.values()):
        return distinct
    readings = align(samples, interpolate=table.is_sampled, filler=FILLER)
    return distinct if readings.equals(distinct[channels].sort_index()) else readings


def _shown(exchanger: Exchanger, readings: pd.DataFrame) -> pd.DataFrame:
    local = pd.DatetimeIndex(readings.index).tz_convert(exchanger.site.zone).tz_localize(None)
    return readings.filter(CHANNELS).reset_index(drop=True).assign(tag=exchanger.tag, time=local)


def _exchangers(table: Table, log: LogRows, by: User) -> dict[Exchanger, list[Subject]]:
    register, found = Register(by), dict[Exchanger, list[Subject]]()
    for subject in log.subjects:
        try:
            found.setdefault(register.get(*subject), []).append(subject)
        except ValidationError as error:
            cause, label = error.messages[0], table.labels.get("tag") or table.labels.get("site")
            if label and table.options.tag:
                cause += ". " + phrase("If “{column!s}” is something else, use --map 'ignore={column!s}'", column=label)
            table.reject(table.without_rejected(log.of([subject])).index, "tag", cause)
    return found


def _prepare(table: Table, exchanger: Exchanger, rows: pd.DataFrame) -> pd.DataFrame:
    """One exchanger's rows by hot and cold, in UTC and absolute pressure. Bad ones are rejected."""
    columns: dict[str, Any] = {"time": table.moments(rows, "time", exchanger.site.zone)}
    sides = {position_of(exchanger, side): side for side in SIDES}
    sources = {}
    for name in _with_values(rows, (*CHANNELS, *_BY_POSITION)):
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


def export(user: User, selection: Selection) -> Iterator[pd.DataFrame]:
    for exchanger in select_exchangers(user, [selection.tag], selection.site):
        if exchanger.readings.exists():
            frame = (
                with_results(exchanger) if selection.with_results else inputs.readings_frame(exchanger, with_ids=True)
            )
            yield as_exported(exchanger, frame)


def as_exported(exchanger: Exchanger, frame: pd.DataFrame) -> pd.DataFrame:
    times = [moment.isoformat() for moment in frame["time"].dt.tz_convert(exchanger.site.zone).dt.to_pydatetime()]
    frame = frame.assign(tag=exchanger.tag, site=exchanger.site.name, time=times)
    for side in SIDES:
        if f"{side}_mass_flow" in frame:
            from_volume = frame[f"{side}_mass_flow"].where(frame[f"{side}_volume_flow"].notna())
            frame[f"{side}_flow"] = frame[f"{side}_flow"].fillna(from_volume)
    return frame


def _channel_column(name: str) -> Column:
    side, _, part = name.partition("_")
    return replace(
        column_for(Reading, f"hot_{part}", measured=True),
        name=name,
        otherwise=f"{side}_volume_flow" if part == "flow" else "",
        exported=name in CHANNELS,
    )


READINGS = TableKind(
    name="readings",
    label=_("Readings"),
    description=_("A historian export or a log sheet: a column, a block or rows for each instrument."),
    columns=[
        TAG,
        SITE,
        Column("time", Cells.TIME, required=True, aliases=_TIME_NAMES),
        *map(_channel_column, (*CHANNELS, *_BY_POSITION)),
        column_for(Reading, "bad_value"),
        *(Column(name, Cells.RESULT, exported=False) for name in ("id", "exchanger")),
        *(Column(name, Cells.RESULT) for name in RESULTS),
    ],
    load=load,
    export=export,
    permission=ADD_READINGS,
    short_rows=False,
    recognise=stream_headings.recognise,
    suggest=stream_headings.suggest,
)
journal.rebuilt.update({"fouling.Assessment", "fouling.DailyValue", "fouling.MonthlyValue"})
