"""Check and import uploads: a small one at once, and a large one in the worker.

What is to be done is in the upload's state, so a lost message or a stopped worker loses nothing.
"""

import json
import logging
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import OperationalError, transaction
from django.db.models import F
from django.utils import timezone
from filelock import FileLock, Timeout

from cmms import registry
from cmms.accounts.models import User
from cmms.language import in_english, retell, say
from cmms.phrases import phrase
from cmms.tables import import_failure_listeners, progress, review, services
from cmms.tables.kinds import Options
from cmms.tables.models import Upload
from cmms.tables.problems import refusal
from cmms.tables.scratch import work_folder

logger = logging.getLogger(__name__)

LARGE_BYTES = 100_000  # a few seconds' work for the kinds that store row by row
_MOST_ATTEMPTS = 2
_BUSY = (Upload.State.CHECKING, Upload.State.IMPORTING)


def is_large(upload: Upload) -> bool:
    return upload.file.size > LARGE_BYTES


def request_work(upload: Upload, options: Options | None, *, by: User, confirmed: bool) -> Upload:
    """Check the upload, or import it. `options` of None are those that it was last checked with."""
    services.require(registry.table_kinds[upload.kind], by)
    values = {"state": _BUSY[confirmed], "requested_by": by, "attempts": 0}
    values |= {} if options is None else {"options": asdict(options)}
    if not Upload.objects.filter(pk=upload.pk, imported_at=None).exclude(state__in=_BUSY).update(**values):
        raise ValidationError(say("{file} has already been imported, or is being worked on.", file=upload))
    if is_large(upload):
        from cmms.celery import app  # which every command would otherwise load

        task = "cmms.tables.tasks.work_on_upload"
        transaction.on_commit(lambda: app.signature(task, [upload.pk]).delay(), robust=True)
    else:
        run(upload.pk)
    upload.refresh_from_db()
    return upload


@in_english()
def run(pk: int) -> None:
    """Do what the upload waits for, unless someone is at it. What it finds is stored, so it is in English."""
    with suppress(Timeout), FileLock(work_folder() / f"{pk % 256}.lock", blocking=False):
        if not Upload.objects.filter(pk=pk, state__in=_BUSY).update(attempts=F("attempts") + 1):
            return
        upload = Upload.objects.get(pk=pk)
        assert upload.requested_by is not None
        try:
            with progress.reported_to(lambda words, percent: _write_progress(pk, words, percent)):
                _carry_out(upload, upload.requested_by)
        finally:
            _progress_file(pk).unlink(missing_ok=True)
        if upload.state == Upload.State.REFUSED and upload.requested_by.is_system:
            mark_failed(upload)


def _carry_out(upload: Upload, by: User) -> None:
    try:
        if upload.attempts > _MOST_ATTEMPTS:
            raise ValidationError(
                phrase("the work was cut short twice, perhaps for lack of memory or disk; split the file")
            )
        review.carry_out(upload, by=by, confirmed=upload.state == Upload.State.IMPORTING)
    except ValidationError as error:
        review.refuse(upload, refusal(" ".join(error.messages)))
    except PermissionDenied as error:
        review.refuse(upload, refusal(str(error)))
    except OperationalError:
        # A deadlock, a full disk or a lost connection says nothing of the file. The next pass tries it again.
        logger.exception("The database stopped the import of %s (id %s)", upload, upload.pk)
    except Exception:
        # Nobody may be watching, and the upload must not stay busy for ever.
        logger.exception("Could not import %s (id %s)", upload, upload.pk)
        review.refuse(upload, refusal(phrase("the import failed with an internal error, which is in the server's log")))


def resume_all() -> None:
    for pk in list(Upload.objects.filter(state__in=_BUSY).order_by("pk").values_list("pk", flat=True)):
        run(pk)


def mark_failed(upload: Upload) -> None:
    if Upload.objects.filter(pk=upload.pk, failed_at=None).update(failed_at=timezone.now()):
        report_failure(
            phrase("{file!s} could not be imported", file=upload), upload.whole_result, upload.get_absolute_url()
        )


def report_failure(title: str, text: str, url: str) -> None:
    logger.warning("Watched folder: %s. %s", title, text)
    for listener in import_failure_listeners:
        try:
            listener(title, text, url)
        except Exception:
            logger.exception("Could not report that %s", title)


def progress_of(upload: Upload) -> dict[str, Any]:
    found = {"words": phrase("Waiting for the worker"), "percent": 0}
    with suppress(OSError, ValueError):
        found = json.loads(_progress_file(upload.pk).read_text())
    return found | {"words": retell(found["words"]), "is_busy": upload.is_busy}


def _progress_file(pk: int) -> Path:
    """Not in the database: the import's transaction would hide it until the end."""
    return work_folder() / f"{pk}.json"


def _write_progress(pk: int, words: str, percent: int) -> None:
    with suppress(OSError):
        draft = _progress_file(pk).with_suffix(".new")
        draft.write_text(json.dumps({"words": words, "percent": percent}))
        draft.replace(_progress_file(pk))
