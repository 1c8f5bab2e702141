"""Everything in a shutdown's scope that would fall due before the next chance to do it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from dateutil.relativedelta import relativedelta
from django.db.models import QuerySet

from cmms.grouping import batches, records_by
from cmms.language import say, say_count
from equipment.fouling.assessments import current_assessments
from equipment.fouling.models import Assessment, FoulingState
from equipment.register.models import Exchanger
from scheduling.orders import cleanings
from scheduling.orders.models import OrderSpare, Status, Trigger, WorkOrder, WorkSettings
from scheduling.orders.raising import Supplies, fill_from_template
from scheduling.plans.models import Plan
from scheduling.plans.occurrences import draft_for
from scheduling.plans.outlook import Outlook
from scheduling.plans.recurrence import Due
from scheduling.scheduler import needs
from scheduling.scheduler.triggers import was_met
from scheduling.shutdowns.models import Shutdown

ASSUMED_RUN = relativedelta(years=2)
_DAY = timedelta(days=1)
_LEAST_GAIN = 0.25  # of a plan's interval, by which a job must put its date off to be worth the stop


@dataclass(frozen=True)
class Line:
    """A job of the shutdown, or one proposed for it. An order that has yet to be raised has no id."""

    ref: str
    order: WorkOrder
    spares: list[OrderSpare]
    rate: Decimal | None
    plan: Plan | None = None
    remark: str = ""
    cannot_wait: bool = False  # it is due before the shutdown starts
    is_premature: bool = False  # it has just been done, and doing it again would not last to the next shutdown
    booked_from: date | None = None  # where it is for a plan's date before the start

    @property
    def cost(self) -> Decimal | None:
        """The estimate, from whatever has a price."""
        labour = self.rate * Decimal(str(self.order.hours)) if self.rate and self.order.hours else None
        spares = [line.needed * line.spare.unit_cost for line in self.spares if line.spare and line.spare.unit_cost]
        known = [cost for cost in (labour, self.order.estimated_cost, *spares) if cost is not None]
        return sum(known, Decimal()) if known else None

    @property
    def needs_the_stop(self) -> bool:
        """What can be done with the unit running need not take a shutdown's time."""
        return self.order.needs_shutdown or (self.order.is_integrity_work and self.order.records != "inspection")

    @property
    def is_advised(self) -> bool:
        """Putting off a job past its date, a thin wall above all, is never the default."""
        return self.needs_the_stop and not self.cannot_wait and not self.is_premature


class Proposal:
    def __init__(self, shutdown: Shutdown) -> None:
        self.shutdown, self.today = shutdown, shutdown.site.today()
        self.rate = WorkSettings.of(shutdown.site).labour_rate
        self.exchangers = list(shutdown.scope.select_related("site", "current_datasheet"))
        self.next_chance, self.assumed = self._next_chances()
        self.unknown: list[Exchanger] = []
        self._supplies = Supplies(shutdown.site, self.exchangers)

    def jobs(self) -> list[Line]:
        """Those that it already has."""
        return self._of_orders(
            WorkOrder.objects.filter(shutdown_job__shutdown=self.shutdown).exclude(status=Status.CANCELLED)
        )

    def candidates(self) -> list[Line]:
        if not self.shutdown.takes_jobs:
            return []
        open_orders = WorkOrder.objects.filter(exchanger__in=self.exchangers).open()
        # A job that an earlier shutdown left undone is free again, and a later one may be too late for its own.
        holders = Shutdown.objects.filter(end__gte=self.today, start__lte=self.shutdown.end)
        free = open_orders.exclude(shutdown_job__shutdown__in=holders).exclude(status=Status.IN_PROGRESS)
        found = [line for line in self._of_orders(free) if line.order.due < self.next_chance[line.order.exchanger_id]]
        found = list(self._without_repeat_cleanings(found))
        from_plans = list(self._of_plans({line.order.pk for line in found}))
        # A plan's cleaning stands for a forecast one only if it belongs in this stop.
        standing = [line.order for line in from_plans if not (line.is_premature or line.cannot_wait)]
        found += [*from_plans, *self._of_needs([*open_orders, *standing])]
        return sorted(found, key=lambda line: (line.order.exchanger.tag_key, line.order.due, line.ref))

    def _without_repeat_cleanings(self, lines: list[Line]) -> Iterator[Line]:
        """A cleaning schedule orders every cleaning ahead. One stop can stand for only one of a unit's."""
        jobs = self.shutdown.jobs.filter(order__records=WorkOrder.Records.CLEANING)
        cleaned = set(jobs.exclude(order__status=Status.CANCELLED).values_list("order__exchanger", flat=True))
        for line in sorted(lines, key=lambda line: line.order.day):
            order = line.order
            if order.is_cleaning and order.day >= self.shutdown.start:
                if order.trigger == Trigger.CLEANING_SCHEDULE and order.exchanger_id in cleaned:
                    continue
                cleaned.add(order.exchanger_id)
            yield line

    def _next_chances(self) -> tuple[dict[int, date], list[Exchanger]]:
        shutdown, found = self.shutdown, dict[int, date]()
        for later in Shutdown.objects.filter(site=shutdown.site, start__gt=shutdown.end).in_force().reverse():
            found |= dict.fromkeys(later.scope.values_list("pk", flat=True), later.start)
        otherwise = shutdown.following or shutdown.end + ASSUMED_RUN
        latest = shutdown.following or date.max
        assumed = [each for each in self.exchangers if each.pk not in found and not shutdown.following]
        return {each.pk: min(found.get(each.pk, otherwise), latest) for each in self.exchangers}, assumed

    def _of_orders(self, orders: QuerySet[WorkOrder]) -> list[Line]:
        orders = orders.select_related("exchanger__site", "assignee").prefetch_related("spares__spare")
        orders = orders.order_by("exchanger__tag_key", "due", "pk")
        return [self._line(f"order-{order.pk}", order) for order in orders]

    def _line(self, ref: str, order: WorkOrder, plan: Plan | None = None, remark: str = "") -> Line:
        spares = list(order.spares.all()) if order.pk else fill_from_template(order, self._supplies)
        if cannot_wait := order.is_open and order.due < self.shutdown.start:
            remark = say("Due before the shutdown starts")
        elif order.is_scheduled_late:
            remark = say("Due before the day it is scheduled for")
        if order.is_left_on_retired:
            remark = say("{exchanger} is retired.", exchanger=order.exchanger)
        return Line(ref, order, spares, self.rate, plan, remark, cannot_wait)

    def _of_needs(self, ordered: list[WorkOrder]) -> Iterator[Line]:
        """Whatever the policy says, since the planner decides here."""
        by_exchanger, self.unknown = records_by(ordered, "exchanger_id"), []
        concerned = needs.with_concerns(self.shutdown.scope, max(self.next_chance.values(), default=None))
        for batch in batches(self.exchangers, needs.InspectionNeeds.AT_ONCE):
            found = needs.InspectionNeeds({each: self.today for each in batch if each.pk in concerned})
            for exchanger, assessment in current_assessments(batch).items():
                if exchanger.pk in concerned:
                    yield from self._of_inspections(found.of(exchanger), by_exchanger[exchanger.pk])
                if assessment.state != FoulingState.NO_DATA:
                    yield from self._of_fouling(assessment, by_exchanger[exchanger.pk])
                elif exchanger.status == Exchanger.Status.IN_SERVICE:
                    self.unknown.append(exchanger)

    def _of_inspections(self, found: list[needs.Need], ordered: list[WorkOrder]) -> Iterator[Line]:
        for need in found:
            is_due = need.order.due < self.next_chance[need.order.exchanger_id]
            if is_due and need.keys.isdisjoint(order.key for order in ordered) and not was_met(need, self.today):
                yield self._needed(need.order)

    def _of_fouling(self, assessment: Assessment, ordered: list[WorkOrder]) -> Iterator[Line]:
        limit, due = self.next_chance[assessment.exchanger_id], assessment.due_date
        if any(order.key == cleanings.KEY or (order.is_cleaning and order.due < limit) for order in ordered):
            return
        if due and due < limit:
            yield self._needed(cleanings.draft_from(assessment))
        elif (earliest := assessment.due_earliest) and earliest < limit:
            order = cleanings.draft_from(assessment)
            order.due = due or earliest
            yield self._needed(order, say("May be due from {day}", day=earliest))

    def _needed(self, order: WorkOrder, remark: str = "") -> Line:
        return self._line(f"need-{order.exchanger_id}-{order.key}", order, remark=remark)

    def _of_plans(self, proposed: set[int]) -> Iterator[Line]:
        outlook, start = Outlook(self.exchangers), self.shutdown.start
        jobs = self.shutdown.jobs.exclude(order__status=Status.CANCELLED)
        has_job = set(jobs.values_list("order__occurrences__plan", flat=True))
        for plan in outlook.plans.values():
            if plan.pk in has_job:
                continue
            days = outlook.unraised(plan, self.next_chance[plan.exchanger_id] - _DAY)
            before, after = [day for day in days if day < start], [day for day in days if day >= start]
            # Work that needs no stop is simply done on its day.
            if before and (template := outlook.template_of(plan)) and template.needs_shutdown:
                yield self._of_date_before(plan, before)
            # Its first date from the start on may have an order already, which is proposed as that.
            if after and not any(order.due >= start and order.pk in proposed for order in outlook.open_orders(plan)):
                yield self._of_dates_after(outlook, plan, after)

    def _of_date_before(self, plan: Plan, days: list[date]) -> Line:
        """The last of them, which is the one that a planner might hold for the stop."""
        line = self._line(f"plan-{plan.pk}-before", draft_for(plan, Due(days[-1])), plan)
        if not days[1:]:
            return replace(line, booked_from=min(days[0], self.today))
        # Half way from the date before, since running hours or floating work may yet move both.
        return replace(line, booked_from=days[-1] - (days[-1] - days[-2]) // 2)

    def _of_dates_after(self, outlook: Outlook, plan: Plan, days: list[date]) -> Line:
        start, limit = self.shutdown.start, self.next_chance[plan.exchanger_id]
        more = say_count(
            "And {count:,} more date before the next shutdown",
            "And {count:,} more dates before the next shutdown",
            len(days) - 1,
        )
        line = self._line(f"plan-{plan.pk}", draft_for(plan, Due(days[0])), plan, more if days[1:] else "")
        again = outlook.rule(plan).after_work_on(start)
        if again and again < limit and again - days[0] < (again - start) * _LEAST_GAIN:
            remark = say("Done here, it is due again on {day}, before the next shutdown", day=again)
            return replace(line, remark=remark, is_premature=True)
        return line
