"""What the product's own management commands share."""

from argparse import ArgumentTypeError
from datetime import date
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management.base import BaseCommand, CommandError


class ProductCommand(BaseCommand):
    """Turns a refusal into a message and a non-zero exit, without a traceback."""

    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--traceback",
        "--no-color",
        "--force-color",
    }

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except ValidationError as error:
            raise CommandError("\n".join(error.messages)) from error
        except PermissionDenied as error:
            raise CommandError(str(error)) from error

    def say(self, message: str) -> None:
        """Progress and remarks go to standard error, which leaves standard output for results."""
        self.stderr.write(message, style_func=str)


def iso_date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"“{text}” is not a date; write it as 2026-06-30") from None
    if not 1900 <= day.year <= 2200:
        raise ArgumentTypeError(f"“{text}” is not between 1900 and 2200")
    return day
