from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from rest_framework import exceptions, serializers, status
from rest_framework.response import Response
from rest_framework.views import exception_handler

from cmms.tables.problems import TableError


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    """Give the services' refusals the same form as the serializers'."""
    if isinstance(error, TableError):
        problems = [asdict(problem) for problem in error.problems]
        return Response({"detail": error.summary, "problems": problems}, status.HTTP_400_BAD_REQUEST)
    if isinstance(error, ValidationError):
        error = exceptions.ValidationError(serializers.as_serializer_error(error))
    return exception_handler(error, context)
