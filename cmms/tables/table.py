"""A file's rows as typed values in SI units, with what is wrong with them so far."""

import re
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from typing import Any, cast
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from cmms.phrases import phrase
from cmms.tables import dates, limits, progress
from cmms.tables.headings import Link
from cmms.tables.kinds import Options
from cmms.tables.log_rows import LogRows
from cmms.tables.problems import Problem, TableError, refusal


@dataclass
class Source:
    """The columns of the file that some of a table's rows came from."""

    labels: dict[str, str] = field(default_factory=dict)
    atmospheres: dict[str, int] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)  # the mappings that are worth keeping
    began: datetime | None = None  # where its times are elapsed ones


@dataclass
class Table:
    """`frame` has only the columns that the file has. For a plain table it is indexed by row number.

    In a log or a survey, one of the file's rows may give a row from each of several `sources`. The index is then
    row number × their count + the source's place, and `row_number` turns it back.

    A log may not fit in memory. Its rows are in `log`, and `frame` has only their `outline`.

    A time column holds what the clock read. Its companion `<name>_offset` holds the seconds east
    of UTC where the cell gave them, and `moments` joins the two.
    """

    frame: pd.DataFrame
    options: Options
    source: str = ""
    is_json: bool = False
    is_dry_run: bool = False  # what is stored will be rolled back
    is_sampled: bool = False  # each instrument has times of its own
    labels: dict[str, str] = field(default_factory=dict)  # each column's heading in the file
    units: dict[str, str] = field(default_factory=dict)  # and the unit that was given for it
    atmospheres: dict[str, int] = field(default_factory=dict)  # still to be added, as only the site knows its own
    ignored: list[str] = field(default_factory=list)  # the headings of unknown columns that have numbers
    borrowed_units: set[str] = field(default_factory=set)  # the headings that took the unit of their neighbours
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sources: list[Source] = field(default_factory=lambda: [Source()])
    preview: pd.DataFrame | None = None  # the first records, from a kind that makes one of several rows
    log: LogRows | None = None
    _rejected: set[int] = field(default_factory=set, init=False)
    _first_rows: dict[Hashable, int] = field(default_factory=dict, init=False)

    def keys(self, rows: pd.Index, source: int) -> pd.Index:
        return pd.Index(rows.to_numpy("int64") * len(self.sources) + source)

    def row_number(self, key: Hashable) -> int:
        return int(cast(int, key)) // len(self.sources)

    def by_source(self, rows: pd.DataFrame) -> Iterator[tuple[Source, pd.DataFrame]]:
        if len(self.sources) == 1 and len(rows):
            yield self.sources[0], rows
            return
        places = self._places(rows)
        for place in np.unique(places):
            yield self.sources[place], rows[places == place]

    def atmospheres_in(self, rows: pd.DataFrame, name: str) -> np.ndarray:
        """For each row, since one instrument may give gauge pressure and another absolute."""
        return np.array([source.atmospheres.get(name, 0) for source in self.sources])[self._places(rows)]

    def has_column(self, rows: pd.DataFrame, name: str) -> np.ndarray:
        return np.array([name in source.labels for source in self.sources])[self._places(rows)]

    def _places(self, rows: pd.DataFrame) -> np.ndarray:
        keys = rows.index.to_numpy("int64")
        return keys % len(self.sources) if len(self.sources) > 1 else np.zeros_like(keys)  # division is slow

    def reject(self, rows: Iterable[Hashable], column: str | None, cause: str) -> None:
        for key in map(int, cast(Iterable[int], rows)):
            row, place = divmod(key, len(self.sources))
            label = self.sources[place].labels.get(column, column) if column else None
            self._rejected.add(key)
            self.add_problem(Problem(cause, row, label))

    def add_problem(self, problem: Problem) -> None:
        if len(self.problems) >= limits.MAX_PROBLEMS:
            too_many = Problem(phrase("the check stopped at the limit of {most:,} problems", most=limits.MAX_PROBLEMS))
            raise TableError([too_many, *self.problems])
        self.problems.append(problem)

    def sound_rows(self) -> pd.DataFrame:
        return self.without_rejected(self.frame)

    def without_rejected(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows.loc[[key not in self._rejected for key in rows.index.tolist()]] if self._rejected else rows[:]

    @property
    def will_be_refused(self) -> bool:
        return bool(self.problems) and not self.options.skip_bad_rows

    def check(self) -> None:
        """Stop here if anything is wrong, unless bad rows are to be skipped."""
        # Sources that share a column each meet its bad cells.
        self.problems[:] = dict.fromkeys(self.problems)
        if self.will_be_refused:
            raise TableError(self.problems)

    def records(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each sound row's number, and its cells that are not empty."""
        rows = list(self.sound_rows().astype(object).to_dict("index").items())
        for row, cells in progress.through(rows, progress.Stage.STORING):
            yield int(cast(int, row)), {str(name): value for name, value in cells.items() if pd.notna(value)}

    @contextmanager
    def storing(self, row: int) -> Iterator[None]:
        """Undo a row that a service refuses."""
        with self.checking(row), transaction.atomic():
            yield

    @contextmanager
    def checking(self, row: int) -> Iterator[None]:
        """Note why a row is refused, so that the others can still be checked."""
        try:
            yield
        except PermissionDenied as refused:
            self.reject([row], None, str(refused))
        except ValidationError as refused:
            by_field = refused.message_dict if hasattr(refused, "error_dict") else {"": refused.messages}
            for name, messages in by_field.items():
                self.reject([row], name.strip("_") if name != "__all__" else None, " ".join(messages))

    def refuse_conflict(self, row: int, record: Hashable, changed: bool, column: str, cause: str) -> None:
        """A file may repeat a record, but a later row may not overwrite an earlier one unseen."""
        first = self._first_rows.setdefault(record, row)
        if first != row and changed:
            raise ValidationError(
                {column: phrase("row {row:d} {conflict}", row=self.row_number(first), conflict=cause)}
            )

    def moments(self, rows: pd.DataFrame, name: str, zone: tzinfo) -> pd.Series:
        """UTC times for the rows of one exchanger. A time that the zone's clocks skipped is rejected."""
        zone = _zone_named(self.options.time_zone) if self.options.time_zone else zone
        found = [_in_utc(own[name], own[f"{name}_offset"], zone, source.began) for source, own in self.by_source(rows)]
        moments: pd.Series = pd.concat(found).loc[rows.index] if len(found) > 1 else found[0]
        cause = phrase(
            "the clocks in {zone!s} skipped this time; if the file keeps another zone's time, name it with --time-zone",
            zone=zone,
        )
        self.reject(rows.index[moments.isna()], name, cause)
        return moments


def _zone_named(name: str) -> tzinfo:
    is_offset = re.fullmatch(r"(?i:utc|gmt)?[-+]\d\d?(:?\d\d)?|(?i:utc|gmt)", name)
    if is_offset and (zone := dates.zone_in_heading(name if name[0].isalpha() else f"UTC{name}")):
        return zone
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        cause = phrase("“{zone!s}” is not a zone such as Europe/Madrid, UTC or UTC-06:00", zone=name)
        raise refusal(f"--time-zone: {cause}") from None


def _in_utc(clock: pd.Series, offset: pd.Series, zone: tzinfo, began: datetime | None) -> pd.Series:
    if began and (at_start := zone.utcoffset(began)) is not None:
        offset = offset.fillna(at_start.total_seconds())
    if offset.isna().all() and (plain := clock.dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")).notna().all():
        return pd.Series(plain.dt.tz_convert("UTC").dt.as_unit("us"))
    # When clocks go back an hour is read twice: in summer time first, and then in winter time.
    repeated = clock.dt.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna() & offset.isna()
    runs_backwards = clock[~repeated].is_monotonic_decreasing and clock[~repeated].nunique() > 1
    in_order = clock[repeated][::-1] if runs_backwards else clock[repeated]
    first_time = _before_the_repeat(in_order).reindex(clock.index, fill_value=True)
    local = clock.dt.tz_localize(zone, ambiguous=first_time.to_numpy(bool), nonexistent="NaT").dt.tz_convert("UTC")
    stated = (clock - pd.to_timedelta(offset, unit="s")).dt.tz_localize("UTC")
    moments: pd.Series = local.where(offset.isna(), stated).dt.as_unit("us")
    return moments


def _before_the_repeat(clock: pd.Series) -> pd.Series:
    """On each day, the rows before the clock first runs backwards; or stands still, if it never does."""
    day = clock.dt.normalize()
    steps = clock.groupby(day).diff()
    is_back = steps < pd.Timedelta(0)
    is_turn = is_back | ((steps == pd.Timedelta(0)) & ~is_back.groupby(day).transform("any").astype(bool))
    return ~is_turn.groupby(day).cummax().astype(bool)
