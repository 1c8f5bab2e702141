"""Read numbers, deciding the decimal mark from the file rather than cell by cell."""

import re
from collections.abc import Iterable

from cmms.tables.problems import quoted
from cmms.text import simplified

# What historians and spreadsheets write where there is no value.
_BLANKS = {"", "na", "nan", "null", "none", "nil", "nd", "sd", "unknown"}
_STATUS_WORDS = {
    simplified(word)
    for word in re.split(
        r"[,\n]",
        """I/O Timeout, Bad, Bad Input, Bad Data, Bad Value, Bad Quality, No Data, No Sample, No Result, No Value
        Comm Fail, Calc Failed, Calc Off, Configure, Pt Created, Scan Off, Shutdown, Intf Shut, Not Connect
        Not Connected, Over Range, Under Range, Inp OutRange, Out of Serv, Unit Down, Equip Fail, Arc Off-line
        Invalid, Invalid Data, Error, Err, Failed, Fault, Offline, Timeout, Missing, Sin datos, Inf, Infinity
        LOS, No Signal, Lost Signal, Signal Lost, No Reading, NR, No Access, Sin lectura
        #VALUE!, #DIV/0!, #REF!, #NUM!""",
    )
}
_EXPONENT = r"(?:[eE][-+]?\d{1,3})?"
_FORMS = {
    "point": re.compile(rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:[,_]\d{{3}})+|\d+)(?:\.\d*)?|\.\d+){_EXPONENT}", re.ASCII),
    "comma": re.compile(rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:[._]\d{{3}})+|\d+)(?:,\d*)?|,\d+){_EXPONENT}", re.ASCII),
}
_TO_PLAIN = {"point": str.maketrans("", "", ",_"), "comma": str.maketrans(",", ".", "._")}
_TIDY = str.maketrans("−–\u00a0\u202f\u2009 '’", "--______") | str.maketrans(
    "０１２３４５６７８９．，－", "0123456789.,-"
)


def is_blank(cell: str, measured: bool = False) -> bool:
    word = simplified(cell)
    return word in _BLANKS or (measured and word in _STATUS_WORDS)


def marks_that_fit(cell: str) -> list[str]:
    """The decimal marks under which the cell is a number: "1,234" is one under both."""
    text = cell.strip("$€£ \u00a0").translate(_TIDY)
    return [mark for mark, form in _FORMS.items() if form.fullmatch(text)]


def decimal_mark(cells: Iterable[object]) -> str:
    """The mark that most of the telling cells use, or "" if none tells."""
    votes = {"point": 0, "comma": 0}
    for cell in cells:
        if isinstance(cell, str) and len(marks := marks_that_fit(cell)) == 1:
            votes[marks[0]] += 1
            if abs(votes["point"] - votes["comma"]) >= 200:
                break
    return max(votes, key=votes.__getitem__) if any(votes.values()) else ""


def parse_number(cell: str | float, mark: str, measured: bool = False) -> float | None:
    """None for a blank. `mark` is "point", "comma", or "" where the file does not show which."""
    if isinstance(cell, float):
        return cell
    text = cell.translate(_TIDY)
    if mark and _FORMS[mark].fullmatch(text):
        return float(text.translate(_TO_PLAIN[mark]))
    if is_blank(cell, measured):
        return None
    values = {float(text.translate(_TO_PLAIN[each])) for each, form in _FORMS.items() if form.fullmatch(text)}
    if not values:
        raise ValueError(f"{quoted(cell)} is not a number")
    if mark:
        raise ValueError(f"{quoted(cell)} does not use a decimal {mark}, as the other numbers do")
    if len(values) > 1:
        raise ValueError(f"{quoted(cell)} could be thousands or decimals; settle it with --decimal point or comma")
    return values.pop()
