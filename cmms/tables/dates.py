"""Read dates and times, deciding between day-first and month-first for a whole column."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, timezone

import numpy as np

from cmms.phrases import phrase
from cmms.tables.problems import brief
from cmms.text import simplified

# untranslated: words in files
_MONTHS = {"set": 9, "setiembre": 9} | {
    name[:length]: number
    for names in (
        "january february march april may june july august september october november december",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    )
    for number, name in enumerate(names.split(), start=1)
    for length in (3, 4, len(name))
}
# Hours east of UTC. IST and others with several meanings in wide use are left out.
# untranslated: words in files
_ZONES = {
    name: hours
    for hours, names in {
        0: "z utc gmt wet",
        1: "cet west bst",
        2: "cest eet",
        3: "eest",
        9: "jst kst",
        10: "aest",
        11: "aedt",
        -3: "brt",
        -4: "edt",
        -5: "est cdt",
        -6: "cst mdt",
        -7: "mst pdt",
        -8: "pst",
    }.items()
    for name in names.split()
}
_ZONE = rf"(?P<zone>{'|'.join(_ZONES)})?\s*(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
# Not with AM or PM: between a long fraction and an offset, `fromisoformat` would pass over it.
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d[^AaPp]*)?|\d{8}(?:T\d{4,6}Z?)?")
_CLOCK = re.compile(
    r"(?:^|[\sT,_@]+|(?<=\d)[-:](?=\d\d:\d\d:))(\d{1,2}):(\d\d?)(?::(\d\d?(?:[.,]\d+|:\d{3})?))?"
    rf"\s*(?:([ap])\.?\s?m\.?|h|hrs?\.?)?\s*\(?{_ZONE}\)?$",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun|lun|martes|mi[eé]|jue|vie|s[aá]b|dom)[a-zé]*\.?,?\s+", re.IGNORECASE
)
# Other ways to write a moment, each rewritten in one that is understood.
_REWRITES = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (r"^(\d{4})(\d\d)(\d\d)[ _T-]?(\d\d):?(\d\d):?(\d\d)$", r"\1-\2-\3 \4:\5:\6"),
        (r"^(\d{4})(\d\d)(\d\d)[ _T-]?(\d\d):?(\d\d)$", r"\1-\2-\3 \4:\5"),
        (r"(?<=\d\d)\[[\w/+-]+\]$", ""),
        (r"^(\d{4}):(\d\d):(\d\d) ", r"\1-\2-\3 "),
        (r"^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]", r"\1-\2-\3 "),
        (r"^(\d\d?)([a-z]{3})(\d\d(?:\d\d)?)\b", r"\1 \2 \3"),
        (r"^([a-z]{3} +\d\d?) (\d\d:\d\d:\d\d(?: [a-z]{3,4})?) (\d{4})$", r"\1 \3 \2"),
        (r"^(\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?),? (\d+[-/.]\w+[-/.]\d+)$", r"\2 \1"),
        (r"^(\d+[-/.]\w+[-/.]\d+)[ _T-](\d\d?)[-._](\d\d)[-._](\d\d)\b", r"\1 \2:\3:\4"),
        (r"^(\d+[-/.]\w+[-/.]\d+) (\d\d?)[.h](\d\d)$", r"\1 \2:\3"),
        (r"(?:^|(?<= ))(\d\d?) ?([ap]\.? ?m\.?)$", r"\1:00 \2"),
        (r"(?:오전|上午|午前) ?([\d:]+)$", r"\1 am"),
        (r"(?:오후|下午|午後) ?([\d:]+)$", r"\1 pm"),
        (r" (?:at|a las?|-) (?=\d\d?:)", " "),
    )
]
NUMERIC_DAY = re.compile(r"(?:[^\W\d]+\.?,? )?(\d\d?)[-/. ] ?(\d\d?)[-/. ] ?(\d{4}|\d\d)(?!\d)")
_BEFORE_THE_DAY = re.compile(r"^'|^\d\d?:\S+( [AP]M)? ")
SERIAL_EPOCH = datetime(1899, 12, 30)  # noqa: DTZ001 - spreadsheets have no zones
_SERIALS = (20_000, 80_000)  # 1954 to 2119
_UNIX_SECONDS = (6e8, 1.99e9)  # 1989 to 2033, which stops short of 2026031106 for 06:00 on 11 March
_YEARS = (1900, 2200)
_NOT_A_DATE = {
    "": phrase("“{cell!s}” is not a date; write it like 2026-03-11 06:00"),
    "day": phrase("“{cell!s}” is not a date (read day first); write it like 2026-03-11 06:00"),
    "month": phrase("“{cell!s}” is not a date (read month first); write it like 2026-03-11 06:00"),
    "year": phrase("“{cell!s}” is not a date (read year first); write it like 2026-03-11 06:00"),
}


class AmbiguousDateError(ValueError):
    pass


def numeric_day(cell: str) -> re.Match[str] | None:
    """Also after an apostrophe, or a time of day."""
    return NUMERIC_DAY.match(_BEFORE_THE_DAY.sub("", cell))


def date_order(cells: Iterable[str | float]) -> str:
    """ "day" or "month", by the cells that can be read only one way; "" if there are none."""
    votes = {"day": 0, "month": 0}
    for cell in cells:
        if isinstance(cell, str) and (match := numeric_day(cell)):
            first, second = int(match[1]), int(match[2])
            votes["day"] += first > 12 >= second
            votes["month"] += second > 12 >= first
    return max(votes, key=votes.__getitem__) if any(votes.values()) else ""


def order_in_heading(text: str) -> str:
    """
    >>> order_in_heading("Date (dd/mm/yyyy)"), order_in_heading("Fecha")
    ('day', '')
    """
    forms = {"day": r"dd?[-/.]mm?[-/.][ya]{2}", "month": r"mm?[-/.]dd?[-/.][ya]{2}", "year": r"\b[ya]{2}[-/.]mm[-/.]dd"}
    return next((order for order, form in forms.items() if re.search(form, text, re.IGNORECASE)), "")


def zone_in_heading(text: str) -> timezone | None:
    """
    >>> zone_in_heading("Date Time, GMT-07:00").utcoffset(None).total_seconds() / 3600
    -7.0
    """
    words = re.sub(r"(?<=[a-z])(?=UTC|GMT|Utc)|_", " ", text.replace("−", "-"))
    match = re.search(rf"\b(?=(?:{'|'.join(name for name in _ZONES if name != 'west')})\b){_ZONE}", words, re.I)
    try:
        return _zone_of(match) if match else None
    except ValueError:
        return None


def is_unix_time(number: float) -> bool:
    return any(_UNIX_SECONDS[0] < number / scale < _UNIX_SECONDS[1] for scale in (1, 1e3, 1e6, 1e9))


def parse_moment(cell: str | float, order: str = "") -> datetime:
    """Aware if the cell gives an offset, and otherwise naive."""
    try:
        moment = _parse(cell, order)
    except AmbiguousDateError:
        raise
    except (ValueError, OverflowError):
        raise ValueError(_NOT_A_DATE[order].format(cell=brief(cell))) from None
    if not _YEARS[0] <= moment.year <= _YEARS[1]:
        raise ValueError(phrase("“{cell!s}” is in the year {year:d}", cell=brief(cell), year=moment.year))
    return moment


def are_in_range(moments: np.ndarray) -> bool:
    """That `parse_moment` would take all of their years."""
    return bool(np.datetime64(str(_YEARS[0])) <= moments.min() and moments.max() < np.datetime64(str(_YEARS[1] + 1)))


def _parse(cell: str | float, order: str) -> datetime:
    if isinstance(cell, float) or re.fullmatch(r"(\d{5}|\d{9,19})([.,]\d+)?", cell):
        if moment := _from_number(float(str(cell).replace(",", "."))):
            return moment
        cell = f"{cell:.0f}" if isinstance(cell, float) and cell.is_integer() else str(cell)
    if _ISO.fullmatch(cell):
        try:
            return datetime.fromisoformat(cell)
        except ValueError:
            pass  # such as "2026-03-11 06:00 CET"
    if len(cell) > 80:
        raise ValueError
    text = _WEEKDAY.sub("", " ".join(unicodedata.normalize("NFKC", cell).strip("'#").split()))
    try:
        return _from_text(text, order, cell)
    except AmbiguousDateError:
        raise
    except ValueError:
        for pattern, replacement in _REWRITES:
            text = pattern.sub(replacement, text)
        return _from_text(text, order, cell)


def _from_number(number: float) -> datetime | None:
    if _SERIALS[0] < number < _SERIALS[1]:
        # Few files keep a serial's digits beyond the second. Those that do may be logs of several readings in each.
        seconds = number * 86_400
        is_precise = round(number, 8) != number and abs(seconds - round(seconds)) > 0.02
        return SERIAL_EPOCH + timedelta(seconds=round(seconds, 2 if is_precise else 0))
    for scale in (1, 1e3, 1e6, 1e9):
        if _UNIX_SECONDS[0] < number / scale < _UNIX_SECONDS[1]:
            return datetime.fromtimestamp(round(number / scale, 3), UTC)
    return None


def _from_text(text: str, order: str, cell: str) -> datetime:
    clock = _CLOCK.search(text)
    day = _parse_day(text[: clock.start()] if clock else text, order, cell)
    return _at_time(day, clock) if clock else day


def _parse_day(text: str, order: str, cell: str) -> datetime:
    words = re.split(r"[-/.,\s]+|(?<=\d)(?:st|nd|rd|th)\b", text)
    first, second, third = parts = [word for word in words if word and word.lower() not in ("de", "del", "of")]
    if first.isdigit() and (len(first) == 4 or (order == "year" and len(third) < 3)):
        year, month, day = parts
    elif not second.isdigit():
        day, month, year = parts
    elif not first.isdigit() or order == "month":
        month, day, year = parts
    elif order == "day" or int(first) == int(second) or max(int(first), int(second)) > 12:
        day, month, year = parts
    elif not third.isdigit():
        raise ValueError
    else:
        raise AmbiguousDateError(
            phrase(
                "“{cell!s}” could be day first or month first, and no other row settles it; say which with "
                "--day-first or --month-first",
                cell=brief(cell),
            )
        )
    if len(year) not in (2, 4):
        raise ValueError
    full_year = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < 69 else 1900)
    return datetime(full_year, _MONTHS.get(simplified(month)) or int(month), int(day))  # noqa: DTZ001


def _at_time(day: datetime, clock: re.Match[str]) -> datetime:
    hour, minute, second = int(clock[1]), int(clock[2]), float(re.sub("[,:]", ".", clock[3] or "0"))
    if clock[4]:
        if not 1 <= hour <= 12:
            raise ValueError
        hour = hour % 12 + (12 if clock[4].lower() == "p" else 0)
    if minute > 59 or second >= 60 or (hour, minute, second) > (24, 0, 0):
        raise ValueError
    return (day + timedelta(hours=hour, minutes=minute, seconds=second)).replace(tzinfo=_zone_of(clock))


def _zone_of(match: re.Match[str]) -> timezone | None:
    if match["sign"]:
        offset = timedelta(hours=int(match["hours"]), minutes=int(match["minutes"] or 0))
        return timezone(-offset if match["sign"] == "-" else offset)
    return timezone(timedelta(hours=_ZONES[match["zone"].lower()])) if match["zone"] else None
