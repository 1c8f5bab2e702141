import sys
from argparse import ArgumentParser
from dataclasses import fields
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from cmms.accounts.models import User
from cmms.commands import ProductCommand
from cmms.tables.kinds import Options
from cmms.tables.services import import_file, importable_kinds


class Command(ProductCommand):
    help = "Load a table from a file. All of its rows are stored, or none."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("kind", choices=list(importable_kinds()))
        add("file", help="CSV, TSV, a workbook or JSON, which may be gzipped; - for standard input")
        add("--dry-run", action="store_true", help="check the file and report, but store nothing")
        add("--skip-bad-rows", action="store_true", help="report bad rows and store the rest")
        add("--tag", default="", help="the exchanger, for rows that name none")
        add("--site", default="", help="the site, for rows that name none")
        add("--date", default="", help="the date, for rows that have none")
        add("--method", default="", help="the method, for rows that name none")
        add("--sheet", default="", metavar="NAME", help="the workbook's sheet")
        add("--encoding", default="", help="for text that is not Unicode or Windows-1252, such as cp1251")
        add(
            "--decimal",
            default="",
            choices=["point", "comma"],
            help="the decimal mark, where the file does not show it",
        )
        add("--start", default="", metavar="TIME", help="when a log of elapsed time began (with --map 'time [s]=…')")
        add("--map", dest="mapping", action="append", default=[], metavar="'hot_in [degC]=Column name'")
        order = parser.add_mutually_exclusive_group()
        for first, example in (("day", "11 March"), ("month", "3 November")):
            order.add_argument(
                f"--{first}-first", dest="date_order", action="store_const", const=first, help=f"11/03 is {example}"
            )

    def handle(self, *args: Any, kind: str, file: str, dry_run: bool, **given: Any) -> None:
        try:
            content = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from None
        given |= {"mapping": tuple(given["mapping"]), "date_order": given["date_order"] or ""}
        options = Options(**{field.name: given[field.name] for field in fields(Options)})
        name = "standard input" if file == "-" else Path(file).name
        by = User.objects.command_line()
        outcome = import_file(importable_kinds()[kind], name, content, options, by=by, dry_run=dry_run)
        for note in outcome.notes:
            self.say(note)
        self.stdout.write(f"{kind}: {outcome}" + (" (dry run: nothing was stored)" if dry_run else ""))
