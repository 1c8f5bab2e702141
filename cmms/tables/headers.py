"""Find the header row, and work out which column and unit each heading stands for."""

import re
from dataclasses import dataclass, replace
from difflib import get_close_matches

from cmms.tables.grid import Grid
from cmms.tables.kinds import FILLED_BY_OPTIONS, Cells, Column, Options, TableKind
from cmms.tables.problems import Problem, refusal
from cmms.text import name_key, simplified
from cmms.units.quantities import DURATION, Conversion, UnitError

IGNORE = "ignore"
DATE_PART = Column("date", Cells.TIME, aliases=("fecha", "day", "dia"))
_SEARCHED_ROWS = 30
_WITH_UNIT = re.compile(r"(.*?\S)\s*[\[(](.*)[\])]", re.DOTALL)


@dataclass(frozen=True)
class Heading:
    index: int
    text: str
    column: Column | None = None
    unit: str = ""
    mapped: bool = False  # the user said what it is, or that it is to be ignored

    @property
    def label(self) -> str:
        return self.text or f"#{self.index + 1}"


@dataclass(frozen=True)
class Layout:
    grid: Grid
    header_row: int  # counted from 0
    first_data_row: int
    headings: list[Heading]

    @property
    def known(self) -> int:
        return sum(heading.column is not None for heading in self.headings)

    def row_number(self, index: int) -> int:
        """As the user counts: by line in a sheet, and by object in JSON."""
        return index if self.grid.is_json else index + 1


def split_unit(text: str) -> tuple[str, str]:
    match = _WITH_UNIT.fullmatch(text.strip())
    return (match[1], match[2].strip()) if match else (text.strip(), "")


def importable(kind: TableKind) -> list[Column]:
    has_time = any(column.cells is Cells.TIME for column in kind.columns)
    return [*kind.columns, *([DATE_PART] if has_time else [])]


def find_layout(grids: list[Grid], kind: TableKind, options: Options) -> Layout:
    """The sheet and row whose headings are most like the kind's columns."""
    layouts = [_layout_of(grid, kind, options) for grid in grids if any(any(map(_text, row)) for row in grid.rows)]
    if not layouts:
        raise refusal("the file has no rows")
    best = [layout for layout in layouts if layout.known == max(each.known for each in layouts)]
    if len(best) > 1:
        raise refusal(
            f"several sheets could be meant: {', '.join(each.grid.name for each in best)}; choose with --sheet"
        )
    return best[0]


def _text(cell: object) -> str:
    return " ".join(str(cell).split())


def _layout_of(grid: Grid, kind: TableKind, options: Options) -> Layout:
    names = {simplified(name): column for column in importable(kind) for name in column.aliases}
    names |= {simplified(column.name): column for column in importable(kind)}
    sources = {name_key(entry.partition("=")[2]) for entry in options.mapping}

    def merit(index: int) -> tuple[int, int]:
        cells = [_text(cell) for cell in grid.rows[index] if isinstance(cell, str) and cell.strip()]
        known = {cell for cell in cells if simplified(split_unit(cell)[0]) in names or name_key(cell) in sources}
        # A title such as "Date:, 2026-03-11" has one known word too, but few words in all.
        words = sum(bool(re.search(r"[^\W\d]", cell)) for cell in cells)
        return (len(known) if len(known) > 1 or grid_is_narrow else 0), (len(known) if grid_is_narrow else words)

    candidates = range(1 if grid.is_json else min(len(grid.rows), _SEARCHED_ROWS))
    grid_is_narrow = max(sum(bool(_text(cell)) for cell in grid.rows[index]) for index in candidates) < 3
    header_row = max(candidates, key=lambda index: (merit(index), any(map(_text, grid.rows[index]))))
    headings = [_recognise(index, _text(cell), names) for index, cell in enumerate(grid.rows[header_row])]
    headings = _apply_mapping(headings, names, options)
    units = _units_row(grid, header_row + 1, headings)
    headings = [replace(heading, unit=heading.unit or units.get(heading.index, "")) for heading in headings]
    return Layout(grid, header_row, header_row + 1 + bool(units), [_by_unit(heading, kind) for heading in headings])


def _recognise(index: int, text: str, names: dict[str, Column]) -> Heading:
    name, unit = split_unit(text)
    if column := names.get(simplified(name)):
        return Heading(index, text, column, unit)
    # A unit may also follow without brackets: "Hot in °C", "hot_flow_kg/s".
    for gap in reversed(list(re.finditer(r"[\s_,]+", text))):
        column, rest = names.get(simplified(text[: gap.start()])), text[gap.end() :]
        if column and _fits(column, rest):
            return Heading(index, text, column, rest)
    return Heading(index, text, unit=unit)


def _apply_mapping(headings: list[Heading], names: dict[str, Column], options: Options) -> list[Heading]:
    headings = list(headings)
    for entry in options.mapping:
        target, equals, source = entry.partition("=")
        name, unit = split_unit(target)
        if not equals or (name != IGNORE and simplified(name) not in names):
            raise refusal(f"the mapping “{entry}” should read like 'hot_in [degC]=Column name', with a known column")
        column, found = names.get(simplified(name)), _headings_called(source.strip(), headings)
        if len(found) > 1:
            places = " or ".join(f"#{heading.index + 1}" for heading in found)
            raise refusal(f"more than one column is called “{source}”; map it by position, as {places}")
        for heading in found:
            headings[heading.index] = replace(heading, column=column, unit=unit or heading.unit, mapped=True)
    # What the user has mapped displaces a heading that merely has the same name.
    taken = [heading.column for heading in headings if heading.mapped]
    return [replace(each, column=None) if each.column in taken and not each.mapped else each for each in headings]


def _headings_called(source: str, headings: list[Heading]) -> list[Heading]:
    return (
        [heading for heading in headings if source in (heading.text, f"#{heading.index + 1}")]
        or [heading for heading in headings if name_key(heading.text) == name_key(source)]
        or [heading for heading in headings if name_key(split_unit(heading.text)[0]) == name_key(source)]
    )


def _units_row(grid: Grid, index: int, headings: list[Heading]) -> dict[int, str]:
    if grid.is_json or index >= len(grid.rows):
        return {}
    cells = {position: _text(cell) for position, cell in enumerate(grid.rows[index]) if _text(cell)}
    if any(re.match(r"[-+.]?\d", cell) for cell in cells.values()):
        return {}
    units = {position: cell[1:-1] if cell[0] in "[(" and cell[-1] in "])" else cell for position, cell in cells.items()}
    # Where no column is known yet, as in a historian's export, a row without a number is no data.
    unknown = not any(heading.column and heading.column.quantity for heading in headings)
    is_log = any(heading.column and heading.column.cells is Cells.TIME for heading in headings)
    fits = any(heading.column and _fits(heading.column, units.get(heading.index, "")) for heading in headings)
    # A row of words that lacks every required cell cannot be data either.
    required = [heading.index for heading in headings if heading.column and heading.column.required]
    if not (fits or (unknown and is_log) or (required and not cells.keys() & required)):
        return {}
    for heading in headings:
        below = units.get(heading.index, "").strip("-–—")  # a dash only fills the cell
        if heading.column and heading.column.quantity and heading.unit and below and not heading.mapped:
            quantity = heading.column.quantity
            both_fit = _fits(heading.column, heading.unit) and _fits(heading.column, below)
            if not both_fit or quantity.conversion(heading.unit) != quantity.conversion(below):
                raise refusal(f"the unit “{below}” differs from the one in the heading", index + 1, heading.label)
    return units


def _fits(column: Column, unit: str) -> bool:
    try:
        return bool(column.quantity and column.quantity.conversion(unit))
    except UnitError:
        return False


def _by_unit(heading: Heading, kind: TableKind) -> Heading:
    if (
        heading.column
        and heading.column.otherwise
        and _fits(other := kind.column(heading.column.otherwise), heading.unit)
    ):
        return replace(heading, column=other)
    return heading


def conversion_for(heading: Heading, layout: Layout) -> Conversion | None:
    """How to get stored values from this column's numbers; None where they have no unit."""
    column = heading.column
    assert column is not None
    if column.cells is Cells.TIME:
        return DURATION.conversion(heading.unit) if _fits(Column("", quantity=DURATION), heading.unit) else None
    if column.quantity is None or column.cells is Cells.CODED or (layout.grid.is_json and not heading.unit):
        return None
    if not heading.unit:
        example = f"{column.name} [{column.quantity.in_files}]"
        raise UnitError(f"the unit is missing; write it in the heading, as “{example}”, or give it with --map")
    return column.quantity.conversion(heading.unit)


def layout_problems(layout: Layout, kind: TableKind, options: Options) -> list[Problem]:
    """Mappings that match nothing, columns given twice, and required columns that are absent."""
    row = layout.row_number(layout.header_row) or None
    problems = [
        Problem(f"the mapping “{entry}” names a column that the file does not have", row)
        for entry in options.mapping
        if not _headings_called(entry.partition("=")[2].strip(), layout.headings)
    ]
    first: dict[str, Heading] = {}
    for heading in layout.headings:
        if heading.column and first.setdefault(heading.column.name, heading) is not heading:
            other = first[heading.column.name]
            cause = f"columns #{other.index + 1} and #{heading.index + 1} both hold {heading.column.name}; keep one"
            problems.append(Problem(cause, row, heading.label))
    supplied = {
        *first,
        *(name for name in FILLED_BY_OPTIONS if getattr(options, name)),
        *(["time"] if DATE_PART.name in first else []),
    }
    for column in kind.columns:
        if column.required and column.name not in supplied:
            remedy = f"--{column.name}" if column.name in FILLED_BY_OPTIONS else f"--map '{column.name}=Column name'"
            problems.append(Problem(f"there is no “{column.name}” column; add one, or use {remedy}", row))
    return problems


def ignored_note(heading: Heading, kind: TableKind) -> str:
    close = get_close_matches(split_unit(heading.text)[0].lower(), [column.name for column in kind.columns], 1, 0.8)
    hint = f" Did you mean {close[0]}?" if close else ""
    return f"Column “{heading.label}” is not a known one and was ignored.{hint}"
