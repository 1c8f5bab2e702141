import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from cmms.language import say
from cmms.pages.actions import Request
from cmms.pages.forms import PageForm
from cmms.tables import limits
from cmms.tables.headings import IGNORE
from cmms.tables.kinds import FILLED_BY_OPTIONS, Cells, Options, TableKind
from cmms.tables.models import Upload
from cmms.tables.review import line_signature
from cmms.tables.services import importable_kinds

_LINE_FIELDS = ("column", "unit", "subject")
_OPTION = re.compile(r"--([a-z][a-z-]+)")
_AS_SHOWN = ("", _("As the file shows"))


class UndoForm(PageForm):
    anyway = forms.BooleanField(
        label=_("Undo anyway"), required=False, help_text=_("Even if a later import may have repeated its rows.")
    )


class UploadForm(PageForm):
    kind = forms.ChoiceField(label=_("What the file holds"))
    file = forms.FileField(label=_("File"))

    def __init__(self, request: Request) -> None:
        super().__init__(request, initial={"kind": request.GET.get("kind")})
        choices = [(name, kind.label) for name, kind in importable_kinds(request.user).items()]
        self.fields["kind"] = forms.ChoiceField(label=self.fields["kind"].label, choices=choices)
        formats = say("CSV or other text, an Excel or OpenDocument workbook, or JSON, gzipped or not.")
        self.fields["file"].help_text = f"{formats} {limits.in_words()}"


class OptionsForm(PageForm):
    """The command line's options, each under a label that its messages can be followed by."""

    skip_bad_rows = forms.BooleanField(required=False, label=_("Skip bad rows, and import the rest"))
    tag = forms.CharField(required=False, label=_("Tag (--tag)"), help_text=_("For a file that has no tag column."))
    site = forms.CharField(required=False, label=_("Site (--site)"))
    date = forms.CharField(
        required=False, label=_("Date (--date)"), help_text=_("For results that carry none: 2026-03-11.")
    )
    method = forms.CharField(required=False, label=_("Method (--method)"))
    sheet = forms.CharField(required=False, label=_("Sheet (--sheet)"))
    date_order = forms.ChoiceField(
        required=False,
        label=_("Dates (--day-first, --month-first, --year-first)"),
        choices=[
            _AS_SHOWN,
            ("day", _("Day first: 31/12/2026")),
            ("month", _("Month first: 12/31/2026")),
            ("year", _("Year first: 26/12/31")),
        ],
    )
    swapped_dates = forms.ChoiceField(
        required=False,
        label=_("Swapped day and month (--swapped-dates)"),
        choices=[
            _AS_SHOWN,
            ("repair", _("Repair: turn back those up to the 12th")),
            ("keep", _("Keep them as they are")),
        ],
    )
    decimal = forms.ChoiceField(
        required=False,
        label=_("Numbers (--decimal)"),
        choices=[_AS_SHOWN, ("point", _("Decimal point: 1,234.5")), ("comma", _("Decimal comma: 1.234,5"))],
    )
    encoding = forms.CharField(required=False, label=_("Encoding (--encoding)"))
    start = forms.CharField(required=False, label=_("Start time (--start)"), help_text=_("For a log of elapsed time."))
    time_zone = forms.CharField(
        required=False, label=_("Time zone (--time-zone)"), help_text=_("If not the site's: UTC-06:00.")
    )
    good_quality = forms.CharField(required=False, label=_("Good quality codes (--good-quality)"))
    more_mappings = forms.CharField(
        required=False,
        widget=forms.Textarea,
        label=_("More mappings (--map)"),
        help_text=_("One on a line: hot_in [degC] @E-101=TI101.PV"),
    )

    def __init__(self, request: Request, upload: Upload, kind: TableKind, *, bind: bool = True) -> None:
        super().__init__(request, bind=bind, initial=upload.options)
        names = {column.name for column in kind.columns}
        has_dates = any(column.cells in (Cells.DATE, Cells.TIME) for column in kind.columns)
        unused = [name for name in FILLED_BY_OPTIONS if name not in names]
        unused += [] if kind.is_log else ["start", "time_zone", "good_quality"]
        unused += [] if has_dates else ["date_order", "swapped_dates"]
        for name in unused:
            del self.fields[name]
        self.suggest("sheet", upload.review.get("sheets", []))
        self._lists_columns = "columns" in upload.review
        if not self._lists_columns:
            self.initial = {**self.initial, "more_mappings": "\n".join(upload.chosen.mapping)}

    def options(self) -> Options | None:
        if not self.is_valid():
            return None
        values: dict[str, Any] = dict(self.cleaned_data)
        typed = tuple(line.strip() for line in values.pop("more_mappings").splitlines() if line.strip())
        # The columns of one sheet or encoding say nothing of another's.
        same_columns = self.data.get("columns_of") == self.columns_key()
        return Options(**values, mapping=(*(self._mapping() if same_columns else ()), *typed))

    def controls_for(self, message: str) -> dict[str, str]:
        """The id and the name of each control that stands for an option in the message."""
        controls = {}
        for option in _OPTION.findall(message):
            if option == "map" and self._lists_columns:
                controls["columns"] = say("What each column is")
                continue
            for field in self:
                if field.name == option.replace("-", "_") or option in _OPTION.findall(str(field.label)):
                    controls[field.auto_id] = str(field.label).partition(" (--")[0]
        return controls

    def columns_key(self) -> str:
        return "/".join((self[name].value() or "").strip() for name in ("sheet", "encoding"))

    def _mapping(self) -> list[str]:
        """Only what the user has said. What the reader worked out itself stays subject to its checks."""
        entries = []
        for line in (key.removeprefix("column-") for key in self.data if key.startswith("column-")):
            column, unit, subject = (self.data.get(f"{name}-{line}", "").strip() for name in _LINE_FIELDS)
            found, _equals, source = self.data.get(f"source-{line}", f"=#{line}").partition("=")
            if found != line_signature(column, unit, subject):
                details = (f" [{unit}]" if unit else "") + (f" @{subject}" if subject else "")
                entries.append(f"{column + details if column else IGNORE}={source}".replace("\0", ""))
        return entries
