"""Lets a script say, with `If-Match`, which state of a record its change is meant for."""

import hashlib
import re
from contextlib import nullcontext
from typing import Any

from django.db import connection, transaction
from django.http import HttpRequest
from django.utils.http import parse_etags, quote_etag
from rest_framework import exceptions, status, viewsets
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

# A proxy that compresses an answer marks its tag as weak, or adds the encoding to it.
_PROXY_MARKS = re.compile(r'^W/|-\w+(?="$)')


class StaleEditError(exceptions.APIException):
    status_code = status.HTTP_412_PRECONDITION_FAILED
    default_detail = "Someone else changed this since you read it. Nothing was saved."  # untranslated: the API's


def _etag_of(response: Response) -> str:
    return quote_etag(hashlib.sha256(JSONRenderer().render(response.data)).hexdigest()[:20])


def _is_conditional(request: HttpRequest | Request) -> bool:
    return request.method == "PATCH" and "If-Match" in request.headers


class RefusesStaleEdits(viewsets.GenericViewSet):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        with transaction.atomic() if _is_conditional(request) else nullcontext():
            return super().dispatch(request, *args, **kwargs)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if not (_is_conditional(request) and self.action == "partial_update"):
            return
        # SQLite's transactions take turns already. A row lock would be out of the services' order of locking.
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(hashtext(%s))", [request.path])
        current = _etag_of(self.retrieve(request, *args, **kwargs))  # type: ignore[attr-defined]
        if not {"*", current} & {_PROXY_MARKS.sub("", tag) for tag in parse_etags(request.headers["If-Match"])}:
            raise StaleEditError

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        is_editable = hasattr(self, "partial_update") and self.action in ("retrieve", "partial_update")
        if is_editable and response.status_code == status.HTTP_200_OK:
            response["ETag"] = _etag_of(response)
        return super().finalize_response(request, response, *args, **kwargs)
