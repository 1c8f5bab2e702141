"""Read when each row was: from a time stamp, a date and a time of day, a time of day alone, or elapsed time."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta, tzinfo
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from cmms.phrases import phrase
from cmms.tables import dates, limits, numbers, stamps, swapped_dates
from cmms.tables.cell_columns import CellColumn
from cmms.tables.cells import Parsed, decimal_mark_of, parse_column
from cmms.tables.data_cells import DataCells
from cmms.tables.headings import Heading, fits, text_of
from cmms.tables.kinds import Options
from cmms.tables.problems import brief, refusal
from cmms.tables.shapes import DAY_ZERO, Shape, column_shape, shape_of
from cmms.units.quantities import DURATION

_DURATION = re.compile(r"(?:(\d{1,5})(?: days?,? |\.(?=\d+:\d+:)))?(\d{1,5}):(\d\d?)(?::(\d\d?))?(?:[.,](\d+))?")
_LONGEST_LOG = 5e9  # seconds; some programs count them from 1904


@dataclass
class Times:
    clock: np.ndarray  # what the clock read
    offset: np.ndarray  # seconds east of UTC, where the file says
    causes: dict[int, str]
    label: str
    began: datetime | None = None  # of elapsed time, which takes no notice of a clock change
    notes: list[str] = field(default_factory=list)


def read_times(
    cells: DataCells, day: Heading | None, clock: Heading | None, series: np.ndarray, mark: str, options: Options
) -> Times:
    headings = [each for each in (day, clock) if each]
    label, last = _label_of(headings), headings[-1]
    column, sample = cells[last.index], [cell for cell in cells[last.index][:200] if cell != ""][:24]
    shape, scale = column_shape(sample), _seconds_in(last)
    if shape is Shape.NUMBER:
        mark = options.decimal or decimal_mark_of(column) or mark
    is_unix = shape is Shape.NUMBER and all(dates.is_unix_time(_figure(cell)) for cell in sample[:3])
    if len(headings) == 1 and shape in (Shape.NUMBER, Shape.CLOCK) and not is_unix:
        is_serial = 20_000 < _figure(sample[0]) < 80_000 and scale in (None, 86_400) and not options.start
        if scale and not is_serial:
            return _elapsed(column, label, scale, mark, options)
        if shape is Shape.CLOCK:
            return _times_of_day(column, label, options)
        if _figure(sample[0]) < 20_000 or (options.start and _figure(sample[0]) < 1e7):
            cause = phrase(
                "it holds numbers, not dates; if they are elapsed time, give its unit, "
                "as in --map 'time [s]={label!s}', and its start with --start",
                label=label,
            )
            raise refusal(cause, column=label)
    if day and clock:
        scale = scale or _scale_of_clock(column, clock)
        return _days_and_clocks(cells[day.index], column, scale, headings, series, options)
    return _stamps(column, column, headings, series, options)


def _label_of(headings: list[Heading]) -> str:
    return " and ".join(each.label for each in headings)


def _days_and_clocks(
    given: CellColumn,
    clocks: CellColumn,
    scale: float | None,
    headings: list[Heading],
    series: np.ndarray,
    options: Options,
) -> Times:
    days = given.filled_down()  # a log sheet has the date only on each day's first row
    digits = 6 if clocks.where(lambda cell: re.fullmatch(r"\d{5,6}", text_of(cell))).any() else 4
    times = _stamps(days.joined(clocks, _joiner(scale, digits)), days, headings, series, options)
    if (is_undated := given.is_empty()).any():
        went_back = is_undated & (pd.Series(times.clock).groupby(series).diff() < -pd.Timedelta(hours=1))
        for row in given.rows[went_back.groupby((~is_undated).cumsum()).cummax()].tolist():
            times.causes[row] = phrase("it has no date, and the clock has gone past midnight since the last one")
    return times


def _seconds_in(heading: Heading) -> float | None:
    return DURATION.conversion(heading.unit).scale if heading.column and fits(heading.column, heading.unit) else None


def _figure(cell: Any) -> float:
    try:
        return float(str(cell).replace(",", "."))
    except ValueError:
        return math.nan


def numeric_days(cells: CellColumn) -> set[str]:
    """The cells whose day and month are numbers that could be in either order, each cut short after its hour."""
    found: set[str] = set()
    for _, _, distinct in cells.batches():
        texts = (cell for cell in distinct if isinstance(cell, str))
        heads = {text[:colon] if (colon := text.find(":")) > 3 else text for text in texts}
        found.update(filter(dates.numeric_day, heads))
    return found


def order_of(days: set[str], heading: str, options: Options) -> str:
    """The cells count for more than a heading's "dd/mm/yy", except that they cannot show a year to be first."""
    stated = dates.order_in_heading(heading)
    return options.date_order or (stated if stated == "year" else dates.date_order(days) or stated)


def _stamps(
    column: CellColumn, days: CellColumn, headings: list[Heading], series: np.ndarray, options: Options
) -> Times:
    label = _label_of(headings)
    header = " ".join(f"{each.text} {each.unit} {each.unit_below}" for each in headings)
    plain = column.plain_moments() if column is days else None
    if plain is not None and dates.are_in_range(plain):
        return _plain_stamps(
            plain, column, label, None if options.time_zone else dates.zone_in_heading(header), series, options
        )
    numeric = numeric_days(days)
    has_short_years = not (options.date_order or dates.order_in_heading(header)) and _has_short_years(numeric, label)
    order, zone = order_of(numeric, header, options), dates.zone_in_heading(header)

    def clock_and_offset(cell: Any) -> tuple[datetime, float]:
        moment = dates.parse_moment(cell, order)
        offset = moment.utcoffset() if moment.tzinfo or not zone or options.time_zone else zone.utcoffset(None)
        return moment.replace(tzinfo=None), math.nan if offset is None else offset.total_seconds()

    parsed = parse_column(column, clock_and_offset, label, stamps.STAMP, stamps.shortcut_to(clock_and_offset))
    clock = parsed.values["clock"]
    notes = unswap(clock, days, series, label, options, is_log=True)
    _refuse_half_days(clock, column.rows, series, label)
    if has_short_years and not np.isnat(clock[first := np.isnat(clock).argmin()]):
        note = phrase("Years have two digits: “{cell!s}” was read as {day:02d} {month} {year:d}.")
        notes.append(note.format(cell=brief(days.at(first)), **_spelled(clock[first])))
    return Times(clock, parsed.values["offset"], parsed.causes, label, notes=notes)


def _plain_stamps(
    clock: np.ndarray, column: CellColumn, label: str, zone: tzinfo | None, series: np.ndarray, options: Options
) -> Times:
    """What `_stamps` gives for them, several times as fast."""
    offset = zone.utcoffset(None) if zone else None
    notes = unswap(clock, column, series, label, options, is_log=True, has_text=False)
    _refuse_half_days(clock, column.rows, series, label)
    offsets = np.broadcast_to(math.nan if offset is None else offset.total_seconds(), len(clock))
    return Times(clock, offsets, {}, label, notes=notes)


def unswap(
    moments: np.ndarray,
    cells: CellColumn,
    series: np.ndarray,
    label: str,
    options: Options,
    *,
    is_log: bool,
    has_text: bool = True,
) -> list[str]:
    """Put swapped days and months back, in place. There is a note if any were."""
    try:
        are_swapped = swapped_dates.are_swapped(
            moments, cells, series, options.swapped_dates, is_log=is_log, has_text=has_text
        )
    except swapped_dates.SwappedDatesError as error:
        raise refusal(str(error), error.row, label) from None
    if not (are_swapped and (is_turned := swapped_dates.turn_back(moments)).any()):
        return []
    first, count = is_turned.argmax(), is_turned.sum()
    note = phrase(
        "Day and month had been swapped in {rows}, and were put back: "
        "“{cell!s}” in row {row:d} was read as {day:02d} {month} {year:d}.",
        rows=phrase("1 row") if count == 1 else phrase("{count:,} rows", count=count),
        cell=brief(cells.at(first)),
        row=cells.rows[first],
        **_spelled(moments[first]),
    )
    return [note]


def _spelled(moment: np.datetime64) -> dict[str, object]:
    """With the month's name, since its number is what was in doubt."""
    day = pd.Timestamp(moment)
    return {"day": day.day, "month": day.month_name(), "year": day.year}


def _refuse_half_days(moments: np.ndarray, rows: np.ndarray, series: np.ndarray | int, label: str) -> None:
    """Without AM and PM, the afternoon would be taken for the small hours."""
    if all(pd.Series(moments[span]).dt.hour.dropna().between(1, 12).all() for span in limits.batches(len(moments))):
        clock = pd.Series(moments)
        before = clock.groupby(pd.Series(series, clock.index)).shift()
        went_back = (before.dt.hour == 12) & (clock < before) & (clock.dt.normalize() == before.dt.normalize())
        if went_back.any() and (clock > before).any():
            cause = phrase(
                "the clock goes back after 12, so it seems to lack AM and PM; export the times with 24 hours"
            )
            raise refusal(cause, int(rows[went_back][0]), label)


def _has_short_years(days: set[str], label: str) -> bool:
    """In 26/03/11, 26/03/12, 26/03/13 it is surely the day that changes."""
    matches = map(dates.NUMERIC_DAY.match, days)
    found = {match.groups() for match in matches if match and len(match[3]) == 2}
    firsts, seconds, thirds = ({int(parts[at]) for parts in found} for at in range(3))
    if found and len(thirds) > len(firsts) and len(thirds) >= len(seconds) and max(seconds) <= 12 and max(thirds) <= 31:
        raise refusal(
            phrase(
                "its dates seem to begin with the year; say so with --year-first, or else --day-first or --month-first"
            ),
            column=label,
        )
    return bool(found)


def _scale_of_clock(column: CellColumn, heading: Heading) -> float | None:
    """The seconds in one of the column's numbers: days as a workbook holds them, or whole hours. None for 0630."""
    figures = [figure for figure in map(_figure, column.distinct()) if not math.isnan(figure)]
    if all(figure.is_integer() for figure in figures):
        return 3600 if max(figures, default=0) <= 24 else None
    if max(figures) < 1 or (max(figures) == 1 and any(isinstance(cell, float) for cell in column)):
        return 86_400
    cause = phrase(
        "a time such as 7.30 could be 07:30 or 07:18; write 07:30, or for decimal hours use --map 'time [h]={label!s}'",
        label=heading.label,
    )
    raise refusal(cause, column=heading.label)


def _joiner(scale: float | None, digits: int) -> Callable[[Any, Any], str | float]:
    """Makes one cell of separate date and time cells. A workbook may hold either as a number of days."""
    day_text, clock_text = lru_cache(2**17)(_day_text), lru_cache(2**17)(_clock_text)

    def joined(day: str | float, clock: str | float) -> str | float:
        text, stands_alone = clock_text(clock, scale, digits)
        return text if stands_alone else f"{day_text(day)} {text}"

    return joined


def _clock_text(clock: str | float, scale: float | None, digits: int) -> tuple[str | float, bool]:
    if isinstance(clock, str):
        clock = DAY_ZERO.sub("", clock)
    if scale and 0 <= (seconds := _figure(clock) * scale) <= 86_400:
        minutes, rest = divmod(round(seconds), 60)
        clock = f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
    elif not scale and re.fullmatch(r"\d{1,6}", text := text_of(clock)):
        clock = ":".join(re.findall("..", text.zfill(digits)))  # 630, 0630 or 063000
    if clock == "" or re.search(r"\d[-/]\w+[-/]\d", str(clock)):
        return clock, True  # it is missing, or has a date of its own
    return text_of(clock), False


def _day_text(day: str | float) -> str:
    if 20_000 < _figure(day) < 80_000:
        day = (dates.SERIAL_EPOCH + timedelta(days=int(_figure(day)))).date().isoformat()
    return re.sub(r"[T ]\d\d?:\d\d.*$", "", text_of(day))


def _start(options: Options) -> datetime:
    try:
        return dates.parse_moment(options.start or options.date, options.date_order)
    except ValueError as error:
        raise refusal(f"--start: {error}") from None


def _from_start(start: datetime, seconds: Parsed, label: str) -> Times:
    elapsed = pd.to_timedelta(pd.Series(seconds.values), unit="s").dt.round("us")
    clock = (pd.Timestamp(start.replace(tzinfo=None)) + elapsed.dt.as_unit("us")).dt.as_unit("us")
    offset = start.utcoffset()
    offsets = np.broadcast_to(math.nan if offset is None else offset.total_seconds(), len(clock))
    return Times(clock.to_numpy(copy=True), offsets, seconds.causes, label)


def _elapsed(column: CellColumn, label: str, scale: float, mark: str, options: Options) -> Times:
    if not options.start:
        raise refusal(phrase("this is elapsed time; say when the log began with --start"), column=label)

    def seconds(cell: Any) -> float:
        if match := _DURATION.fullmatch(DAY_ZERO.sub("", str(cell))):
            # Two parts are minutes and seconds, unless the unit is longer than that.
            has_hours = bool(match[4]) or (scale > 60 and not match[5])
            hours, minutes, rest = (match[2], match[3], match[4]) if has_hours else (0, match[2], match[3])
            value = (
                int(match[1] or 0) * 86_400
                + int(hours) * 3600
                + int(minutes) * 60
                + float(f"{rest or 0}.{match[5] or 0}")
            )
        else:
            number = numbers.parse_number(cell, mark)
            value = math.nan if number is None else number * scale
        if not abs(value) < _LONGEST_LOG:
            raise ValueError(phrase("“{cell!s}” is not an elapsed time", cell=brief(cell)))
        return value

    times = _from_start(_start(options), parse_column(column, seconds, label, float), label)
    times.began = _start(options).replace(tzinfo=None)
    return times


def _times_of_day(column: CellColumn, label: str, options: Options) -> Times:
    """A log with no dates goes on to the next day when its clock passes midnight."""
    if not (options.start or options.date):
        raise refusal(phrase("it has times but no dates; say when the log began with --start"), column=label)
    first = DAY_ZERO.sub("", next(str(cell) for cell in column if shape_of(cell) is Shape.CLOCK))
    start = _start(options)
    if re.fullmatch(r"\d+:\d\d[.,]\d+", first):
        raise refusal(
            phrase(
                "“{cell!s}” is minutes and seconds; if that is elapsed time, use --map 'time [s]={label!s}'",
                cell=brief(first),
                label=label,
            ),
            column=label,
        )
    if re.fullmatch(r"00?:00(:\d\d([.,]\d+)?)?", first) and start.time() != time():
        times = _elapsed(column, label, 3600, "", options)
        times.notes.append(
            phrase(
                "Column “{label!s}” starts at zero, and was read as the time elapsed since {start!s}.",
                label=label,
                start=options.start,
            )
        )
        return times

    def seconds(cell: Any) -> float:
        try:
            moment = dates.parse_moment(f"2000-01-01 {DAY_ZERO.sub('', str(cell))}").replace(tzinfo=None)
        except ValueError:
            raise ValueError(
                phrase(
                    "“{cell!s}” is not a time of day; elapsed time is mapped as 'time [s]={label!s}'",
                    cell=brief(cell),
                    label=label,
                )
            ) from None
        return (moment - datetime(2000, 1, 1)).total_seconds()  # noqa: DTZ001

    parsed = parse_column(column, seconds, label, float)
    values = pd.Series(parsed.values)
    midnights = (values.dropna().diff() < -43_200 + 1).cumsum().reindex(values.index)
    midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
    times = _from_start(midnight, Parsed((values + 86_400 * midnights).to_numpy(), parsed.causes), label)
    _refuse_half_days(times.clock, column.rows, 0, label)
    times.notes.append(
        phrase("Column “{label!s}” was read as times of day, from {day} on.", label=label, day=start.date())
    )
    return times
