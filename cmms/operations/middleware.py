"""Log each request, and answer in words when the database, the disk or the storage lets one down."""

import errno
import logging
import secrets
import sys
import time
from collections.abc import Callable
from typing import Any

from django.core.signals import got_request_exception
from django.db import InterfaceError, OperationalError
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.functional import SimpleLazyObject
from django.utils.log import log_response

from cmms.language import choosing
from cmms.operations.logs import request_id
from cmms.operations.storage import StorageError
from cmms.phrases import phrase

logger = logging.getLogger("cmms.requests")

_SLOW_SECONDS = 10
_OUTAGE = "hxcmms.outage"
_FULL = phrase("The server's disk is full. Tell your administrator.")
_AWAY = phrase("The database is busy, or is not answering.")
_STORAGE_AWAY = phrase("The storage for files is not answering. Tell your administrator.")


def watch_requests(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        started, token = time.monotonic(), request_id.set(secrets.token_hex(4))
        try:
            response = get_response(request)
            if _OUTAGE in request.META:
                response = _unavailable(request)
                # The error is in the log already. Without this, Django would add a second for the new answer.
                log_response("%s", request.META[_OUTAGE], response=response, request=request, level="info")
            response["X-Request-ID"] = request_id.get()
            _log(request, response, time.monotonic() - started)
            return response
        finally:
            request_id.reset(token)

    return middleware


@receiver(got_request_exception)
def _note_outage(request: HttpRequest | None, **signal: Any) -> None:
    """`process_exception` would miss a failure in another middleware, such as the reading of the session."""
    error = sys.exception()
    if request is None:
        return
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        request.META[_OUTAGE] = _FULL
    elif isinstance(error, StorageError):
        request.META[_OUTAGE] = _STORAGE_AWAY
    elif isinstance(error, OperationalError | InterfaceError):
        cause = getattr(error.__cause__, "sqlite_errorname", None) or getattr(error.__cause__, "sqlstate", None)
        # SQLite gives the same class of error for a wrong statement, which no waiting will cure.
        if cause != "SQLITE_ERROR":
            request.META[_OUTAGE] = _FULL if cause in ("SQLITE_FULL", "SQLITE_IOERR_SHMSIZE", "53100") else _AWAY


def _unavailable(request: HttpRequest) -> HttpResponse:
    cause, headers = request.META[_OUTAGE], {"Retry-After": "30", "Cache-Control": "no-store"}
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": cause}, status=503, headers=headers)
    # The user's own choice of language is in the database.
    with translation.override(choosing.of_browser(request)):
        page = render_to_string("operations/unavailable.html", {"cause": cause, "was_sent": request.method == "POST"})
    return HttpResponse(page, status=503, headers=headers)


def _log(request: HttpRequest, response: HttpResponse, seconds: float) -> None:
    # By the route's name, since some paths hold a secret: a calendar feed's, or a password reset's.
    match = request.resolver_match
    route = f"{match.view_name} {match.kwargs.get('pk', '')}".strip() if match else "-"
    is_routine = route == "operations:health" or (not match and response.status_code < 400)
    level = logging.WARNING if seconds > _SLOW_SECONDS else logging.DEBUG if is_routine else logging.INFO
    # Only a user who has been looked up already: asking now would need the database.
    user = getattr(request, "user", None)
    if type(user) is SimpleLazyObject:
        user = getattr(request, "_cached_user", None)
    who = f"{request.META.get('REMOTE_ADDR')} user={getattr(user, 'pk', None) or '-'}"  # untranslated: a log
    logger.log(level, "%s %s %d %.0f ms %s", request.method, route, response.status_code, 1000 * seconds, who)
