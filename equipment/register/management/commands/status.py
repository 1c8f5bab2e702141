import json
from argparse import ArgumentParser
from datetime import date
from typing import Any

from cmms.accounts.models import User
from cmms.commands import ProductCommand, iso_date
from equipment.register import extensions
from equipment.register.lookup import select_exchangers


class Command(ProductCommand):
    help = "Show the condition of each exchanger. No worker needs to be running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("tags", nargs="*", metavar="TAG")
        parser.add_argument("--site", default="", help="only this site")
        parser.add_argument("--as-of", type=iso_date, metavar="DATE", help="use the data up to the end of this day")
        parser.add_argument("--json", dest="as_json", action="store_true", help="in SI units, for scripts")

    def handle(self, *args: Any, tags: list[str], site: str, as_of: date | None, as_json: bool, **options: Any) -> None:
        chosen = select_exchangers(User.objects.command_line(), tags, site)
        rows = list(extensions.status_of_each(list(chosen), as_of))
        if as_json:
            self.stdout.write(json.dumps(rows, indent=2, default=str, allow_nan=False))
        elif not rows:
            self.say("The register is empty. Load it with: hxcmms import exchangers FILE")
        else:
            tag_width, site_width = (max(len(row[key]) for row in rows) for key in ("tag", "site"))
            for row in rows:
                for part in extensions.status_parts:
                    if values := row[part.key]:
                        subject = f"{row['tag']:{tag_width}}  {row['site']:{site_width}}  {part.key:9}"
                        self.stdout.write(f"{subject}  {part.words(values)}")
