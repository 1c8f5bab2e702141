"""Check or import a stored upload, and put what was found in a form that the page can show at any later time."""

from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any
from urllib.parse import quote

from django.db import transaction

from cmms import registry
from cmms.accounts.models import User
from cmms.tables import journal, previews, services
from cmms.tables.grid import read_grids
from cmms.tables.headers import find_layout
from cmms.tables.headings import Heading, Layout, Link, Vocabulary, text_of
from cmms.tables.instruments import kept_links
from cmms.tables.kinds import Options, TableKind
from cmms.tables.models import RESULT_LENGTH, Upload
from cmms.tables.problems import Problem, TableError, grouped, packed_csv
from cmms.tables.reader import read_table
from cmms.text import name_key

_SHOWN_PROBLEMS = 50
_SHOWN_HEADINGS = 200  # a form may post a thousand fields


def carry_out(upload: Upload, *, by: User, confirmed: bool) -> None:
    """The upload ends ready, refused or imported."""
    kind, options, found = registry.table_kinds[upload.kind], upload.chosen, dict[str, Any]()
    services.require(kind, by)
    try:
        grids, links = read_grids(upload.file.read(), options, is_log=kind.is_log), kept_links(kind, by)
        found["sheets"] = (
            [grid.name for grid in grids if grid.name] if not options.sheet else upload.review.get("sheets", [])
        )
        layout, suggested = find_layout(grids, kind, options, links), set[str]()
        if not confirmed and not upload.options:
            options, layout, suggested = _with_suggestions(layout, kind, options, links)
        found |= _columns(layout, suggested)
        table = read_table(layout, kind, options)
        table.source, table.is_dry_run = upload.file.name, not confirmed
        found["preview"] = previews.first_rows(table, kind, by.units)
        with transaction.atomic():
            with journal.recording() as written:
                outcome = services.import_table(kind, table, by=by, dry_run=False)
            if confirmed:
                services.record_import(upload, table, outcome, written, by=by)
                return
            found |= {"outcome": outcome.as_json(), "preview": previews.first_rows(table, kind, by.units)}
            found |= previews.changes(written)
            transaction.set_rollback(True)
    except TableError as error:
        upload.options = asdict(options)
        refuse(upload, error, found)
    else:
        upload.options = asdict(options)
        _settle(upload, Upload.State.READY, "", found, table.problems)


def refuse(upload: Upload, error: TableError, found: dict[str, Any] | None = None) -> None:
    _settle(
        upload, Upload.State.REFUSED, str(error.problems[0]), {**(found or {}), "error": error.summary}, error.problems
    )


def _settle(upload: Upload, state: str, result: str, found: dict[str, Any], problems: list[Problem]) -> None:
    distinct = grouped(problems)
    shown = [asdict(each) for each in distinct[:_SHOWN_PROBLEMS]]
    values = {
        "state": state,
        "options": upload.options,
        "result": result[:RESULT_LENGTH],
        "review": found | {"problems": shown, "problem_count": len(distinct)},
        "problems": packed_csv(problems),
    }
    # Someone may have imported it meanwhile.
    Upload.objects.filter(pk=upload.pk, imported_at=None).update(**values)
    upload.refresh_from_db()


def _source(heading: Heading) -> str:
    return f"#{heading.index + 1}" if heading.named_in is None else heading.text


def _with_suggestions(
    layout: Layout, kind: TableKind, options: Options, links: list[Link]
) -> tuple[Options, Layout, set[str]]:
    """Likely meanings of unknown headings are tried first, so that the preview shows what they would give."""
    words, likely = Vocabulary(kind), dict[str, list[Heading]]()
    taken = {each.column.name for each in layout.headings if each.column}
    for heading in [each for each in layout.headings if each.is_free][:_SHOWN_HEADINGS]:
        column = words.likely(heading)
        if column and not {column.name, column.otherwise} & taken:
            likely.setdefault(column.name, []).append(heading)
    sources = {name: _source(found[0]) for name, found in likely.items() if len(found) == 1}
    if sources:
        tried = replace(options, mapping=tuple(f"{name}={source}" for name, source in sources.items()))
        with suppress(TableError):
            return tried, find_layout([layout.grid], kind, tried, links), set(sources.values())
    return options, layout, set()


def _columns(layout: Layout, suggested: set[str]) -> dict[str, Any]:
    """A line for each column or instrument, on which the user can say what it is."""
    sample = layout.grid.rows[layout.first_data_row : layout.first_data_row + 2000]
    naming = {each.named_in for each in layout.headings if each.named_in is not None}
    names = {at: [name_key(text_of(row[at])) if at < len(row) else "" for row in sample] for at in naming}
    in_use_first = sorted(layout.headings, key=lambda each: each.column is None)[:_SHOWN_HEADINGS]
    lines = []
    for heading in sorted(in_use_first, key=layout.headings.index):
        rows = (
            sample[:20]
            if heading.named_in is None
            else [
                row for row, name in zip(sample, names[heading.named_in], strict=True) if name == name_key(heading.text)
            ]
        )
        values = [text for row in rows[:20] if heading.index < len(row) and (text := text_of(row[heading.index]))]
        if values or heading.text:
            lines.append(
                _line(heading) | {"values": " · ".join(values[:3])[:60], "is_suggested": _source(heading) in suggested}
            )
    return {
        "columns": lines,
        "more_columns": len(layout.headings) - len(in_use_first),
        "has_suggestions": bool(suggested),
    }


def _line(heading: Heading) -> dict[str, Any]:
    column = heading.column
    has_unit = column and (column.quantity or heading.is_time) and not heading.has_borrowed_unit
    shown = {
        "column": column.name if column else "",
        "unit": heading.unit if has_unit else "",
        "subject": heading.subject,
    }
    return shown | {
        "source": f"{'' if heading.mapped else line_signature(**shown)}={_source(heading)}",
        "label": heading.label[:100],
        "borrowed_unit": heading.unit if heading.has_borrowed_unit else "",
        "is_kept": heading.kept,
    }


def line_signature(column: str, unit: str, subject: str) -> str:
    """Comes back with the form, and tells a line that the user has left alone."""
    return quote(f"{column}/{unit}/{subject}")
