from typing import Any

from django import forms

from cmms.pages.actions import Request
from cmms.pages.forms import PageForm
from cmms.tables.headers import IGNORE, Layout, importable
from cmms.tables.kinds import Cells, Options, TableKind
from cmms.tables.services import importable_kinds


class UploadForm(PageForm):
    kind = forms.ChoiceField(label="What the file holds")
    file = forms.FileField(help_text="CSV, TSV or text, an Excel or OpenDocument workbook, or JSON. It may be gzipped.")

    def __init__(self, request: Request) -> None:
        super().__init__(request, initial={"kind": request.GET.get("kind")})
        choices = [(name, kind.label) for name, kind in importable_kinds(request.user).items()]
        self.fields["kind"] = forms.ChoiceField(label=self.fields["kind"].label, choices=choices)


class OptionsForm(PageForm):
    """The command line's options, each under a label that its messages can be followed by."""

    tag = forms.CharField(required=False, label="Tag (--tag)", help_text="For a file that has no tag column.")
    site = forms.CharField(required=False, label="Site (--site)", help_text="For a file that has no site column.")
    date = forms.CharField(required=False, label="Date (--date)", help_text="For results that carry none: 2026-03-11.")
    method = forms.CharField(required=False, label="Method (--method)", help_text="Likewise.")
    date_order = forms.ChoiceField(
        required=False,
        label="Dates (--day-first, --month-first)",
        choices=[("", "As the file shows"), ("day", "Day first: 31/12/2026"), ("month", "Month first: 12/31/2026")],
    )
    decimal = forms.ChoiceField(
        required=False,
        label="Numbers (--decimal)",
        choices=[("", "As the file shows"), ("point", "Decimal point: 1,234.5"), ("comma", "Decimal comma: 1.234,5")],
    )
    sheet = forms.CharField(required=False, label="Sheet (--sheet)")
    encoding = forms.CharField(required=False, label="Encoding (--encoding)")
    start = forms.CharField(required=False, label="Start time (--start)", help_text="For a log of elapsed time.")
    skip_bad_rows = forms.BooleanField(required=False, label="Skip bad rows, and import the rest")

    def options(self) -> Options:
        if not self.is_valid():
            return Options()
        # The columns of one sheet or encoding say nothing of another's.
        same_columns = self.data.get("columns_of") == self.columns_key()
        return Options(**self.cleaned_data, mapping=self._mapping() if same_columns else ())

    def columns_key(self) -> str:
        return f"{self.data.get('sheet', '').strip()}/{self.data.get('encoding', '').strip()}"

    def _mapping(self) -> tuple[str, ...]:
        entries = []
        for key, target in self.data.items():
            if key.startswith("column-"):
                position = key.removeprefix("column-")
                unit = self.data.get(f"unit-{position}", "").strip()
                entries.append(f"{target or IGNORE}{f' [{unit}]' if unit else ''}=#{position}")
        return tuple(entries)


def mapping_rows(layout: Layout, kind: TableKind) -> dict[str, Any]:
    """What the page needs to let the user say what each of the file's columns is."""
    sample = layout.grid.rows[layout.first_data_row : layout.first_data_row + 3]
    return {
        "targets": [column.name for column in importable(kind) if column.cells is not Cells.RESULT],
        "headings": [
            (heading, values)
            for heading in layout.headings
            if (values := [row[heading.index] for row in sample if row[heading.index :][:1] not in ([], [""])])
            or heading.text
        ],
    }
