"""The `readings` file."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from cmms.accounts.models import User
from cmms.phrases import phrase
from cmms.tables import journal, progress
from cmms.tables.headings import Link
from cmms.tables.instruments import keep_links
from cmms.tables.kinds import Cells, Column, Outcome, Selection, TableKind, column_for
from cmms.tables.log_rows import LogRows, Subject, outline
from cmms.tables.problems import quoted, refusal
from cmms.tables.table import Table
from equipment.engineering.fouling.design import SIDES
from equipment.engineering.fouling.screening import CHANNELS
from equipment.fouling import inputs
from equipment.fouling.file_rows import BY_POSITION, aligned, prepared
from equipment.fouling.merging import FILLER
from equipment.fouling.models import Reading
from equipment.fouling.permissions import ADD_READINGS
from equipment.fouling.readings import (
    RESULTS,
    store_readings_of_each,
    were_withdrawn,
    with_results,
)
from equipment.register import stream_headings
from equipment.register.lookup import SITE, TAG, Register, select_exchangers
from equipment.register.models import Exchanger

_TIME_NAMES = (  # untranslated: headings in files
    *("timestamp", "datetime", "date and time", "time string", "local time", "sample time", "time of day", "hour"),
    *("elapsed", "elapsed time", "hora", "fecha y hora", "fecha hora", "tiempo", "tiempo transcurrido"),
)
# Exchangers are stored together until they are this many, or have this many rows, which bounds the memory.
_EXCHANGERS_AT_ONCE, _ROWS_AT_ONCE = 50, 100_000


def load(table: Table, by: User) -> Outcome:
    if not any(name in table.frame for name in (*CHANNELS, *BY_POSITION)):
        raise refusal(_without_channels(table.ignored))
    assert table.log is not None
    loading = _Loading(table, by)
    # Each is locked as it is stored. In one order for every file, two imports cannot wait for each other.
    in_order = sorted(_exchangers(table, table.log, by).items(), key=lambda each: each[0].pk)
    for exchanger, subjects in progress.through(in_order, progress.Stage.STORING):
        if len(rows := table.without_rejected(table.log.of(subjects))):
            loading.take(exchanger, rows)
    table.check()
    loading.store()
    table.preview = pd.concat(loading.previews) if loading.previews else None
    loading.outcome.notes += loading.notes()
    return loading.outcome


@dataclass
class _Loading:
    table: Table
    by: User
    outcome: Outcome = field(default_factory=Outcome)
    waiting: dict[Exchanger, pd.DataFrame] = field(default_factory=dict)
    links: dict[Exchanger, list[Link]] = field(default_factory=dict)
    previews: list[pd.DataFrame] = field(default_factory=list)
    hot_inlets: list[pd.Series] = field(default_factory=list)
    aligned: list[str] = field(default_factory=list)
    empty: int = 0
    withdrawn: int = 0

    def take(self, exchanger: Exchanger, rows: pd.DataFrame) -> None:
        table = self.table
        self.hot_inlets += [rows["hot_in"]] if table.is_json and "hot_in" in rows else []
        rows = table.without_rejected(prepared(table, exchanger, rows))
        if table.will_be_refused:
            return  # what has been stored will be rolled back, but the other problems are still wanted
        timed = rows.set_index("time")
        distinct = timed if timed.index.is_unique else rows.groupby("time").first()
        self.outcome.unchanged += 0 if table.is_sampled else len(rows) - len(distinct)
        readings = aligned(table, rows, distinct)
        self.aligned += [exchanger.tag] * (readings is not distinct)
        # A time at which no instrument has a value is no reading, though an export may hold one.
        has_values = (np.abs(readings.filter(CHANNELS).to_numpy(float)) < FILLER).any(axis=1)
        has_values |= "bad_value" in readings
        self.empty += int((~has_values).sum())
        self.waiting[exchanger] = _only(readings, has_values)
        self.links[exchanger] = [link for source, _rows in table.by_source(rows) for link in source.links]
        if len(self.waiting) >= _EXCHANGERS_AT_ONCE or sum(map(len, self.waiting.values())) >= _ROWS_AT_ONCE:
            self.store()

    def store(self) -> None:
        """Those that are waiting."""
        table, given = self.table, {}
        for exchanger, is_withdrawn in were_withdrawn(self.waiting).items():
            self.withdrawn += int(is_withdrawn.sum())
            if not is_withdrawn.all():
                given[exchanger] = _only(self.waiting[exchanger], ~is_withdrawn)
        self.waiting = {}
        self.outcome.add(store_readings_of_each(given, source=table.source, by=self.by, assess=not table.is_dry_run))
        for exchanger, readings in given.items():
            self.outcome.notes += keep_links(exchanger, self.links[exchanger], by=self.by)
            if len(table.sources) > 1 or self.aligned:
                self.previews.append(outline(_shown(exchanger, readings)))

    def notes(self) -> Iterator[str]:
        if self.aligned:
            tags = ", ".join(self.aligned[:8]) + (", …" if len(self.aligned) > 8 else "")
            yield phrase(
                "The instruments of {tags!s} were sampled at different moments, and have been aligned.", tags=tags
            )
        if self.empty == 1:
            yield phrase("Left out 1 time at which no instrument had a value.")
        elif self.empty:
            yield phrase("Left out {count:,} times at which no instrument had a value.", count=self.empty)
        if self.withdrawn:
            yield phrase("Readings left out because they had been withdrawn: {count:,}.", count=self.withdrawn)
        if self.hot_inlets and pd.concat(self.hot_inlets).median() < 200:
            yield phrase("Temperatures without a unit are in kelvin. For °C, write the key as “hot_in [degC]”.")


def _only(readings: pd.DataFrame, chosen: np.ndarray) -> pd.DataFrame:
    return readings if chosen.all() else readings[chosen]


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
        *map(_channel_column, (*CHANNELS, *BY_POSITION)),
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
