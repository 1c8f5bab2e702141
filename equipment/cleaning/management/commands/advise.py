import json
from argparse import ArgumentParser
from typing import Any

from cmms.accounts.models import User
from cmms.commands import ProductCommand
from equipment.cleaning import shipped
from equipment.cleaning.advisor import Advice
from equipment.cleaning.deposits import deposits_in
from equipment.register.lookup import Register

_POSSIBLE = {True: "possible", False: "not possible", None: "not known"}


class Command(ProductCommand):
    help = "Screen the ways to clean one side of an exchanger."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("tag", metavar="TAG")
        parser.add_argument("--site", default="", help="where two sites share the tag")
        parser.add_argument("--side", required=True, choices=["tube", "shell"])
        parser.add_argument(
            "--deposit",
            action="extend",
            nargs="+",
            default=[],
            metavar="SLUG",
            help=f"else those of the latest sample: {', '.join(shipped.deposits())}",
        )
        parser.add_argument("--json", dest="as_json", action="store_true", help="for scripts")

    def handle(self, *args: Any, tag: str, site: str, side: str, deposit: list[str], **options: Any) -> None:
        exchanger = Register(User.objects.command_line()).get(tag, site)
        advice = Advice(exchanger, side, deposits_in(",".join(deposit))).require_deposits()
        if options["as_json"]:
            self.stdout.write(json.dumps(advice.as_json(), indent=2))
            return
        lines = [f"Mechanical cleaning: {_POSSIBLE[advice.mechanical.possible]}. {advice.mechanical.reason}"]
        lines += advice.notes
        for stage in advice.stages:
            options_ = ", ".join(f"{each.solvent.slug} ({each.verdict})" for each in stage.options)
            lines.append(f"In stages, {stage.name} with: {options_ or 'nothing in the matrix'}")
        for each in advice.screenings:
            ceiling = "" if each.ceiling_c is None else f", up to {each.ceiling_c:g} °C"
            lines += ["", f"{each.solvent.slug}: {each.verdict}{ceiling}", *(f"  {line}" for line in each.reasons)]
            lines += [f"  Hazard: {hazard}" for hazard in each.hazards]
        self.stdout.write("\n".join([*lines, "", shipped.STANDING]))
