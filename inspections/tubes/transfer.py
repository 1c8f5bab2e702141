"""The `tubes` file, whether it makes records of its own or fills in a draft."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

import pandas as pd
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from cmms import history
from cmms.accounts.models import User
from cmms.language import say
from cmms.phrases import phrase
from cmms.tables import journal
from cmms.tables.grid import Grid
from cmms.tables.headers import find_layout
from cmms.tables.kinds import Cells, Column, Options, Outcome, Selection, TableKind, column_for
from cmms.tables.problems import refusal
from cmms.tables.reader import read_table
from cmms.tables.table import Table
from cmms.text import simplified
from cmms.units import quantities as q
from equipment.register import bundles
from equipment.register.lookup import SITE, TAG, Register, select_exchangers
from equipment.register.models import Exchanger
from equipment.register.plugs import TubeHistory
from equipment.register.services import locked, refuse_future
from inspections.engineering.tubes import Meaning
from inspections.records.concerns import results_changed
from inspections.records.guard import is_first_load
from inspections.records.models import Inspection, InspectionSettings
from inspections.records.permissions import JUDGE_INTEGRITY, RECORD_INSPECTIONS
from inspections.records.services import editing, record_for_import
from inspections.tubes.cells import figure_in, read_result
from inspections.tubes.models import METHODS, TubeResult
from inspections.tubes.results import suitability
from inspections.tubes.summary import UNDATED

Campaign = tuple[Exchanger, date, str]
Rows = list[tuple[int, TubeResult, int | None]]  # the row's number, its result, and the pass that it gives
_STORED = ("row", "tube", "wall_loss", "code", "meaning", "surface", "location")
_METHOD_SPELLINGS = {  # untranslated: cells in files
    "eddy-current": "ECT, ET, EC, eddy, eddy current testing, corrientes inducidas, PSEC",
    "remote-field": "RFT, RFET, RFEC, campo remoto",
    "near-field": "NFT, NFA",
    "flux-leakage": "MFL, magnetic flux leakage",
}


def load(table: Table, by: User) -> Outcome:
    outcome, campaigns = Outcome(), _read(table, by)
    for exchanger in dict.fromkeys(key[0] for key in campaigns):
        own, exchanger = {key[1:]: rows for key, rows in campaigns.items() if key[0] == exchanger}, locked(exchanger)
        records = []
        for (day, method), rows in sorted(own.items()):
            results = _place(table, exchanger, day, rows, by)
            known = TubeResult.objects.filter(
                inspection__in=Inspection.objects.filter(exchanger=exchanger, date=day, method=method).counting()
            )
            stored, new = Counter(map(_identity, known)), []
            for result in results:
                stored[_identity(result)] -= 1
                new += [result] * (stored[_identity(result)] < 0)
            outcome.created, outcome.unchanged = outcome.created + len(new), outcome.unchanged + len(results) - len(new)
            if new:
                records.append(record := record_for_import(exchanger, method, day, table.source, by=by))
                if "date" not in table.frame:
                    record.is_undated = True
                    record.save(update_fields=["is_undated"])
                    remedy = phrase("Undo this, and import it with --date.")
                    outcome.notes.append(f"{phrase('Warning')}: {exchanger}: {UNDATED} {remedy}")
                summary = phrase("Imported {results} from {file!s}", results=_counted(new), file=table.source)
                _store(record, new, summary, by)
                summary = phrase("Imported the tube test of {day} as {record}", day=day, record=record)
                history.record(exchanger, by, summary, {})
                outcome.notes += [f"{exchanger}: {warning}" for warning in suitability(record)]
        vouched = JUDGE_INTEGRITY.allows(by) or is_first_load(exchanger)
        results_changed(exchanger, vouched=vouched, record=records[0] if len(records) == 1 else None)
    return outcome


@transaction.atomic
def replace_results(inspection: Inspection, source: str, grids: list[Grid], *, by: User) -> list[str]:
    """Make a table the whole of a draft's results. Gives the reader's notes."""
    with editing(inspection, by) as current:
        if current.method not in METHODS:
            raise ValidationError(say("A record of {method} holds no tube results.", method=current.kind.label))
        exchanger = current.exchanger
        options = Options(tag=exchanger.tag, site=exchanger.site.name, date=str(current.date), method=current.method)
        table = read_table(find_layout(grids, TUBES, options), TUBES, options)
        campaigns = _read(table, by)
        rows = campaigns.pop((exchanger, current.date, current.method), [])
        others = [row[0] for rows in campaigns.values() for row in rows]
        table.reject(others, None, phrase("it is for another exchanger, date or method than this record"))
        results = _place(table, exchanger, current.date, rows, by)
        table.check()
        removed = current.tube_results.all().delete()[0]
        _store(current, results, _loaded(results, source, removed), by)
    return table.notes


def _counted(results: list[TubeResult]) -> str:
    return phrase("1 result") if len(results) == 1 else phrase("{count:,} results", count=len(results))


def _loaded(results: list[TubeResult], source: str, removed: int) -> str:
    if removed:
        return phrase(
            "Loaded {results} from {source}, in place of {removed:,}",
            results=_counted(results),
            source=source,
            removed=removed,
        )
    if len(results) == 1:
        return phrase("Loaded 1 result from {source}", source=source)
    return phrase("Loaded {count:,} results from {source}", count=len(results), source=source)


def _read(table: Table, by: User) -> dict[Campaign, Rows]:
    if "wall_loss" not in table.frame and "code" not in table.frame:
        raise refusal(phrase("there is no “wall_loss” or “code” column with values; add one, or use --map"))
    register, full_scale = Register(by), _full_scale(table)
    campaigns: dict[Campaign, Rows] = defaultdict(list)
    codes, blank, undated = {}, 0, {}
    for row, cells in table.records():
        with table.checking(row):
            exchanger = register.get(cells["tag"], cells.get("site", ""))
            if exchanger.site_id not in codes:
                codes[exchanger.site_id] = InspectionSettings.of(exchanger.site).codes
            if "date" not in cells and exchanger not in undated:
                undated[exchanger] = _day_for_undated(table, exchanger)
            key = exchanger, cells.get("date") or undated[exchanger], cells.get("method", "tube-test")
            if key not in campaigns:
                refuse_future(exchanger, key[1])
            result = _result(cells, codes[exchanger.site_id], full_scale)
            campaigns[key].append((row, result, cells.get("pass")))
            blank += not cells.keys() & {"wall_loss", "code"}
    sized_plugs = sum(
        bool(each.wall_loss) and each.meaning == Meaning.PLUGGED for rows in campaigns.values() for _, each, _ in rows
    )
    if sized_plugs:
        table.notes.append(
            phrase(
                "A loss stands beside a plugged code in {rows}. Those tubes count as already plugged; "
                "if it is only a recommendation, take the code out.",
                rows=_rows(sized_plugs),
            )
        )
    if blank:
        table.notes.append(
            phrase("{rows} had neither a loss nor a code, and were taken as not tested.", rows=_rows(blank))
        )
    return campaigns


def _rows(count: int) -> str:
    return phrase("1 row") if count == 1 else phrase("{count:,} rows", count=count)


def _day_for_undated(table: Table, exchanger: Exchanger) -> date:
    """A first test can list its tubes to plug without a date. Beside another, its place in time would be a guess."""
    today, tests = exchanger.site.today(), exchanger.inspections.filter(method__in=METHODS).exclude(status="void")
    if "date" in table.labels or tests.exclude(is_undated=True, date=today).exists():
        raise ValidationError({"date": phrase("give the day of the test, in a date column or with --date")})
    return today


def _result(cells: dict[str, Any], codes: Any, full_scale: float) -> TubeResult:
    try:
        read = read_result(cells.get("wall_loss", ""), cells.get("code", ""), codes, full_scale)
    except ValueError as error:
        raise ValidationError({"wall_loss" if "wall_loss" in cells else "code": str(error)}) from None
    for name, text, most in (("code", read.code, 20), ("location", cells.get("location", ""), 100)):
        if len(text) > most:
            raise ValidationError({name: phrase("it is longer than {most:d} characters", most=most)})
    if not 1 <= cells.get("pass", 1) <= 100:
        raise ValidationError({"pass": phrase("it must be between 1 and 100")})
    described = {name: cells[name] for name in ("row", "tube", "surface", "location") if name in cells}
    return TubeResult(wall_loss=read.loss, code=read.code, meaning=read.meaning or "", **described)


def _full_scale(table: Table) -> float:
    """What a loss of the whole wall is written as."""
    unit, label = table.units.get("wall_loss", ""), table.labels.get("wall_loss")
    if simplified(unit) == "fraction" or (table.is_json and not unit):
        return 1
    if simplified(unit) not in ("", "percent", "pct", "tw", "wall"):
        raise refusal(
            phrase("the loss must be a share of the wall, in % or as a fraction, not in {unit!s}", unit=unit),
            column=label,
        )
    written = table.frame["wall_loss"].dropna().unique() if "wall_loss" in table.frame else []
    figures = [figure for cell in written if "%" not in cell and (figure := figure_in(cell))]
    # A workbook cell that shows 61 % holds 0.61, and read as a percentage that would be a sound tube.
    if figures and max(figures) <= 1 and min(figures) < 1:
        raise refusal(
            phrase("every loss is 1 or less, so they seem to be fractions; if so, give the unit as [fraction]"),
            column=label,
        )
    return 100


def _place(table: Table, exchanger: Exchanger, day: date, rows: Rows, by: User) -> list[TubeResult]:
    """Reject the rows whose tubes are outside the bundle, and take the others into its layout."""
    bundle = TubeHistory(exchanger).bundle_on(day)
    outside = bundles.outside_of(bundle, [(result.row, result.tube) for _, result, _ in rows])
    for number, result, _pass in rows:
        if cause := outside.get((result.row, result.tube)):
            table.reject([number], "tube", cause)
    inside = [(result, tube_pass) for _, result, tube_pass in rows if (result.row, result.tube) not in outside]
    passes = {(result.row, result.tube): tube_pass for result, tube_pass in inside if tube_pass}
    bundles.take_in(bundle, [(result.row, result.tube) for result, _ in inside], passes, by=by)
    return [result for result, _ in inside]


def _identity(result: TubeResult) -> tuple[Any, ...]:
    loss = result.wall_loss
    return result.row, result.tube, loss and round(loss, 9), result.code, result.surface, result.location


def _store(record: Inspection, results: list[TubeResult], summary: str, by: User) -> None:
    for result in results:
        result.inspection = record
    journal.note_created(TubeResult.objects.bulk_create(results))
    history.record(record, by, summary, {})


def export(user: User, selection: Selection) -> Iterator[pd.DataFrame]:
    records = Inspection.objects.filter(
        exchanger__in=select_exchangers(user, [selection.tag], selection.site)
    ).counting()
    paths = {
        "tag": "inspection__exchanger__tag",
        "site": "inspection__exchanger__site__name",
        "date": "inspection__date",
    }
    paths |= {"method": "inspection__method", "status": "inspection__status"} | {name: name for name in _STORED}
    results = TubeResult.objects.filter(inspection__in=records).order_by("inspection", "row", "tube", "pk")
    yield pd.DataFrame(list(results.values_list(*paths.values())), columns=list(paths))


# untranslated: headings in files
_COLUMNS = [
    TAG,
    SITE,
    column_for(Inspection, "date", aliases=("fecha", "test date")),
    Column(
        "method",
        aliases=("metodo", "technique"),
        choices={
            text: key
            for key, label in METHODS.items()
            for text in (key, label, *_METHOD_SPELLINGS.get(key, key).split(", "))
        },
    ),
    Column("row", Cells.INTEGER, required=True, aliases=("fila", "row no", "row number", "row #")),
    Column(
        "tube",
        Cells.INTEGER,
        required=True,
        aliases=("col", "column", "tube no", "tube number", "col no", "tubo", "columna"),
    ),
    Column(
        "wall_loss",
        Cells.CODED,
        q.SHARE,
        aliases=(
            *("% TW", "% loss", "loss", "depth", "perdida", "% wall loss", "% WL"),
            *("perdida de pared", "perdida de espesor"),
        ),
    ),
    Column("code", aliases=("codigo", "indication", "ind", "indicacion")),
    column_for(TubeResult, "surface", aliases=("id/od", "side"), choices={"ID": "inside", "OD": "outside"}),
    Column("location", aliases=("loc", "ubicacion")),
    Column("pass", Cells.INTEGER, aliases=("paso",), exported=False),
    Column("status", Cells.RESULT),
]
TUBES = TableKind(
    name="tubes",
    label=_("Tube test results"),
    description=_("A contractor's table: a row for each tube or indication. They count at once, as provisional."),
    columns=_COLUMNS,
    load=load,
    export=export,
    permission=RECORD_INSPECTIONS,
    after_import="records:inspections",
)
