"""From a sheet's cells to a `Table`."""

import math
import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from cmms.tables import dates, numbers
from cmms.tables.headers import DATE_PART, Heading, Layout, conversion_for, ignored_note, layout_problems
from cmms.tables.kinds import FILLED_BY_OPTIONS, Cells, Column, Options, TableKind
from cmms.tables.problems import Problem, TableError, quoted, refusal
from cmms.tables.table import Table
from cmms.text import counted, name_key, simplified
from cmms.units.quantities import Conversion, UnitError

_SUMMARY_WORDS = {"total", "totals", "sum", "average", "avg", "mean", "min", "max", "count", "promedio", "suma"}
_BOOLEANS = dict.fromkeys(("true", "yes", "1"), True) | dict.fromkeys(("false", "no", "0"), False)


def read_table(layout: Layout, kind: TableKind, options: Options) -> Table:
    if problems := layout_problems(layout, kind, options):
        raise TableError(problems)
    table = Table(pd.DataFrame(), options, is_json=layout.grid.is_json, notes=list(layout.grid.notes))
    cells = _data_cells(layout, kind, table)
    table.frame = pd.DataFrame(index=cells.index)
    used, conversions = _columns_in_use(layout, kind, cells, table)
    marks = _decimal_marks(
        {name: cells[each.index] for name, each in used.items() if _is_numeric(each)}, layout, options
    )

    for name, heading in used.items():
        assert heading.column is not None
        table.labels[name], table.units[name] = heading.label, heading.unit
        if heading.column.cells is Cells.TIME:
            continue
        values = _parse_column(table, name, cells[heading.index], _parser(heading, cells, marks.get(name, ""), options))
        if heading.column.cells is Cells.NUMBER:
            values = conversions.get(name, Conversion()).to_stored(values.astype(float))
        table.frame[name] = values
    for column in kind.columns:
        if column.cells is Cells.TIME:
            _read_times(table, column.name, cells, used, conversions.get(column.name), marks.get(column.name, ""))
    _apply_defaults(table, kind)
    return table


def _data_cells(layout: Layout, kind: TableKind, table: Table) -> pd.DataFrame:
    """The rows that hold data, indexed by row number, with each text cell trimmed."""
    rows, width = layout.grid.rows, len(layout.headings)
    header, repeats = rows[layout.header_row], rows[layout.header_row : layout.first_data_row]
    named = max((heading.index + 1 for heading in layout.headings if heading.text), default=0)
    kept: dict[int, list[Any]] = {}
    end = len(rows) if layout.grid.is_json else _end_of_data(layout, kind, table)
    for index in range(layout.first_data_row, end):
        row, number = rows[index], layout.row_number(index)
        if not _filled(row) or (row in repeats and not layout.grid.is_json):
            continue
        if len(row) != width:
            if _filled(row[width:]) or (len(row) < named and not kind.short_rows):
                table.reject([number], None, f"it has {counted(len(row), 'cell')}, where the header has {len(header)}")
                continue
            row = (row + [""] * width)[:width]
        kept[number] = row
    if not kept and not table.problems:
        raise refusal("there are no rows under the header")
    cells = pd.DataFrame(list(kept.values()), index=list(kept), columns=range(width), dtype=object)
    for position in cells.columns:
        codes, distinct = pd.factorize(cells[position])
        trimmed = [cell.strip(" \t\r\n\u00a0\u200b\ufeff") if isinstance(cell, str) else cell for cell in distinct]
        cells[position] = pd.Series(np.array(trimmed, dtype=object)[codes], index=cells.index, dtype=object)
    return cells


def _filled(row: list[Any]) -> bool:
    """A row of nothing but rules and padding is empty."""
    return any(not isinstance(cell, str) or cell.strip(" \t\r\n\u00a0-=_`") for cell in row)


def _end_of_data(layout: Layout, kind: TableKind, table: Table) -> int:
    """Where the totals and remarks under the table begin."""
    rows, end = layout.grid.rows, len(layout.grid.rows)
    while end > layout.first_data_row:
        cells = [text for cell in rows[end - 1] if (text := str(cell).strip())]
        is_remark = len(cells) == 1 and layout.known > 1 and len(re.findall(r"[^\W\d]{2,}", cells[0])) >= 3
        if (
            _filled(cells)
            and simplified(cells[0]) not in _SUMMARY_WORDS
            and not is_remark
            and not cells[0].startswith("# ")
        ):
            break
        if _filled(cells):
            table.notes.append(f"Row {end} ({quoted(cells[0])}) is a footer and was left out.")
        end -= 1
    return end


def _columns_in_use(
    layout: Layout, kind: TableKind, cells: pd.DataFrame, table: Table
) -> tuple[dict[str, Heading], dict[str, Conversion]]:
    used, conversions, problems = {}, {}, []
    for heading in layout.headings:
        has_values = bool((cells[heading.index] != "").any())
        column = heading.column
        if column is None:
            if has_values and not heading.mapped:
                table.ignored.append(heading.label)
                table.notes.append(ignored_note(heading, kind))
            continue
        if column.cells is Cells.RESULT or not (has_values or column.required):
            continue
        used[column.name] = heading
        try:
            conversion = conversion_for(heading, layout)
        except UnitError as error:
            problems.append(Problem(str(error), layout.row_number(layout.header_row) or None, heading.label))
            continue
        if conversion:
            conversions[column.name] = conversion
            table.atmospheres[column.name] = conversion.atmospheres
            if conversion.assumption:
                table.notes.append(f"Column “{heading.label}”: {conversion.assumption}.")
    if problems:
        raise TableError(problems)
    return used, conversions


def _is_numeric(heading: Heading) -> bool:
    assert heading.column is not None
    return heading.column.cells in (Cells.NUMBER, Cells.INTEGER) or (
        heading.column.cells is Cells.TIME and bool(heading.unit)
    )


def _decimal_marks(columns: dict[str, pd.Series], layout: Layout, options: Options) -> dict[str, str]:
    """Each column's own evidence first, then the other columns', then the separator's."""
    if options.decimal:
        return dict.fromkeys(columns, options.decimal)
    own = {name: numbers.decimal_mark(values.unique()) for name, values in columns.items()}
    shown = set(own.values()) - {""}
    fallback = "point" if layout.grid.delimiter == "," or layout.grid.is_json else ""
    shared = next(iter(shown)) if len(shown) == 1 else "" if shown else fallback
    return {name: mark or shared for name, mark in own.items()}


def _parser(heading: Heading, cells: pd.DataFrame, mark: str, options: Options) -> Callable[[Any], Any]:
    column = heading.column
    assert column is not None
    if column.cells is Cells.DATE:
        order = options.date_order or dates.date_order(cells[heading.index].unique())
        return lambda cell: dates.parse_moment(cell, order).date()
    if column.cells in (Cells.NUMBER, Cells.INTEGER):
        return lambda cell: _number(cell, column, mark, heading.unit)
    choices: dict[str, Any] = {simplified(text): value for text, value in column.choices.items()}
    return lambda cell: _text(cell, _BOOLEANS if column.cells is Cells.BOOLEAN else choices)


def _number(cell: str | float, column: Column, mark: str, unit: str) -> float | None:
    if unit and isinstance(cell, str):
        cell = cell.removesuffix(unit).rstrip()
    if column.is_money and isinstance(cell, str):
        cell = cell.strip("$€£ \u00a0")
    value = numbers.parse_number(cell, mark, column.measured)
    if value is None or (column.measured and math.isnan(value)):
        return None
    if not column.measured and not abs(value) < 1e15:
        raise ValueError(f"{quoted(cell)} is out of range")
    if column.cells is Cells.INTEGER and not value.is_integer():
        raise ValueError(f"{quoted(cell)} is not a whole number")
    return int(value) if column.cells is Cells.INTEGER else value


def _text(cell: str | float, choices: dict[str, Any]) -> Any:
    # A workbook holds the tag 101 as 101.0. An apostrophe is how exports keep "=…" from being a formula.
    text = f"{cell:.15g}" if isinstance(cell, float) else re.sub(r"^'(?=[=+@-])", "", cell)
    if not choices:
        return text
    if simplified(text) in choices:
        return choices[simplified(text)]
    if numbers.is_blank(text):
        return None
    raise ValueError(f"{quoted(text)} is not one of: {', '.join(map(str, dict.fromkeys(choices.values())))}")


def _parse_column(table: Table, name: str, cells: pd.Series, parse: Callable[[Any], Any]) -> pd.Series:
    """Parse each distinct cell once: a log repeats most of its cells many times."""
    codes, distinct = pd.factorize(cells)
    parsed, causes = np.full(len(distinct), None, dtype=object), {}
    for code, cell in enumerate(distinct):
        try:
            parsed[code] = None if cell == "" else parse(cell)
        except dates.AmbiguousDateError as error:
            raise refusal(str(error), int(cells.index[codes == code][0]), table.labels[name]) from None
        except ValueError as error:
            causes[code] = str(error)
    for position in np.flatnonzero(np.isin(codes, list(causes))):
        table.reject([cells.index[int(position)]], name, causes[codes[position]])
    return pd.Series(parsed[codes], index=cells.index, dtype=object)


def _read_times(
    table: Table, name: str, cells: pd.DataFrame, used: dict[str, Heading], elapsed: Conversion | None, mark: str
) -> None:
    parts = [used[part] for part in (DATE_PART.name, name) if part in used]
    table.labels[name] = " and ".join(heading.label for heading in parts)
    column = cells[parts[-1].index]
    if elapsed:
        parse = _elapsed_parser(table, name, elapsed, mark)
    else:
        order = table.options.date_order or dates.date_order(cells[parts[0].index].unique())
        if len(parts) == 2:
            column = pd.Series(map(_joined, cells[parts[0].index], column), index=cells.index, dtype=object)
        in_utc = simplified(parts[-1].unit) in ("utc", "gmt", "z")

        def parse(cell: Any) -> datetime:
            moment = dates.parse_moment(cell, order)
            return moment.replace(tzinfo=UTC) if in_utc and moment.tzinfo is None else moment

    def clock_and_offset(cell: Any) -> tuple[datetime, float]:
        moment = parse(cell)
        offset = moment.utcoffset()
        return moment.replace(tzinfo=None), math.nan if offset is None else offset.total_seconds()

    pairs = [pair or (None, math.nan) for pair in _parse_column(table, name, column, clock_and_offset)]
    table.frame[name] = pd.DatetimeIndex([clock for clock, _ in pairs], dtype="datetime64[us]")
    table.frame[f"{name}_offset"] = np.array([offset for _, offset in pairs], dtype=float)


def _joined(day: str | float, clock: str | float) -> str | float:
    """One cell from separate date and time cells. A workbook may hold either as a number of days."""
    if isinstance(clock, float) and 0 <= clock < 1:
        clock = str(timedelta(seconds=round(clock * 86_400)))
    if not isinstance(clock, str) or re.search(r"\d[-/]\w+[-/]\d", clock) or clock == "":
        return clock  # it has a date of its own, or is missing
    if isinstance(day, float) and 0 < day < 1e5:
        day = (dates.SERIAL_EPOCH + timedelta(days=int(day))).date().isoformat()
    return f"{re.sub(r'[T ]00:00(:00)?$', '', str(day))} {clock}"


def _elapsed_parser(table: Table, name: str, conversion: Conversion, mark: str) -> Callable[[Any], datetime]:
    if not table.options.start:
        raise refusal("this is elapsed time; say when the log began with --start", column=table.labels[name])
    try:
        start = dates.parse_moment(table.options.start, table.options.date_order)
    except ValueError as error:
        raise refusal(f"--start: {error}") from None

    def parse(cell: Any) -> datetime:
        value = numbers.parse_number(cell, mark)
        if value is None or not 0 <= conversion.to_stored(value) < 3e9:
            raise ValueError(f"{quoted(cell)} is not an elapsed time")
        return start + timedelta(seconds=conversion.to_stored(value))

    return parse


def _apply_defaults(table: Table, kind: TableKind) -> None:
    """Fill in what was given for the whole file, then demand the required cells."""
    frame = table.frame
    for column in kind.columns:
        name = column.name
        if name in FILLED_BY_OPTIONS and (text := getattr(table.options, name)):
            try:
                value = _parser(Heading(0, name, column), pd.DataFrame([[text]]), "", table.options)(text)
            except ValueError as error:
                raise refusal(f"--{name}: {error}") from None
            frame[name] = frame[name].fillna(value) if name in frame else value
            if others := {name_key(str(each)) for each in frame[name].unique()} - {name_key(str(value))}:
                table.notes.append(f"--{name} is for rows that name none; the file's {len(others)} others were kept.")
    reported = {(problem.row, problem.column) for problem in table.problems}
    for column in kind.columns:
        if column.required:
            label = table.labels.get(column.name)
            empty = [row for row in frame.index[frame[column.name].isna()] if (row, label) not in reported]
            table.reject(empty, column.name, "it is empty")
