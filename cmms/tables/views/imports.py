from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from cmms import registry
from cmms.attachments.services import content_of
from cmms.language import retell, say
from cmms.pages.actions import Request, form_page, press, submit
from cmms.pages.records import get_visible
from cmms.tables import jobs, panels, previews, services, watched, writer
from cmms.tables.forms import OptionsForm, UndoForm, UploadForm
from cmms.tables.headings import importable
from cmms.tables.kinds import Cells, TableKind
from cmms.tables.models import Upload
from cmms.tables.tables import UploadTable
from cmms.tables.undo import may_undo, undo_import


def kind_called(name: str) -> TableKind:
    if name not in registry.table_kinds:
        raise Http404
    return registry.table_kinds[name]


def transfer(request: Request) -> HttpResponse:
    form, uploads = UploadForm(request), list[Upload]()

    def receive(values: dict[str, Any]) -> None:
        kind, file = kind_called(values["kind"]), values["file"]
        uploads.append(services.receive_upload(kind, file.name, content_of(file), by=request.user))

    if submit(form, receive):
        return redirect(uploads[0])
    context = {
        "form": form if services.importable_kinds(request.user) else None,
        "kinds": registry.table_kinds.values(),
        "formats": writer.CONTENT_TYPES,
        "table": UploadTable(Upload.objects.visible_to(request.user).for_lists(), request, per_page=15),
        "is_watching": bool(settings.WATCHED_FOLDER),
    }
    return render(request, "tables/transfer.html", context | panels.failures(request))


def review(request: Request, pk: int) -> HttpResponse:
    """Show what importing the file would do, and do it once that is confirmed."""
    upload = get_visible(request, Upload, pk)
    kind, by = kind_called(upload.kind), request.user
    if not (upload.imported_at or upload.is_busy):
        services.require(kind, by)
        options = OptionsForm(request, upload, kind).options()
        try:
            if options or upload.state == Upload.State.NEW:
                jobs.request_work(upload, options, by=by, confirmed=bool(options) and "confirm" in request.POST)
        except ValidationError:
            return redirect(upload)  # a second click
        if upload.imported_at:
            messages.success(request, say("Imported {file}: {result}.", file=upload, result=retell(upload.result)))
            return redirect(kind.after_import)
    if upload.is_busy and request.method == "POST":
        return redirect(upload)
    context = {"upload": upload, "kind": kind, **upload.review}
    if upload.is_busy:
        return render(request, "tables/busy.html", context | {"progress": jobs.progress_of(upload)})
    if upload.imported_at:
        may = upload.journal and not upload.undone_at and may_undo(upload, by)
        return render(request, "tables/imported.html", context | {"may_undo": may})
    context |= {
        "form": OptionsForm(request, upload, kind, bind=False),
        "preview": previews.rows_as_shown(upload.review.get("preview", {}), kind),
        "changes": previews.changes_as_shown(upload.review.get("history", []), by),
        "targets": [column.name for column in importable(kind) if column.cells is not Cells.RESULT],
        "subject": _subject_of_columns(kind),
    }
    return render(request, "tables/review.html", context)


def _subject_of_columns(kind: TableKind) -> str:
    """What a column may have of its own, rather than share with the rest of its row."""
    if kind.is_log:
        return say("Exchanger")
    return say("Date") if any(each.repeats for each in kind.columns) else ""


def progress(request: Request, pk: int) -> HttpResponse:
    return JsonResponse(jobs.progress_of(get_visible(request, Upload, pk)))


def undo(request: Request, pk: int) -> HttpResponse:
    upload = get_visible(request, Upload, pk)
    services.require(kind_called(upload.kind), request.user)
    return form_page(
        request,
        UndoForm(request),
        lambda values: undo_import(upload, **values, by=request.user),
        title=say("Undo the import of {file}", file=upload),
        intro=say(
            "It gave {result}. What it added is removed, and what it changed is put back. "
            "If anything has been built on it or approved since, nothing is undone. The file and the history are kept.",
            result=retell(upload.result) if upload.imported_at else say("nothing"),
        ),
        button=say("Undo the import"),
        done=say("Undid the import of {file}.", file=upload),
        back=upload,
    )


@require_POST
def retry_failures(request: Request) -> HttpResponse:
    done = say("The files will be tried again in a moment.")
    return press(request, lambda: watched.retry_failures(by=request.user), done=done, back="tables:transfer")


@require_POST
def dismiss_failures(request: Request) -> HttpResponse:
    newest = request.POST.get("up_to", "")
    up_to = int(newest) if newest.isdecimal() and len(newest) < 18 else 0
    done = say("Dismissed the failures. The files stay in the list.")
    return press(
        request, lambda: watched.dismiss_failures(by=request.user, up_to=up_to), done=done, back="tables:transfer"
    )
