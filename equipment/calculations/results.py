"""What a calculation returns. Numbers are in stored units; the page, the API and the PDF each present them.

Its words are made with `say`, and so are already in the reader's language.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Literal, Self

from django.utils.formats import date_format

from cmms.display import UNKNOWN
from cmms.language import say
from cmms.units.quantities import Quantity, significant

# A quantity is converted to the reader's system. Text, such as "rpm" or a currency, is only a label.
Unit = Quantity | str
Status = Literal["ok", "warning", "alarm", "no_data"]


@dataclass(frozen=True)
class Figure:
    key: str  # its name in the API, which no other figure of the result may have for another value
    label: str
    value: Any
    unit: Unit = ""
    working: str = ""  # the formula, or where the value came from


@dataclass(frozen=True)
class Step:
    title: str
    figures: Sequence[Figure] = ()
    note: str = ""


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    unit: Unit = ""


@dataclass(frozen=True)
class Table:
    """A cell may be a Figure, where the unit changes from row to row."""

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    note: str = ""


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[tuple[float, float]]
    style: Literal["line", "dashed", "points"] = "line"


@dataclass(frozen=True)
class Chart:
    title: str
    x: Column
    y: Column
    series: Sequence[Series]


@dataclass(frozen=True)
class Verdict:
    subject: str  # "Thermal"
    label: str  # "Meets duty"
    status: Status
    reason: str = ""
    has_doubtful_input: bool = False  # which its reason names


@dataclass(frozen=True)
class Result:
    verdicts: Sequence[Verdict] = ()
    figures: Sequence[Figure] = ()  # the few that answer the question
    warnings: Sequence[str] = ()
    chart: Chart | None = None
    tables: Sequence[Table] = ()
    steps: Sequence[Step] = ()

    @classmethod
    def no_data(cls, reason: str) -> Self:
        return cls([Verdict(say("Result"), say("No data"), "no_data", reason)])

    @property
    def values(self) -> dict[str, Any]:
        """Every figure by its key, those of the steps included."""
        figures = [*(figure for step in self.steps for figure in step.figures), *self.figures]
        return {figure.key: known(figure.value) for figure in figures}


def known(value: Any) -> Any:
    """A cell's plain value, and None for a number that is not one."""
    if isinstance(value, Figure):
        return known(value.value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def unit_label(unit: Unit, units: str) -> str:
    return unit.unit(units) if isinstance(unit, Quantity) else unit


def in_words(value: Any, unit: Unit, units: str) -> str:
    if isinstance(value, Figure):
        value, unit = value.value, value.unit
    if known(value) in (None, ""):
        return UNKNOWN
    if isinstance(value, bool):
        return say("Yes") if value else say("No")
    if isinstance(value, datetime):
        return f"{date_format(value)} {value:%H:%M:%S}".removesuffix(":00")
    if isinstance(value, date):
        return date_format(value)
    if not isinstance(value, int | float):
        return str(value)
    return unit.format(value, units) if isinstance(unit, Quantity) else f"{significant(value)} {unit}".strip()
