"""Where plans stand and when they next fall due. Nothing here writes."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from django.db.models import Q

from cmms.text import name_key
from equipment.register.models import Exchanger
from scheduling.orders.job_templates import templates_of
from scheduling.orders.models import JobTemplate, WorkOrder
from scheduling.plans.models import Occurrence, Plan
from scheduling.plans.recurrence import Due, Previous, Rule
from scheduling.plans.running import RunningLog

_WIDEST_WINDOW_DAYS = 7


def window_of(plan: Plan) -> timedelta:
    """How far its date may be from a longer job's, for the two to be due together."""
    return timedelta(days=min(int((plan.cadence.days - 1) / 2), _WIDEST_WINDOW_DAYS))


class Outlook:
    """The plans that can raise orders on some exchangers, loaded in a fixed number of queries."""

    def __init__(self, exchangers: Iterable[Any], as_of: date | None = None) -> None:
        watched = Plan.objects.watched().filter(exchanger__in=exchangers)
        self.as_of = as_of
        self.plans = {plan.pk: plan for plan in watched.with_previous().select_related("exchanger__site")}
        self.of_exchanger: dict[int, list[Plan]] = defaultdict(list)
        for plan in filter(self.is_running, self.plans.values()):
            self.of_exchanger[plan.exchanger_id].append(plan)
        # Those whose order is open, those that are booked, and those whose order was called off or left them undone.
        self.live: dict[int, list[Occurrence]] = defaultdict(list)
        is_live = Q(order__in=WorkOrder.objects.open()) | Q(due=None) | Q(is_absorbed=True, order__status="cancelled")
        is_live |= Q(is_undone=True)
        for each in Occurrence.objects.filter(is_live, plan__exchanger__in=exchangers).select_related("order"):
            self.live[each.plan_id].append(each)
        self._running = RunningLog(plan.exchanger for plan in self.plans.values() if "hour" in plan.every)
        self._templates: dict[int, dict[str, JobTemplate]] = {}

    def today(self, plan: Plan) -> date:
        return self.as_of or plan.exchanger.site.today()

    def is_running(self, plan: Plan) -> bool:
        return plan.pk in self.plans and not getattr(self.plans[plan.pk], "is_stopped", False)

    def due_now(self, plan: Plan) -> list[Due]:
        """Stopping a plan must not hide an overdue inspection, so that keeps one order to show it."""
        today = self.today(plan)
        if self.is_running(plan):
            return self.rule(plan).to_raise(self.previous(plan), today)
        if any(order.due < today for order in self.open_orders(plan)):
            return []
        yesterday = today - timedelta(days=1)
        return self.rule(plan).to_raise(self.previous(plan), yesterday, yesterday)

    def stranded(self, plan: Plan) -> list[Occurrence]:
        """Dates that were left undone, or left to a longer job which was then cancelled or put off."""
        return [
            each
            for each in self.live[plan.pk]
            if each.order and each.due and (each.is_absorbed or each.is_undone)
            if self.is_running(plan) or each.due < self.today(plan)
            if each.is_undone or each.order.cancelled_on or each.order.day > each.due + window_of(plan)
        ]

    def rule(self, plan: Plan) -> Rule:
        running = self._running.of(plan.exchanger, self.today(plan))
        is_floating = plan.basis == Plan.Basis.FLOATING
        return Rule(plan.cadence, plan.first_due, is_floating, plan.lead_days, plan.last_done, running)

    def previous(self, plan: Plan) -> Previous | None:
        due, *ended = (getattr(self.plans[plan.pk], f"previous_{name}") for name in Previous.__dataclass_fields__)
        found = [Previous(due, *ended)] if due else []
        if any(each.is_undone and each.due == due for each in self.live[plan.pk]):
            found = [replace(found[0], completed_on=None)]
        found += filter(None, (self._counted_from(plan, *booked) for booked in self._booked(plan).items()))
        return max(found, key=lambda each: each.due, default=None)

    def bookings(self, plan: Plan) -> list[Occurrence]:
        """Those that are waiting for the plan to reach their date, earliest first."""
        booked = self._booked(plan).items()
        waiting = [each for each, order in booked if each.booked_from and not self._counted_from(plan, each, order)]
        return sorted(waiting, key=lambda each: each.booked_from or date.min)

    def _counted_from(self, plan: Plan, booking: Occurrence, order: WorkOrder) -> Previous | None:
        """A plan counts from a booked job as soon as that is done, unless it was near enough to a fixed day."""
        if (done := order.completed_on) is None:
            return None
        if plan.basis == Plan.Basis.FLOATING:
            return Previous(order.due, done, origin=plan.origin)
        if plan.cadence.hours or self.rule(plan).is_too_early(order.due, done):
            return Previous(done, done, origin=booking.origin or plan.origin, anchor=done)
        return None

    def _booked(self, plan: Plan) -> dict[Occurrence, WorkOrder]:
        booked = (each for each in self.live[plan.pk] if each.due is None)
        return {each: each.order for each in booked if each.order and not each.order.cancelled_on}

    def absorbers(self, plan: Plan) -> list[Plan]:
        """The longer plans that can take this one in, longest first. Its record must not get lost in theirs."""
        if not self.is_running(plan):
            return []
        named = [each for each in self.of_exchanger[plan.exchanger_id] if name_key(plan.name) in each.absorbed_names]
        longer = [each for each in named if each.cadence.days > plan.cadence.days]
        able = [each for each in longer if self._records(plan) in (("", ""), self._records(each))]
        return sorted(able, key=lambda each: -each.cadence.days)

    def template_of(self, plan: Plan) -> JobTemplate | None:
        site = plan.exchanger.site
        if site.pk not in self._templates:
            self._templates[site.pk] = templates_of(site)
        return self._templates[site.pk].get(plan.template)

    def _records(self, plan: Plan) -> tuple[str, str]:
        template = self.template_of(plan)
        return (template.records, template.inspection_method) if template else ("", "")

    def open_orders(self, plan: Plan) -> list[WorkOrder]:
        return [each.order for each in self.live[plan.pk] if each.order and each.order.is_open and not each.is_absorbed]

    def unraised(self, plan: Plan, until: date) -> list[date]:
        """The dates that will get an order of their own, and have none yet."""
        return self._not_absorbed(plan, self._coming(plan, until)[0], until)

    def dates(self, plan: Plan, until: date) -> list[date]:
        """Those of its open orders too, and those that are about to get one again."""
        days, booked = self._coming(plan, until)
        # A booked order is brought forward only once the plan gets that far.
        raised = [min(order.due, booked.get(order.pk, order.due)) for order in self.open_orders(plan)]
        raised += [each.due for each in self.stranded(plan) if each.due] if plan.pk in self.plans else []
        return sorted([day for day in raised if day <= until] + self._not_absorbed(plan, days, until))

    def _coming(self, plan: Plan, until: date) -> tuple[list[date], dict[int | None, date]]:
        """The dates that have no order, and the one that each booked order will take."""
        if plan.pk not in self.plans:
            return [], {}
        if self.is_running(plan):
            days = self.rule(plan).coming(self.previous(plan), self.today(plan), until)
        else:
            days = [due.day for due in self.due_now(plan) if due.day <= until]
        booked = {}
        for booking in self.bookings(plan):
            if taken := next((day for day in days if day >= (booking.booked_from or day)), None):
                days.remove(taken)
                booked[booking.order_id] = taken
        return days, booked

    def _not_absorbed(self, plan: Plan, days: list[date], until: date) -> list[date]:
        if plan.pk not in self.plans:
            return []
        window = window_of(plan)
        longer = [order.day for each in self.absorbers(plan) for order in self.open_orders(each)]
        longer += [day for each in self.absorbers(plan) for day in self.unraised(each, until + window)]
        return [day for day in days if not any(abs(day - other) <= window for other in longer)]


def preview(until: date, as_of: date | None = None) -> list[dict[str, Any]]:
    outlook = Outlook(Exchanger.objects.all(), as_of)
    rows = [
        {"plan": plan.name, "tag": plan.exchanger.tag, "site": plan.exchanger.site.name, "due": due}
        for plan in outlook.plans.values()
        for due in outlook.dates(plan, until)
    ]
    return sorted(rows, key=lambda row: str(row["due"]))
