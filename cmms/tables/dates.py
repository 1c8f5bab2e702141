"""Read dates and times, deciding between day-first and month-first for a whole column."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, timezone

from cmms.tables.problems import quoted
from cmms.text import simplified

_MONTHS = {
    name[:length]: number
    for names in (
        "january february march april may june july august september october november december",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    )
    for number, name in enumerate(names.split(), start=1)
    for length in (3, 4, len(name))
}
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d.*)?|\d{8}(?:T\d{4,6}Z?)?")
_CLOCK = re.compile(
    r"(?:^|[\sT,]+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?\s?m\.?)?"
    r"\s*(z|utc|gmt)?\s*(?:([-+])(\d\d?):?(\d\d)?)?$",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", re.IGNORECASE)
SERIAL_EPOCH = datetime(1899, 12, 30)  # noqa: DTZ001 - spreadsheets have no zones
_SERIALS = (20_000, 80_000)  # 1954 to 2119
_YEARS = (1900, 2200)


class AmbiguousDateError(ValueError):
    pass


def date_order(cells: Iterable[str | float]) -> str:
    """ "day" or "month", by the cells that can be read only one way; "" if there are none."""
    votes = {"day": 0, "month": 0}
    for cell in cells:
        if isinstance(cell, str) and (match := re.match(r"(\d\d?)[-/. ](\d\d?)[-/. ]\d", _WEEKDAY.sub("", cell))):
            first, second = int(match[1]), int(match[2])
            votes["day"] += first > 12 >= second
            votes["month"] += second > 12 >= first
    return max(votes, key=votes.__getitem__) if any(votes.values()) else ""


def parse_moment(cell: str | float, order: str = "") -> datetime:
    """Aware if the cell gives an offset, and otherwise naive."""
    try:
        moment = _parse(cell, order)
    except AmbiguousDateError:
        raise
    except (ValueError, OverflowError):
        written = f" (read {order} first)" if order else ""
        raise ValueError(f"{quoted(cell)} is not a date{written}; write it like 2026-03-11 06:00") from None
    if not _YEARS[0] <= moment.year <= _YEARS[1]:
        raise ValueError(f"{quoted(cell)} is in the year {moment.year}")
    return moment


def _parse(cell: str | float, order: str) -> datetime:
    if isinstance(cell, float) and cell.is_integer() and cell > 1e7:
        cell = str(int(cell))
    if isinstance(cell, float) or re.fullmatch(r"\d{5}([.,]\d+)?", cell):
        serial = float(str(cell).replace(",", "."))
        if not _SERIALS[0] < serial < _SERIALS[1]:
            raise ValueError
        return SERIAL_EPOCH + timedelta(seconds=round(serial * 86_400))
    if _ISO.fullmatch(cell):
        try:
            return datetime.fromisoformat(cell)
        except ValueError:
            pass  # such as "2026-03-11 06:00 PM"
    clock = _CLOCK.search(cell)
    day = _parse_day(_WEEKDAY.sub("", cell[: clock.start()] if clock else cell), order, cell)
    return _at_time(day, clock) if clock else day


def _parse_day(text: str, order: str, cell: str) -> datetime:
    parts = [part for part in re.split(r"[-/.,\s]+|(?<=\d)(?:st|nd|rd|th)\b", text) if part and part.lower() != "de"]
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif not second.isdigit():
        day, month, year = parts
    elif not first.isdigit() or order == "month":
        month, day, year = parts
    elif order or int(first) == int(second) or max(int(first), int(second)) > 12:
        day, month, year = parts
    else:
        raise AmbiguousDateError(
            f"{quoted(cell)} could be day first or month first, and no other row settles it; "
            "say which with --day-first or --month-first"
        )
    if len(year) not in (2, 4):
        raise ValueError
    full_year = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 69 else 1900)
    return datetime(full_year, _MONTHS.get(simplified(month)) or int(month), int(day))  # noqa: DTZ001


def _at_time(day: datetime, clock: re.Match[str]) -> datetime:
    hour, minute, second = int(clock[1]), int(clock[2]), float((clock[3] or "0").replace(",", "."))
    if clock[4]:
        if not 1 <= hour <= 12:
            raise ValueError
        hour = hour % 12 + (12 if clock[4].lower() == "p" else 0)
    if minute > 59 or second >= 60 or (hour, minute, second) > (24, 0, 0):
        raise ValueError
    moment = day + timedelta(hours=hour, minutes=minute, seconds=second)
    if clock[6]:
        offset = timedelta(hours=int(clock[7]), minutes=int(clock[8] or 0))
        return moment.replace(tzinfo=timezone(-offset if clock[6] == "-" else offset))
    return moment.replace(tzinfo=UTC) if clock[5] else moment
