"""From a file's bytes to rows of cells, whatever the format."""

import codecs
import csv
import gzip
import io
import json
import re
import zlib
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from cmms.tables.kinds import Options
from cmms.tables.problems import refusal

MAX_UNPACKED_BYTES = 1024 * 2**20
_DELIMITERS = "\t;|,"  # a comma last, since it may be a decimal mark
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What another alphabet, or UTF-8, looks like when it is read as Windows-1252.
_GARBLED = re.compile(r"[^\x00-\x7f²³·°ºµ×\xa0]{3}|[ÂÃ][\xa0-\xbf]")

Cell = str | float


@dataclass(frozen=True)
class Grid:
    rows: list[list[Any]]
    name: str = ""
    delimiter: str = ""
    is_json: bool = False  # so values without a unit are in SI, and the first row holds the keys
    notes: list[str] = field(default_factory=list)


def read_grids(content: bytes, options: Options) -> list[Grid]:
    """One grid for each sheet that might be meant."""
    if content.startswith(b"\x1f\x8b"):
        content = _unpack(content)
    if content.startswith(_WORKBOOK_MARKS):
        return _read_workbook(content, options.sheet)
    text, notes = _decode(content, options.encoding)
    if not text.strip():
        raise refusal("the file is empty")
    if re.match(r"\s*(\[\s*[{\]]|\{\s*\")", text):
        try:
            return [grid_of_records(json.loads(text))]
        except json.JSONDecodeError as error:
            raise refusal(f"the JSON is broken on line {error.lineno}: {error.msg}") from None
    return [_read_delimited(text, notes)]


def grid_of_records(records: Any) -> Grid:
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise refusal("JSON must be a list of objects, one for each row")
    keys = list(dict.fromkeys(key for record in records for key in record))
    return Grid([keys, *([_typed_cell(record.get(key)) for key in keys] for record in records)], is_json=True)


def _unpack(content: bytes) -> bytes:
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise refusal("the gzip file is damaged or cut short") from None
    if len(unpacked) > MAX_UNPACKED_BYTES:
        raise refusal(f"the file unpacks to over {MAX_UNPACKED_BYTES // 2**20} MB; split it")
    return unpacked


def _read_workbook(content: bytes, wanted: str) -> list[Grid]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [name for name in workbook.sheet_names if not wanted or name.casefold() == wanted.casefold()]
        if not names:
            raise refusal(f"there is no sheet “{wanted}”; the sheets are {', '.join(workbook.sheet_names)}")
        sheets = {name: workbook.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    except CalamineError as error:
        raise refusal(f"the workbook cannot be opened ({error})") from None
    return [Grid([[_typed_cell(cell) for cell in row] for row in rows], name) for name, rows in sheets.items()]


def _typed_cell(value: Any) -> Cell:
    """Numbers stay numbers, so that no decimal mark has to be guessed for them."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value) if abs(value) < 1e300 else str(value)
    if isinstance(value, datetime):
        # A workbook holds fractions of a day, so 06:00 can come back as 05:59:59.999.
        rounded = value + timedelta(milliseconds=5)
        return rounded.replace(microsecond=rounded.microsecond // 10_000 * 10_000).isoformat()
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _decode(content: bytes, encoding: str) -> tuple[str, list[str]]:
    encoding = encoding or next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), "")
    head = content[:2000]
    if not encoding and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    notes = []
    try:
        try:
            text = content.decode(encoding or "utf-8")
        except UnicodeDecodeError as error:
            if encoding:
                raise
            text = content.decode("cp1252")
            if _GARBLED.search(text):
                cause = "the text is neither UTF-8 nor Western European; name its encoding with --encoding"
                raise refusal(cause, row=content.count(b"\n", 0, error.start) + 1) from None
            notes.append("The file is not UTF-8 and was read as Windows-1252. If accents look wrong, use --encoding.")
    except LookupError:
        raise refusal(f"“{encoding}” is not a known encoding") from None
    except UnicodeError:
        raise refusal("the file is not text in a known encoding; name one with --encoding") from None
    # A final Ctrl-Z is how old Windows programs end a file.
    text = text.removeprefix("\ufeff").rstrip("\x1a")
    if "\0" in text or text.startswith("%PDF"):
        raise refusal("the file is not a table; use CSV, a workbook or JSON")
    return text, notes


def _read_delimited(text: str, notes: list[str]) -> Grid:
    declared = re.match(r'"?sep=(.)"?[\r\n]', text)
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda mark: _regularity(text[:20_000], mark))
    rows: list[list[Any]] = []
    try:
        rows.extend(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise refusal(f"a quotation mark is not closed, or is out of place ({error})", row=len(rows) + 1) from None
    if declared:
        rows[0] = []
    return Grid(rows, delimiter=delimiter, notes=notes)


def _regularity(sample: str, delimiter: str) -> int:
    """How many of the first lines this delimiter splits into the same number of cells."""
    widths = Counter(map(len, islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), 60)))
    best = max((count for width, count in widths.items() if width > 1), default=0)
    # With a single column there is nothing to split, and a comma is the usual choice.
    return best if best or delimiter == "," else -1
