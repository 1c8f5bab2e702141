from argparse import ArgumentParser
from typing import Any

from cmms.accounts.models import User
from cmms.commands import ProductCommand
from cmms.text import counted
from equipment.fouling.assessments import current_assessment, mark_stale
from equipment.register.lookup import select_exchangers


class Command(ProductCommand):
    help = "Rebuild the stored daily values and assessments from the raw readings."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("tags", nargs="*", metavar="TAG")

    def handle(self, *args: Any, tags: list[str], **options: Any) -> None:
        exchangers = list(select_exchangers(User.objects.command_line(), tags))
        for exchanger in exchangers:
            mark_stale([exchanger])
            current_assessment(exchanger)
        self.stdout.write(f"Recalculated {counted(len(exchangers), 'exchanger')}.")
