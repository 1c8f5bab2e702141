"""The pass that assesses each exchanger and raises the orders that are due."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import partial

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from cmms.accounts.models import Role, User
from cmms.grouping import batches
from cmms.language import in_english, say, say_count
from cmms.phrases import phrase
from equipment.fouling.assessments import assessment_on, bring_up_to_date
from equipment.fouling.models import Assessment, FoulingState
from equipment.fouling.working_out import FAILED
from equipment.register.models import Exchanger
from scheduling.notices.models import Notice
from scheduling.notices.services import notify
from scheduling.orders.models import Trigger, WorkOrder
from scheduling.orders.permissions import PLAN_WORK
from scheduling.plans.occurrences import has_work, raise_due_orders
from scheduling.plans.outlook import Outlook
from scheduling.plans.undone import mark_unrecorded
from scheduling.scheduler import needs, notices
from scheduling.scheduler.models import SchedulerPass
from scheduling.scheduler.triggers import follow_needs, is_about_cleaning, is_about_inspections, open_orders_of

logger = logging.getLogger(__name__)

_PASSES_KEPT = timedelta(days=7)


@dataclass
class Report:
    assessed: int = 0
    due: int = 0
    raised: list[WorkOrder] = field(default_factory=list)
    failed: list[Exchanger] = field(default_factory=list)

    def __str__(self) -> str:
        assessed = say_count("Assessed {count:,} exchanger", "Assessed {count:,} exchangers", self.assessed)
        due = say_count("{count} due for cleaning", "{count} due for cleaning", self.due)
        raised = say_count("{count:,} work order raised", "{count:,} work orders raised", len(self.raised))
        failed = "; " + say("could not assess {tags}", tags=", ".join(map(str, self.failed))) if self.failed else ""
        return f"{assessed}: {due}, {raised}{failed}."

    def fail(self, exchanger: Exchanger) -> None:
        if exchanger not in self.failed:
            self.failed.append(exchanger)

    @contextmanager
    def apart(self, exchanger: Exchanger, subject: str) -> Iterator[None]:
        """One bad record must not keep the rest of the plant, or of the same exchanger, from its orders."""
        try:
            yield
        except Exception:
            logger.exception("The scheduler failed on %s of %s (id %s)", subject, exchanger, exchanger.pk)
            self.fail(exchanger)


def run_pass(as_of: date | None = None) -> Report:
    """The whole plant. All of its work comes from the database, so a missed or doubled pass does no harm."""
    report = _visit(Exchanger.objects.all(), as_of, User.objects.scheduler())
    with transaction.atomic():
        SchedulerPass.objects.create().failed.set(report.failed)
        SchedulerPass.objects.filter(finished_at__lt=timezone.now() - _PASSES_KEPT).delete()
    for exchanger in report.failed:
        notify(
            exchanger.site,
            Notice.Kind.SYSTEM,
            phrase("The scheduler could not assess {exchanger}", exchanger=exchanger),
            phrase("Orders for it may be missing. The server's log has the error."),
            exchanger.get_absolute_url(),
            roles=[Role.PLANNER, Role.ADMINISTRATOR],
            key=f"failed {exchanger.pk} {exchanger.site.today()}",  # untranslated: a key
        )
    return report


def check_sites_of(user: User) -> Report:
    """A planner's "check now". It is not logged as a pass, which would hide a scheduler that has stopped."""
    PLAN_WORK.require(user)
    return _visit(Exchanger.objects.visible_to(user), None, user)


# untranslated: the subjects go to the log. What it stores is English, whoever pressed the button.
@in_english()
def _visit(exchangers: QuerySet[Exchanger], as_of: date | None, by: User) -> Report:
    report = Report()
    active = exchangers.exclude(status=Exchanger.Status.RETIRED).select_related("site", "current_datasheet")
    if not as_of:
        _assess_together(active)
        notices.tell_of_referrals(active)
        for order in notices.planned_cleanings(active):
            with report.apart(order.exchanger, f"the order {order}"):
                notices.tell_if_unsafe(order)
    for order in WorkOrder.objects.filter(exchanger__in=active, key="").with_lost_record().with_details():
        with report.apart(order.exchanger, f"the order {order}"):
            mark_unrecorded(order)
            if order.trigger != Trigger.PLAN or order.occurrences.filter(due=None).exists():
                notices.tell_of_lost_record(order)
    _follow_conditions(active, as_of, by, report)
    # After the assessments, which bring the running hours up to date.
    outlook = Outlook(active, as_of)
    for plan in outlook.plans.values():
        with report.apart(plan.exchanger, f"the plan {plan}"):
            if has_work(outlook, plan):
                report.raised += raise_due_orders(plan, outlook.today(plan), by=by)
    return report


# untranslated: the subjects go to the log
def _follow_conditions(active: QuerySet[Exchanger], as_of: date | None, by: User, report: Report) -> None:
    open_orders = WorkOrder.objects.filter(exchanger__in=active).open().exclude(key="")
    followed = list(open_orders.only("exchanger", "trigger", "key"))
    inspected = needs.with_concerns(active) | {each.exchanger_id for each in followed if is_about_inspections(each)}
    being_cleaned = {each.exchanger_id for each in followed if is_about_cleaning(each)}
    if as_of:
        # The stored concerns are today's, and say nothing of another day.
        inspected |= set(active.filter(inspections__isnull=False).order_by().values_list("pk", flat=True).distinct())
    for batch in batches(list(active), needs.InspectionNeeds.AT_ONCE):
        days = {each: as_of or each.site.today() for each in batch}
        found = needs.InspectionNeeds({each: day for each, day in days.items() if each.pk in inspected})
        quiet = set() if as_of else _calling_for_no_cleaning(days) - being_cleaned
        report.assessed += len(quiet)
        seen = open_orders_of([each for each in batch if each.pk in inspected or each.pk not in quiet])
        for exchanger, day in days.items():
            follow = partial(follow_needs, exchanger, day=day, by=by, seen=seen[exchanger.pk])
            with report.apart(exchanger, "the inspections"):
                if exchanger.pk in inspected:
                    report.raised += follow(found.of(exchanger), is_about_inspections)
            with report.apart(exchanger, "the fouling"):
                if exchanger.pk not in quiet:
                    _visit_fouling(assessment_on(exchanger, day), exchanger.pk in being_cleaned, follow, report)


def _assess_together(exchangers: QuerySet[Exchanger]) -> None:
    try:
        bring_up_to_date(exchangers)
    except Exception:
        # It is only a short cut. Each exchanger's own visit does the same, and reports the one at fault.
        logger.exception("The scheduler could not bring the assessments up to date together")


def _calling_for_no_cleaning(days: Mapping[Exchanger, date]) -> set[int]:
    """The ids of those whose stored assessment is that day's, and says so. That is most, and spares each a query."""
    stored = Assessment.objects.filter(exchanger__in=list(days), analysed_version=F("inputs_version"))
    calm = stored.filter(state__in=[FoulingState.OK, FoulingState.NO_DATA]).exclude(reason=FAILED)
    assessed_on = dict(calm.values_list("pk", "as_of"))
    return {each.pk for each, day in days.items() if assessed_on.get(each.pk) == day}


def _visit_fouling(assessment: Assessment, has_order: bool, follow: partial[list[WorkOrder]], report: Report) -> None:
    if assessment.reason == FAILED:
        report.fail(assessment.exchanger)
        return
    if (has_order or assessment.state != FoulingState.OK) and (need := needs.cleaning_need(assessment)):
        report.raised += follow([need], is_about_cleaning)
    report.assessed += 1
    report.due += assessment.state == FoulingState.DUE
