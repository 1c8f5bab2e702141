"""Write a kind's rows as CSV, a workbook or JSON, in a form that imports again unchanged."""

import json
import re
from io import BytesIO
from math import inf
from typing import Any

import pandas as pd
import xlsxwriter
from django.core.exceptions import ValidationError

from cmms.accounts.models import User
from cmms.tables.kinds import Cells, Column, Selection, TableKind

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
}
_MAX_SHEET_ROWS = 1_048_575


def export(kind: TableKind, file_format: str, user: User, tag: str = "", site: str = "") -> bytes:
    is_json = file_format == "json"
    frames = [frame for frame in kind.export(user, Selection(tag, site, with_results=is_json)) if len(frame)]
    names = [each.name for each in kind.columns if each.exported and (is_json or each.cells is not Cells.RESULT)]
    frame = pd.concat(frames, ignore_index=True).reindex(columns=names) if frames else pd.DataFrame(columns=names)
    if is_json:
        lines = [json.dumps(record, default=str) for record in records_of(frame)]
        return ("[\n" + ",\n".join(lines) + "\n]\n").encode()
    table = pd.DataFrame({_heading(column): _cells(frame[column.name], column) for column in map(kind.column, names)})
    return _workbook(table, kind.label) if file_format == "xlsx" else _csv(table)


def records_of(frame: pd.DataFrame) -> list[dict[Any, Any]]:
    """Rows as plain dictionaries, with None for all that is unknown."""
    records = frame.astype(object).where(frame.notna(), None).to_dict("records")
    return [{key: None if value in ("", inf, -inf) else value for key, value in row.items()} for row in records]


def _heading(column: Column) -> str:
    return f"{column.name} [{column.quantity.in_files}]" if column.quantity else column.name


def _cells(values: pd.Series, column: Column) -> pd.Series:
    if column.quantity:
        shown = column.quantity.conversion(column.quantity.in_files).from_stored(values.astype(float))
        # Twelve digits drop the noise of conversion, such as 30.100000000000023 °C.
        return pd.Series([float(f"{value:.12g}") for value in shown], dtype=float)
    if column.cells is Cells.NUMBER:
        return values.astype(float)
    if column.cells is Cells.INTEGER:
        return values.astype(float).astype("Int64")
    return values.map(str, na_action="ignore")


def _csv(table: pd.DataFrame) -> bytes:
    for name in table.select_dtypes(exclude="number"):
        # A spreadsheet would run text that starts like a formula. The reader drops the apostrophe.
        table[name] = table[name].map(lambda text: re.sub(r"^(?=[=+@-])", "'", text), na_action="ignore")
    return table.to_csv(index=False, lineterminator="\n").encode()


def _workbook(table: pd.DataFrame, title: str) -> bytes:
    if len(table) > _MAX_SHEET_ROWS:
        raise ValidationError(f"{len(table):,} rows do not fit in a workbook. Export CSV, or one exchanger at a time.")
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(buffer := BytesIO(), options) as workbook:
        sheet = workbook.add_worksheet(title)
        sheet.write_row(0, 0, list(table.columns), workbook.add_format({"bold": True}))
        sheet.freeze_panes(1, 1)
        sheet.set_column(0, len(table.columns), 20)
        for index, record in enumerate(records_of(table), start=1):
            for position, value in enumerate(record.values()):
                (sheet.write_string if isinstance(value, str) else sheet.write)(index, position, value)
    return buffer.getvalue()
