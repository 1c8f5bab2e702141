"""Saves of one edit page take turns, each from reading the record to storing it.

Otherwise two that arrive together, or that both wait for an import, would each find the record as it was drawn.
"""

from collections.abc import Callable
from zlib import crc32

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from filelock import FileLock

from cmms.pages import stale

_LOCKS = 256


def middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def answer(request: HttpRequest) -> HttpResponse:
        # The API reads its own body, and has `If-Match`.
        if request.path_info.startswith("/api/") or stale.NAME not in request.POST:
            return get_response(request)
        with FileLock(settings.DATA_DIR / "edits" / f"{crc32(request.path.encode()) % _LOCKS}.lock"):
            return get_response(request)

    return answer
