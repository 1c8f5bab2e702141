"""How an app describes a kind of table that can be imported or exported."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd
from django.db import models

from cmms.accounts.models import User
from cmms.accounts.permissions import Permission
from cmms.language import Words, in_english
from cmms.phrases import phrase
from cmms.tables.problems import Problem, cut_short
from cmms.units.fields import QuantityField
from cmms.units.quantities import Quantity

if TYPE_CHECKING:
    from cmms.tables.table import Table

_KEPT_NOTES = 200


class Cells(Enum):
    TEXT = auto()
    NUMBER = auto()
    INTEGER = auto()
    CODED = auto()  # a number or a code, which the kind reads itself
    BOOLEAN = auto()
    DATE = auto()
    TIME = auto()
    RESULT = auto()  # worked out for an export, and passed over when the file comes back


@dataclass(frozen=True)
class Column:
    name: str
    cells: Cells = Cells.TEXT
    quantity: Quantity | None = None
    aliases: tuple[str, ...] = ()
    required: bool = False
    choices: Mapping[str, Any] = field(default_factory=dict, hash=False)  # each spelling, and what it stands for
    otherwise: str = ""  # the column meant when the unit fits that one: a flow in m³/h is a volume flow
    measured: bool = False  # from an instrument, so a historian's status word is a missing value
    is_money: bool = False
    exported: bool = True
    repeats: bool = False  # a file may have several of it: one for each date, or for each reading of a point


def column_for(model: type[models.Model], name: str, **options: Any) -> Column:
    """A column that holds one of the model's fields."""
    model_field: Any = model._meta.get_field(name)
    cells = Cells.TEXT
    if isinstance(model_field, models.IntegerField):
        cells = Cells.INTEGER
    elif isinstance(model_field, models.FloatField | models.DecimalField):
        cells = Cells.NUMBER
    elif isinstance(model_field, models.DateField):
        cells = Cells.TIME if isinstance(model_field, models.DateTimeField) else Cells.DATE
    elif isinstance(model_field, models.BooleanField):
        cells = Cells.BOOLEAN
    if cells is Cells.TEXT and model_field.choices:
        spellings = {str(text): value for value, label in model_field.flatchoices for text in (value, label)}
        options["choices"] = spellings | options.get("choices", {})
    quantity = model_field.quantity if isinstance(model_field, QuantityField) else None
    return Column(name, cells, quantity, **options)


@dataclass(frozen=True)
class Options:
    """What the user says about a file that the file does not say itself."""

    tag: str = ""
    site: str = ""
    date: str = ""
    method: str = ""
    sheet: str = ""
    encoding: str = ""
    date_order: Literal["", "day", "month", "year"] = ""
    decimal: Literal["", "point", "comma"] = ""
    start: str = ""
    mapping: tuple[str, ...] = ()  # "hot_in [degC]=Column name", where "#3" names the third column
    skip_bad_rows: bool = False
    time_zone: str = ""  # of times that give none, where it is not the site's
    good_quality: str = ""  # the codes that mark a good sample, between commas
    swapped_dates: Literal["", "repair", "keep"] = ""


# Columns that an option can fill for a whole file.
FILLED_BY_OPTIONS = ("tag", "site", "date", "method")


@dataclass
class Outcome:
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    skipped: int = 0
    notes: list[str] = field(default_factory=list)
    id: int | None = None  # of the record of the import, by which it can be undone
    problems: list[Problem] = field(default_factory=list)  # of the rows that were skipped

    def as_json(self) -> dict[str, Any]:
        counts = {name: getattr(self, name) for name in ("created", "updated", "unchanged", "skipped")}
        return counts | {"notes": cut_short(self.notes, _KEPT_NOTES)}

    def count(self, created: bool, changed: bool) -> None:
        self.created += created
        self.updated += changed and not created
        self.unchanged += not (created or changed)

    def add(self, other: "Outcome") -> None:
        self.created += other.created
        self.updated += other.updated
        self.unchanged += other.unchanged

    def __str__(self) -> str:
        words = (
            phrase("{created:,} created, {updated:,} updated, {unchanged:,} unchanged, {skipped:,} skipped")
            if self.skipped
            else phrase("{created:,} created, {updated:,} updated, {unchanged:,} unchanged")
        )
        return words.format_map(vars(self))


@dataclass(frozen=True)
class Selection:
    tag: str = ""
    site: str = ""
    with_results: bool = False


@dataclass(frozen=True)
class TableKind:
    name: str
    label: Words
    columns: Sequence[Column]
    export: Callable[[User, Selection], Iterable[pd.DataFrame]]  # in SI units, under the columns' names
    load: Callable[["Table", User], Outcome] | None = None
    permission: Permission | None = None
    description: Words = ""
    after_import: str = "home"  # the page that shows what was loaded
    # Whether a row may stop short of the header. In a log that is damage; in a typed list it is usual.
    short_rows: bool = True
    # For headings that no list of aliases could cover. Each gives a column's name, or "".
    recognise: Callable[[str], str] = lambda heading: ""
    suggest: Callable[[str], str] = lambda heading: ""  # likely, but for the user to confirm

    @property
    def sheet_title(self) -> str:
        """A kind's file is the same in every language."""
        with in_english():
            return str(self.label)

    @property
    def is_log(self) -> bool:
        """Instruments' values against time, which may come in any of a historian's layouts."""
        return any(each.cells is Cells.TIME for each in self.columns) and any(each.measured for each in self.columns)

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)
