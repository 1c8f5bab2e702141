"""How the demo takes a simulated record through its workflow."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta

from django.utils import timezone

from cmms.accounts.demo import APPROVER, account, backdated
from cmms.accounts.models import Role, User
from equipment.register.models import Exchanger
from inspections.records import workflow
from inspections.records.models import Inspection, Status
from inspections.records.services import start_inspection


def inspector() -> User:
    return account(Role.INSPECTOR)


def demo_exchanger(tag: str) -> Exchanger:
    return Exchanger.objects.with_details().get(tag=tag)


def days_ago(exchanger: Exchanger, days: int) -> date:
    return exchanger.site.today() - timedelta(days=days)


@contextmanager
def simulated_record(
    exchanger: Exchanger, method: str, age: int, status: Status = Status.APPROVED, calibration_age: int = 95
) -> Iterator[Inspection]:
    """Yields a draft to put results in, and then takes it as far as `status`."""
    day = days_ago(exchanger, age)
    values = {
        "method": method,
        "date": day,
        "inspector": str(inspector()),
        "certification": "Level 2 (simulated)",
        "certification_expires": day + timedelta(days=500),
        "instrument": "Simulated instrument",
        "calibrated_on": day - timedelta(days=calibration_age),
        "procedure": f"SIM-{method.upper()}",
        "summary": "Simulated for the demo: nothing here was measured.",
    }
    with backdated(days=age):
        inspection = start_inspection(exchanger, values, by=inspector())
        yield inspection
        if status != Status.DRAFT:
            inspection = workflow.submit_inspection(inspection, by=inspector())
        if status == Status.APPROVED:
            inspection.submitted_at = then = timezone.now() - timedelta(days=age)
            workflow.sign(inspection, account(APPROVER), then)
    # SQLite does not queue its writers, so a visitor who is signing in needs a gap to get a turn.
    time.sleep(0.03)
