"""A file's rows as typed values in SI units, with what is wrong with them so far."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, cast
from zoneinfo import ZoneInfo

import pandas as pd
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction

from cmms.tables.kinds import Options
from cmms.tables.problems import Problem, TableError


@dataclass
class Table:
    """`frame` is indexed by row number, and has only the columns that the file has.

    A time column holds what the clock read. Its companion `<name>_offset` holds the seconds east
    of UTC where the cell gave them, and `moments` joins the two.
    """

    frame: pd.DataFrame
    options: Options
    source: str = ""
    is_json: bool = False
    labels: dict[str, str] = field(default_factory=dict)  # each column's heading in the file
    units: dict[str, str] = field(default_factory=dict)  # and the unit that was given for it
    atmospheres: dict[str, int] = field(default_factory=dict)  # still to be added, as only the site knows its own
    ignored: list[str] = field(default_factory=list)  # the headings of unknown columns that have values
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _first_rows: dict[Hashable, int] = field(default_factory=dict, init=False)

    def reject(self, rows: Iterable[Hashable], column: str | None, cause: str) -> None:
        label = self.labels.get(column, column) if column else None
        self.problems += [Problem(cause, int(cast(int, row)), label) for row in rows]

    def sound_rows(self) -> pd.DataFrame:
        return self.frame.drop(index=list({problem.row for problem in self.problems}), errors="ignore")

    def check(self) -> None:
        """Stop here if anything is wrong, unless bad rows are to be skipped."""
        if self.problems and not self.options.skip_bad_rows:
            raise TableError(self.problems)

    def records(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each sound row's number, and its cells that are not empty."""
        for row, cells in self.sound_rows().astype(object).to_dict("index").items():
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
        except PermissionDenied as refusal:
            self.reject([row], None, str(refusal))
        except ValidationError as refusal:
            by_field = refusal.message_dict if hasattr(refusal, "error_dict") else {"": refusal.messages}
            for name, messages in by_field.items():
                self.reject([row], name.strip("_") if name != "__all__" else None, " ".join(messages))

    def refuse_conflict(self, row: int, record: Hashable, changed: bool, column: str, cause: str) -> None:
        """A file may repeat a record, but a later row may not overwrite an earlier one unseen."""
        first = self._first_rows.setdefault(record, row)
        if first != row and changed:
            raise ValidationError({column: f"row {first} {cause}"})

    def moments(self, rows: pd.DataFrame, name: str, zone: ZoneInfo) -> pd.Series:
        """UTC times for rows of one series. A time that the zone's clocks skipped is rejected."""
        clock, offset = rows[name], rows[f"{name}_offset"]
        # When clocks go back an hour is read twice: in summer time first, and then in winter time.
        repeated = clock.dt.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna() & offset.isna()
        first_time = ~repeated | _before_the_repeat(clock[repeated]).reindex(clock.index, fill_value=True)
        if clock[~repeated].is_monotonic_decreasing and clock[~repeated].nunique() > 1:
            first_time = ~repeated | _before_the_repeat(clock[repeated][::-1]).reindex(clock.index, fill_value=True)
        local = clock.dt.tz_localize(zone, ambiguous=first_time.to_numpy(bool), nonexistent="NaT").dt.tz_convert("UTC")
        stated = (clock - pd.to_timedelta(offset, unit="s")).dt.tz_localize("UTC")
        moments: pd.Series = local.where(offset.isna(), stated).dt.as_unit("us")
        cause = f"the clocks in {zone} skipped this time; check the site's time zone, or give the time an offset"
        self.reject(rows.index[moments.isna()], name, cause)
        return moments


def _before_the_repeat(clock: pd.Series) -> pd.Series:
    """On each day, the rows before the clock first stands still or runs backwards."""
    day = clock.dt.normalize()
    return ~(clock.groupby(day).diff() <= pd.Timedelta(0)).groupby(day).cummax().astype(bool)
