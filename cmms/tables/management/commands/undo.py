from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from cmms.accounts.models import User
from cmms.commands import ProductCommand
from cmms.tables.models import Upload
from cmms.tables.undo import undo_import

_LISTED = 20


class Command(ProductCommand):
    help = "Take back an import, unless that would lose later work. Without a number, list the latest imports."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("number", nargs="?", type=int, help="as `import` gave it")
        parser.add_argument("--anyway", action="store_true", help="even if a later import may have repeated its rows")

    def handle(self, *args: Any, number: int | None, anyway: bool, **options: Any) -> None:
        if number is None:
            for each in Upload.objects.for_lists().filter(state=Upload.State.IMPORTED)[:_LISTED]:
                when = f"{timezone.localtime(each.imported_at):%Y-%m-%d %H:%M}"
                self.stdout.write(f"{each.pk:>6}  {when}  {each.kind}  {each}: {each.result}")
        elif upload := Upload.objects.filter(pk=number).first():
            undo_import(upload, by=User.objects.command_line(), anyway=anyway)
            self.stdout.write(f"Undid the import of {upload} ({upload.result}).")
        else:
            raise CommandError(f"There is no import {number}. `hxcmms undo` lists them.")
