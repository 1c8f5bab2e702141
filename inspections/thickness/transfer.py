"""The `thickness` file."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import pandas as pd
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from cmms import history
from cmms.accounts.models import User
from cmms.phrases import phrase
from cmms.tables.kinds import Cells, Column, Outcome, Selection, TableKind, column_for
from cmms.tables.problems import refusal
from cmms.tables.table import Table
from cmms.text import name_key, simplified
from equipment.register import components
from equipment.register.lookup import SITE, TAG, Register, select_exchangers
from equipment.register.models import Component, Exchanger
from equipment.register.models.components import plausible_wall
from equipment.register.services import locked, refuse_future, without_rounding_noise
from inspections.records.concerns import results_changed
from inspections.records.guard import is_first_load
from inspections.records.models import Inspection
from inspections.records.permissions import JUDGE_INTEGRITY, RECORD_INSPECTIONS
from inspections.records.services import record_for_import
from inspections.thickness.columns import check_columns
from inspections.thickness.component_transfer import component_named
from inspections.thickness.minimum import minimum_of
from inspections.thickness.models import Point, ThicknessReading
from inspections.thickness.services import Entry, add_readings, describe_change, store_point
from inspections.thickness.summary import WALL_THICKNESS

METHOD = "ut-thickness"
UNNAMED_COMPONENT = "General"  # untranslated: a name, which is the same in Spanish
_THICKNESS_NAMES = (  # untranslated: headings in files
    *("reading", "measured", "measurement", "thk", "measured thickness", "actual thickness", "wall thickness"),
    *("ut reading", "espesor", "espesor medido", "espesor actual", "lectura", "medicion"),
)
# The first word found decides: a "shell nozzle" is a nozzle.
_KIND_WORDS = {
    Component.Kind.NOZZLE: ("nozzle", "boquilla"),
    Component.Kind.FLANGE: ("flange", "tubesheet", "brida", "espejo"),
    Component.Kind.COVER: ("cover", "tapa"),
    Component.Kind.HEAD: ("head", "bonnet", "cabeza"),
    Component.Kind.CHANNEL: ("channel", "canal"),
    Component.Kind.SHELL: ("shell", "coraza"),
}

_NOTES = {
    "alarm": phrase("{tag!s}, alarm: {concern}"),
    "overdue": phrase("{tag!s}, overdue: {concern}"),
    "warning": phrase("{tag!s}, action needed: {concern}"),
    "due_soon": phrase("{tag!s}, due soon: {concern}"),
    "no_data": phrase("{tag!s}, no data: {concern}"),
}

_WALLS = ("thickness", "nominal", "t_min")


@dataclass
class _PointRows:
    """All that a file says of one point."""

    component: str
    name: str
    rows: list[tuple[int, dict[str, Any]]] = field(default_factory=list)


def load(table: Table, by: User) -> Outcome:
    if "thickness" not in table.frame:
        raise refusal(
            phrase("there is no “thickness” column with values; add one, or use --map 'thickness [mm]=Column name'")
        )
    check_columns(table)
    # A gauge shows zero when it has lost the signal.
    table.frame = table.frame.replace(dict.fromkeys(_WALLS, 0), math.nan)
    register, outcome = Register(by), Outcome()
    found: dict[Exchanger, dict[tuple[str, str], _PointRows]] = defaultdict(dict)
    for row, cells in table.records():
        with table.checking(row):
            exchanger = register.get(cells["tag"], cells.get("site", ""))
            _check(exchanger, cells)
            component, name = cells.get("component", ""), cells["point"]
            key = name_key(component), name_key(name)
            found[exchanger].setdefault(key, _PointRows(component, name)).rows.append((row, cells))
    table.check()
    for exchanger, points in found.items():
        _Loader(locked(exchanger), table, outcome, by).load(list(points.values()))
    return outcome


def _check(exchanger: Exchanger, cells: dict[str, Any]) -> None:
    refuse_future(exchanger, cells["date"])
    for name in _WALLS:
        if cells.get(name, 0) < 0:
            raise ValidationError({name: phrase("it is negative")})
        try:
            if name in cells:
                plausible_wall(cells[name])
        except ValidationError as error:
            raise ValidationError({name: error.messages}) from None


def _is_lower(given: float | None, in_force: float | None) -> bool:
    return bool(given and in_force and given < in_force and not math.isclose(given, in_force))


class _Loader:
    """Adds one exchanger's rows. It never replaces a reading: the least on a date counts, whichever file it came in."""

    def __init__(self, exchanger: Exchanger, table: Table, outcome: Outcome, by: User) -> None:
        self.exchanger, self.table, self.outcome, self.by = exchanger, table, outcome, by
        self.points = list(Point.objects.filter(component__exchanger=exchanger).select_related("component"))
        self.known: dict[int, Counter[tuple[date, float]]] = defaultdict(Counter)
        counting = ThicknessReading.objects.filter(
            inspection__in=Inspection.objects.filter(exchanger=exchanger).counting()
        )
        for point, day, thickness in counting.values_list("point", "inspection__date", "thickness"):
            self.known[point][day, round(thickness, 9)] += 1
        self.new_points: list[str] = []
        self.edits: dict[Point, dict[str, float]] = {}  # of the points that were there before
        self.lowered: list[Point] = []
        self.new_readings: dict[date, dict[Point, list[dict[str, Any]]]] = defaultdict(lambda: defaultdict(list))

    def load(self, points: list[_PointRows]) -> None:
        for given in points:
            with self.table.storing(given.rows[0][0]):
                self._take(given)
        records = []
        for day, readings in sorted(self.new_readings.items()):
            record, changes = (
                record_for_import(self.exchanger, METHOD, day, self.table.source, by=self.by),
                dict[str, Any](),
            )
            for point, rows in readings.items():
                entry = Entry([cells["thickness"] for cells in rows], all(cells.get("rechecked") for cells in rows))
                add_readings(record, point, entry)
                changes |= describe_change(point, Entry([]), entry)
            history.record(
                record, self.by, phrase("Imported from {file!s}", file=self.table.source), changes, of=ThicknessReading
            )
            summary = phrase("Imported the thickness survey of {day} as {record}", day=day, record=record)
            history.record(self.exchanger, self.by, summary, {})
            records.append(record)
        if self.new_points:
            named = {"count": len(self.new_points), "tag": self.exchanger, "points": ", ".join(self.new_points)}
            self.outcome.notes.append(
                phrase("Created 1 point on {tag!s}: {points!s}.", **named)
                if len(self.new_points) == 1
                else phrase("Created {count:,} points on {tag!s}: {points!s}.", **named)
            )
        if records or self.new_points:
            only = records[0] if len(records) == 1 else None
            results_changed(self.exchanger, vouched=self._is_vouched_for(), record=only)
        self._edit_points()
        self.outcome.notes += [
            _NOTES[each.standing].format(tag=self.exchanger, concern=each.current_message)
            for each in self.exchanger.concerns.filter(topic=WALL_THICKNESS)
            if each.standing != "ok"
        ]

    def _is_vouched_for(self) -> bool:
        """Only a re-check can set a thin reading aside. Without one, a later survey ends no more than a projection."""
        rows = (cells for readings in self.new_readings.values() for rows in readings.values() for cells in rows)
        has_recheck = any(cells.get("rechecked") for cells in rows)
        return JUDGE_INTEGRITY.allows(self.by) or (not has_recheck and is_first_load(self.exchanger))

    def _edit_points(self) -> None:
        """Last, so that a new reading under the minimum that was in force is referred to an inspector."""
        for point, values in self.edits.items():
            store_point(point, values, self.by)
        for point in self.lowered:
            self._note(phrase("{tag!s}: the minimum thickness of {point!s} was lowered."), point)
        if self.edits:
            results_changed(self.exchanger, is_of_design=True)

    def _take(self, given: _PointRows) -> None:
        point = self._point(given)
        known = self.known[point.pk].copy() if point.pk else Counter()
        is_new, latest = point.pk is None, max((day for day, _ in known), default=date.min)
        values = {}
        in_force = None if is_new else point.t_min or minimum_of(point.component, self.exchanger.datasheet).value
        # A file that stops short of the latest reading is an old one, and cannot undo a re-rating.
        is_current = max(cells["date"] for _, cells in given.rows) >= latest
        for name in ("nominal", "t_min"):
            stated = [(cells["date"], cells[name]) for _, cells in given.rows if name in cells]
            if stated and (is_current or getattr(point, name) is None):
                values[name] = max(stated)[1]
            elif stated and not math.isclose(max(stated)[1], getattr(point, name)):
                self._note(
                    phrase("{tag!s}: {point!s} has newer readings than this file, so its {column!s} was not changed."),
                    point,
                    column=name,
                )
        values = without_rounding_noise(point, values)
        changed = is_new or bool(values)
        if is_new:
            store_point(point, values, self.by)
            self.points.append(point)
            self.new_points.append(point.name)
        elif values:
            self.edits[point] = values
            self.lowered += [point] * _is_lower(values.get("t_min"), in_force)
        if point.retired_because:
            self._note(phrase("{tag!s}: {point!s} is retired, so its readings do not count."), point)

        for row, cells in given.rows:
            where = {"row": self.table.row_number(row), "day": cells["date"]}
            if "thickness" not in cells:
                self._note(phrase("Row {row} holds no reading for {point!s} on {day}."), point, **where)
            elif known[key := (cells["date"], round(cells["thickness"], 9))] > 0:
                known[key] -= 1
                self.outcome.count(created=False, changed=changed)
            else:
                self.new_readings[cells["date"]][point].append(cells)
                self.outcome.count(created=True, changed=True)
                if any(day == key[0] and thickness < key[1] for day, thickness in self.known[point.pk]):
                    self._note(
                        phrase("Row {row}: {point!s} already has a lower reading that day, which governs."),
                        point,
                        **where,
                    )

    def _note(self, words: str, point: Point, **values: object) -> None:
        self.outcome.notes.append(words.format(tag=self.exchanger, point=point, **values))

    def _point(self, given: _PointRows) -> Point:
        matches = [
            point
            for point in self.points
            if name_key(point.name) == name_key(given.name)
            and (not given.component or name_key(point.component.name) == name_key(given.component))
        ]
        if len(matches) > 1:
            raise ValidationError(
                {
                    "point": phrase(
                        "several components have a point “{point!s}”; add a component column", point=given.name
                    )
                }
            )
        if matches:
            return matches[0]
        name = given.component or UNNAMED_COMPONENT
        component = component_named(self.exchanger, name)
        if component is None:
            kind = next(
                (kind for kind, words in _KIND_WORDS.items() if any(word in simplified(name) for word in words)),
                "other",
            )
            side = {"shell": "shell", "channel": "tube"}.get(kind, "")
            component = components.save_component(
                self.exchanger, None, {"name": name, "kind": kind, "side": side}, by=self.by
            )
        return Point(component=component, name=given.name)


def export(user: User, selection: Selection) -> Iterator[pd.DataFrame]:
    records = Inspection.objects.filter(
        exchanger__in=select_exchangers(user, [selection.tag], selection.site)
    ).counting()
    paths = {
        "tag": "inspection__exchanger__tag",
        "site": "inspection__exchanger__site__name",
        "component": "point__component__name",
        "point": "point__name",
        "date": "inspection__date",
        "thickness": "thickness",
        "nominal": "point__nominal",
        "t_min": "point__t_min",
        "rechecked": "rechecked",
        "status": "inspection__status",
    }
    readings = ThicknessReading.objects.filter(inspection__in=records).order_by("point", "inspection__date", "pk")
    yield pd.DataFrame(list(readings.values_list(*paths.values())), columns=list(paths))


# untranslated: headings in files
_COLUMNS = [
    TAG,
    SITE,
    Column("component", aliases=("componente", "part")),
    Column(
        "point",
        required=True,
        aliases=("cml", "tml", "punto", "cml no", "cml id", "tml no", "tml id", "point no", "point id"),
    ),
    column_for(Inspection, "date", required=True, aliases=("fecha", "survey date", "inspection date")),
    column_for(ThicknessReading, "thickness", measured=True, repeats=True, aliases=_THICKNESS_NAMES),
    column_for(
        Point, "nominal", aliases=("nominal thickness", "t nom", "nom", "original thickness", "espesor nominal")
    ),
    column_for(
        Point,
        "t_min",
        aliases=(
            *("minimum thickness", "required thickness", "min required", "t req", "retirement thickness"),
            *("espesor minimo", "espesor de retiro"),
        ),
    ),
    column_for(ThicknessReading, "rechecked"),
    Column("status", Cells.RESULT),
]
THICKNESS = TableKind(
    name="thickness",
    label=_("Thickness readings"),
    description=_("Surveys, with a date column or a column for each date. They count at once, as provisional."),
    columns=_COLUMNS,
    load=load,
    export=export,
    permission=RECORD_INSPECTIONS,
    after_import="records:inspections",
)
