import logging
from argparse import ArgumentParser
from collections.abc import Callable, Iterable
from typing import Any

from django.core.management.base import CommandError
from django.db import DatabaseError
from django.utils.module_loading import autodiscover_modules

from cmms import registry
from cmms.commands import ProductCommand
from cmms.operations.engines import engine
from cmms.registry import Fault
from cmms.text import counted

logger = logging.getLogger(__name__)


class Command(ProductCommand):
    help = "Check the database, the attachments' checksums and the stored assessments. The plant can stay in use."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--repair", action="store_true", help="work out again the stored results that are wrong")

    def handle(self, *args: Any, repair: bool, **options: Any) -> None:
        autodiscover_modules("verification")
        left = []
        for label, check in registry.data_checks.items():
            faults = _faults_of(check)
            if repair and (repairs := [fault.repair for fault in faults if fault.repair]):
                for rebuild in repairs:
                    rebuild()
                self.say(f"{label}: worked out {len(repairs)} again")
                faults = _faults_of(check)
            self.stdout.write(f"{label}: {counted(len(faults), 'fault') if faults else 'ok'}")
            for fault in faults:
                self.stdout.write(f"  {fault.words}")
            left += faults
        if left:
            can_mend = not repair and any(fault.repair for fault in left)
            advice = " `hxcmms verify --repair` works the stored results out again." if can_mend else ""
            raise CommandError(f"Found {counted(len(left), 'fault')}.{advice}")


def _faults_of(check: Callable[[], Iterable[Fault]]) -> list[Fault]:
    faults: list[Fault] = []
    try:
        with engine().snapshot():
            faults.extend(check())
    except Exception as error:
        # Damaged data can break a check in any way, and the other checks are then wanted all the more.
        if not isinstance(error, DatabaseError | OSError):
            logger.exception("A check failed")
        faults.append(Fault(f"the check could not be finished: {error}"))
    return faults
