"""The pass that assesses each exchanger and raises the orders that are due."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from cmms.accounts.models import User
from cmms.text import counted
from equipment.fouling.assessments import FAILED, assessment_on
from equipment.fouling.models import FoulingState
from equipment.register.models import Exchanger
from scheduling.models import Plan, SchedulerPass, WorkOrder
from scheduling.permissions import PLAN_WORK
from scheduling.plans import raise_due_orders
from scheduling.services import raise_order_if_due

logger = logging.getLogger(__name__)

_PASSES_KEPT = timedelta(days=7)


@dataclass
class Report:
    assessed: int = 0
    due: int = 0
    raised: list[WorkOrder] = field(default_factory=list)
    failed: list[Exchanger] = field(default_factory=list)

    def __str__(self) -> str:
        failed = f"; could not assess {', '.join(map(str, self.failed))}" if self.failed else ""
        raised = counted(len(self.raised), "work order")
        return f"Assessed {counted(self.assessed, 'exchanger')}: {self.due} due for cleaning, {raised} raised{failed}."


def run_pass(as_of: date | None = None) -> Report:
    """The whole plant. All of its work comes from the database, so a missed or doubled pass does no harm."""
    report = _visit(Exchanger.objects.active().with_details(), as_of, User.objects.scheduler())
    with transaction.atomic():
        SchedulerPass.objects.create().failed.set(report.failed)
        SchedulerPass.objects.filter(finished_at__lt=timezone.now() - _PASSES_KEPT).delete()
    return report


def check_sites_of(user: User) -> Report:
    """A planner's "check now". It is not logged as a pass, which would hide a scheduler that has stopped."""
    PLAN_WORK.require(user)
    return _visit(Exchanger.objects.visible_to(user).active().with_details(), None, user)


def _visit(exchangers: Iterable[Exchanger], as_of: date | None, by: User) -> Report:
    report = Report()
    for exchanger in exchangers:
        try:
            assessment = assessment_on(exchanger, as_of or exchanger.site.today())
            order = raise_order_if_due(assessment, by=by)
        except Exception:
            # One bad record must not keep the rest of the plant from its orders.
            logger.exception("The scheduler failed on %s (id %s)", exchanger, exchanger.pk)
            report.failed.append(exchanger)
            continue
        if assessment.reason == FAILED:
            report.failed.append(exchanger)
            continue
        report.assessed += 1
        report.due += assessment.state == FoulingState.DUE
        report.raised += [order] if order else []
    # Apart from the assessments, so that a plan's work does not wait on an exchanger's readings.
    for plan in Plan.objects.running().filter(exchanger__in=exchangers).select_related("exchanger__site"):
        try:
            report.raised += raise_due_orders(plan, as_of or plan.exchanger.site.today(), by=by)
        except Exception:
            logger.exception("The scheduler failed on the plan %s (id %s)", plan, plan.pk)
            report.failed += [plan.exchanger] * (plan.exchanger not in report.failed)
    return report
