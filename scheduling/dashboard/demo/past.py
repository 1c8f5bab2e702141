"""The closed orders behind the demo's plans, cleanings, inspections and failures.

They are stored in bulk, since taking each through its steps would hold up the demo for a minute.
"""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from random import Random
from typing import Any

from django.db import transaction
from django.utils import timezone

from cmms.accounts.demo import CHEMICALS, REFINERY, account, backdated
from cmms.accounts.models import Role, Site, User
from equipment.cleaning.models import Cleaning
from equipment.fouling.assessments import hindsight_on
from equipment.register.models import Exchanger
from inspections.failures.models import Failure
from inspections.records.models import Inspection
from scheduling.orders import cleanings
from scheduling.orders.models import Labour, OrderSpare, Priority, Status, Trigger, WorkOrder, WorkSettings
from scheduling.orders.raising import fill_from_template
from scheduling.orders.settings import set_policy, update_settings
from scheduling.plans.models import Occurrence, Plan
from scheduling.plans.occurrences import draft_for
from scheduling.plans.outlook import Outlook
from scheduling.plans.recurrence import Due
from scheduling.plans.services import save_plan

DAYS = 730
CONTRACTOR = "Demo contractor"
_GENERAL, _SHELL = "General check", "Shell and insulation check"
# Each plan's values and exchangers.
_PLANS: list[tuple[dict[str, Any], tuple[str, ...]]] = [
    (
        {"name": _GENERAL, "template": "general-check", "every": "1 month", "lead_days": 14},
        ("E-101", "E-104", "E-106A", "E-107", "E-201", "E-301A", "E-403", "E-501"),
    ),
    (
        {
            "name": _SHELL,
            "template": "shell-insulation-check",
            "every": "6 months",
            "lead_days": 21,
            "absorbs": _GENERAL,
        },
        ("E-101", "E-106A", "E-201", "E-403"),
    ),
    (
        {
            **{"name": "Fan service", "every": "6 months or 3000 hours", "basis": "floating", "lead_days": 14},
            **{"hours": 5, "checklist": "Belts are tight and unworn\nBearings are greased\nBlades are uncracked"},
        },
        ("EA-109", "EA-303"),
    ),
]
_OPENINGS = {
    "E-101": "internal-inspection",
    "E-103": "bundle-pull",
    "E-106B": "internal-inspection",
    "E-107": "hydrotest",
}
_INSPECTIONS = {
    "ut-thickness": "thickness-survey",
    "external-visual": "external-inspection",
    "eddy-current": "tube-test",
}
_FAULTS = ["Drip at the channel drain", "Cladding has blown loose", "Outlet thermometer is stuck", "Vent valve passes"]


@transaction.atomic
def build() -> None:
    with backdated(days=DAYS + 5):
        plans = _set_up(account(Role.PLANNER))
    history = _History()
    history.add_plans(plans)
    history.add_cleanings()
    history.add_inspections()
    history.add_repairs()
    history.store()


def _set_up(planner: User) -> list[Plan]:
    for name, hours, rate in ((REFINERY, 80, 62), (CHEMICALS, 40, 55)):
        update_settings(Site.objects.get(name=name), {"crew_hours": hours, "labour_rate": Decimal(rate)}, by=planner)
    for tag, policy in (("E-110", "corrective"), ("E-604", "preventive"), ("E-603", "predictive")):
        set_policy(Exchanger.objects.tagged(tag).get(), policy, by=planner)
    start, plans = timezone.localdate() - timedelta(days=DAYS - 10), []
    for values, tags in _PLANS:
        for tag in tags:
            exchanger = Exchanger.objects.tagged(tag).get()
            first_due = start + timedelta(days=exchanger.pk * 5 % 28)
            plans.append(save_plan(exchanger, values | {"first_due": first_due}, by=planner).plan)
    for index, (tag, template) in enumerate(_OPENINGS.items()):
        values = {"name": template.replace("-", " ").capitalize(), "template": template, "every": "4 years"}
        values |= {"basis": "floating", "lead_days": 60, "last_done": start - timedelta(days=500 - 110 * index)}
        save_plan(Exchanger.objects.tagged(tag).get(), values, by=planner)
    return plans


class _History:
    def __init__(self) -> None:
        self.today, self.random = timezone.localdate(), Random(5)
        self.first = self.today - timedelta(days=DAYS)
        self.scheduler, self.technician = User.objects.scheduler(), account(Role.TECHNICIAN)
        self.inspector = account(Role.INSPECTOR)
        self.rates = dict(WorkSettings.objects.values_list("site", "labour_rate"))
        self.orders: list[WorkOrder] = []
        self.parts: list[Labour | OrderSpare | Occurrence] = []
        self.failures: list[Failure] = []

    def add_plans(self, plans: list[Plan]) -> None:
        outlook, hosts = Outlook({plan.exchanger_id for plan in plans}), dict[tuple[int, date], WorkOrder]()
        for plan in sorted(plans, key=lambda plan: not plan.absorbs):
            assert plan.first_due is not None
            for day in outlook.rule(plan).coming(None, plan.first_due, self.today - timedelta(days=6)):
                host = hosts.get((plan.exchanger_id, day))
                # The crew has got better at keeping its dates.
                is_late = self.random.random() < 0.06 + 0.2 * (self.today - day).days / DAYS
                done = day + timedelta(days=self.random.randint(1, 5) if is_late else -self.random.randint(0, 3))
                order = host or self._close(draft_for(plan, Due(day)), done, plan.lead_days)
                hosts[plan.exchanger_id, day] = order
                self.parts.append(Occurrence(plan=plan, due=day, order=order, is_absorbed=host is not None))

    def add_cleanings(self) -> None:
        recent = Cleaning.objects.in_force().filter(date__gte=self.first + timedelta(days=40))
        for cleaning in recent.select_related("exchanger__site", "exchanger__current_datasheet"):
            order = cleanings.draft_from(hindsight_on(cleaning.exchanger, cleaning.date - timedelta(days=9)))
            order.template = "chemical-cleaning" if cleaning.solvent else "mechanical-cleaning"
            order.cleaning, order.other_cost, order.contractor = cleaning, cleaning.cost, CONTRACTOR
            order.downtime_hours = self.random.randint(30, 44)
            self._close(order, cleaning.date, 60)

    def add_inspections(self) -> None:
        records = Inspection.objects.counting().filter(date__gte=self.first, method__in=_INSPECTIONS, status="approved")
        for record in records.select_related("exchanger__site"):
            template = _INSPECTIONS[record.method]
            order = WorkOrder(exchanger=record.exchanger, template=template, inspection=record, assignee=self.inspector)
            order.title = template.replace("-", " ").capitalize()
            order.source, order.trigger = WorkOrder.Source.PREDICTIVE, Trigger.INSPECTION_DUE
            order.due = record.date + timedelta(days=self.random.randint(-5, 30))
            self._close(order, record.date, 90)

    def add_repairs(self) -> None:
        for failure in Failure.objects.filter(date__gte=self.first).select_related("exchanger__site"):
            title, done = (
                f"Repair: {failure.place.lower()}",
                failure.date + timedelta(hours=failure.downtime_hours or 0),
            )
            order = self._fault(failure.exchanger, title, failure.date, 7, template="corrective-repair")
            order.priority, order.other_cost, order.downtime_hours = Priority.HIGH, failure.cost, failure.downtime_hours
            failure.work_order = self._close(order, done, 7)
            self.failures.append(failure)
        exchangers = list(Exchanger.objects.active().filter(site__in=self.rates).select_related("site"))
        for age in range(DAYS - 20, 40, -19):
            found, title = self.today - timedelta(days=age), self.random.choice(_FAULTS)
            order = self._fault(self.random.choice(exchangers), title, found, 30, hours=self.random.randint(2, 8))
            self._close(order, found + timedelta(days=self.random.randint(2, 36)), 30)

    def _fault(self, exchanger: Exchanger, title: str, found: date, days: int, **values: Any) -> WorkOrder:
        return WorkOrder(exchanger=exchanger, title=title, due=found + timedelta(days), trigger=Trigger.FAULT, **values)

    def _close(self, order: WorkOrder, done: date, lead_days: int) -> WorkOrder:
        spares, site = fill_from_template(order), order.exchanger.site
        raised_on = min(order.due - timedelta(days=lead_days), done)
        order.raised_at, order.raised_by = datetime.combine(raised_on, time(6), site.zone), self.scheduler
        order.status = Status.CLOSED if (self.today - done).days > 14 else Status.COMPLETED
        order.scheduled_on, order.completed_on, order.notes = done, done, "Simulated."
        order.checklist = [item | {"result": "passed"} for item in order.checklist]
        if not order.crew and site.name == REFINERY:
            order.assignee = self.technician
        hours = round((order.hours or 4) * self.random.uniform(0.8, 1.35) * 4) / 4
        labour = Labour(order=order, date=done, who=order.crew or "Day crew", hours=hours, rate=self.rates.get(site.pk))
        for line in spares:
            line.order, line.used, line.unit_cost = order, line.needed, line.spare.unit_cost if line.spare else None
        order.cost = sum(cost or 0 for cost in (order.other_cost, labour.cost, *(line.cost for line in spares)))
        order.hours_worked = hours
        self.orders.append(order)
        self.parts += [labour, *spares]
        return order

    def store(self) -> None:
        WorkOrder.objects.bulk_create(sorted(self.orders, key=lambda order: order.raised_at))
        for model in (Labour, OrderSpare, Occurrence):
            model._default_manager.bulk_create([part for part in self.parts if isinstance(part, model)])  # type: ignore[misc]
        Failure.objects.bulk_update(self.failures, ["work_order"])
