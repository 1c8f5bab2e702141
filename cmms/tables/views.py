from importlib.resources import files
from typing import Any

import pandas as pd
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from cmms import registry
from cmms.attachments.services import content_of, file_response
from cmms.pages.actions import Request, submit
from cmms.tables import services, writer
from cmms.tables.forms import OptionsForm, UploadForm, mapping_rows
from cmms.tables.grid import read_grids
from cmms.tables.headers import find_layout
from cmms.tables.kinds import TableKind
from cmms.tables.models import Upload
from cmms.tables.problems import TableError
from cmms.tables.reader import read_table
from cmms.tables.table import Table

_PREVIEW_ROWS = 5
_SHOWN_PROBLEMS = 100


def _kind(name: str) -> TableKind:
    if name not in registry.table_kinds:
        raise Http404
    return registry.table_kinds[name]


def _download(content: bytes, name: str, file_format: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=f"{slugify(name)}.{file_format}")
    return HttpResponse(content, writer.CONTENT_TYPES[file_format], headers={"Content-Disposition": disposition})


def transfer(request: Request) -> HttpResponse:
    form, uploads = UploadForm(request), list[Upload]()

    def receive(values: dict[str, Any]) -> None:
        file = values["file"]
        uploads.append(services.receive_upload(_kind(values["kind"]), file.name, content_of(file), by=request.user))

    if submit(form, receive):
        return redirect(uploads[0])
    context = {
        "form": form if services.importable_kinds(request.user) else None,
        "kinds": registry.table_kinds.values(),
        "formats": writer.CONTENT_TYPES,
        "uploads": request.user.uploads.select_related("file")[:10],
    }
    return render(request, "tables/transfer.html", context)


def review(request: Request, pk: int) -> HttpResponse:
    """Show what importing the file would do, and do it once that is confirmed."""
    upload = get_object_or_404(request.user.uploads.select_related("file"), pk=pk)
    kind, form, confirmed = _kind(upload.kind), OptionsForm(request), "confirm" in request.POST
    options = form.options()
    context: dict[str, Any] = {"upload": upload, "kind": kind, "form": form}
    try:
        layout = find_layout(read_grids(upload.file.read(), options), kind, options)
        context |= mapping_rows(layout, kind)
        table = read_table(layout, kind, options)
        table.source = upload.file.name
        context["preview"] = _preview(table, kind, request.user.units)
        context["outcome"] = outcome = services.import_table(kind, table, by=request.user, dry_run=not confirmed)
    except TableError as error:
        context |= {"error": error, "problems": error.problems[:_SHOWN_PROBLEMS]}
    else:
        if confirmed:
            services.mark_imported(upload, outcome)
            messages.success(request, f"Imported {upload}: {outcome}.")
            return redirect(kind.after_import)
    return render(request, "tables/review.html", context)


def _preview(table: Table, kind: TableKind, units: str) -> dict[str, Any]:
    """The first rows as they were understood, in the user's units."""
    frame = table.frame.head(_PREVIEW_ROWS)
    columns = [column for column in kind.columns if column.name in frame]

    def shown(column: Any, value: Any) -> str:
        if pd.isna(value):
            return ""
        if column.quantity is None or isinstance(value, str):
            return str(value)
        shift = {0: "", 1: " + atm", -1: " − atm"}[table.atmospheres.get(column.name, 0)]
        return str(column.quantity.format(value, units, digits=6)) + shift if abs(value) < 1e20 else "bad value"

    rows = [(number, [shown(column, row[column.name]) for column in columns]) for number, row in frame.iterrows()]
    return {"columns": columns, "rows": rows}


def uploaded_file(request: Request, pk: int) -> HttpResponseBase:
    return file_response(get_object_or_404(request.user.uploads, pk=pk).file, download=True)


def sample(request: Request, kind: str) -> HttpResponse:
    if kind not in services.importable_kinds():
        raise Http404
    return _download((files("fixtures") / "samples" / f"{kind}.csv").read_bytes(), f"{kind}-sample", "csv")


def export(request: Request, kind: str, file_format: str) -> HttpResponse:
    if file_format not in writer.CONTENT_TYPES:
        raise Http404
    tag, site = request.GET.get("tag", ""), request.GET.get("site", "")
    try:
        content = writer.export(_kind(kind), file_format, request.user, tag, site)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect("tables:transfer")
    # Without a byte-order mark, Excel reads UTF-8 in the machine's own code page.
    return _download(b"\xef\xbb\xbf" * (file_format == "csv") + content, f"{kind} {tag}", file_format)
