"""The orders behind the demo's cleanings of the past year, and those that are open today."""

from datetime import timedelta

from django.utils import timezone

from cmms.accounts.demo import account, backdated
from cmms.accounts.models import Role, User
from equipment.cleaning.models import Cleaning
from equipment.fouling.assessments import hindsight_on
from equipment.fouling.models import Assessment, FoulingState
from equipment.register.models import Exchanger
from scheduling.models import WorkOrder
from scheduling.plans import raise_due_orders, save_plan
from scheduling.scheduler import run_pass
from scheduling.services import complete_job, complete_work_order, plan_cleaning, raise_order_if_due

_DAYS_TO_ARRANGE, _DAYS_OF_ORDERS = 9, 365
# Each plan's name, interval, basis, exchangers and checks.
_PLANS = [
    (
        "General check",
        "1 month",
        "fixed",
        ("E-101", "E-104", "E-107"),
        "No leak at any flange or nozzle\nGauges read, and agree with the historian\nNo unusual noise or shaking",
    ),
    (
        "Shell and insulation check",
        "6 months",
        "floating",
        ("E-103", "E-106A"),
        "Cladding is whole and sealed\nNo wet insulation or rust stain\nThe sliding saddle is free",
    ),
]


def build() -> None:
    scheduler, technician, planner = User.objects.scheduler(), account(Role.TECHNICIAN), account(Role.PLANNER)
    recent = Cleaning.objects.filter(date__gte=timezone.localdate() - timedelta(days=_DAYS_OF_ORDERS))
    for cleaning in recent.select_related("exchanger__site", "exchanger__current_datasheet").order_by("date"):
        exchanger, site = cleaning.exchanger, cleaning.exchanger.site
        age = (site.today() - cleaning.date).days
        with backdated(days=age + _DAYS_TO_ARRANGE):
            then = hindsight_on(exchanger, cleaning.date - timedelta(days=_DAYS_TO_ARRANGE))
            order = raise_order_if_due(then, by=scheduler)
        if order:
            with backdated(days=age):
                by = technician if technician.works_at(site) else planner
                complete_work_order(order, {"date": cleaning.date}, by=by)
    for due in Assessment.objects.filter(state=FoulingState.DUE).order_by("due_date"):
        assert due.due_date is not None
        with backdated(days=(due.exchanger.site.today() - due.due_date).days):
            raise_order_if_due(hindsight_on(due.exchanger, due.due_date), by=scheduler)
    _build_plans(planner, technician)
    run_pass()
    for order in WorkOrder.objects.open().filter(exchanger__tag="E-104", trigger=WorkOrder.Trigger.FOULING):
        plan = {"side": "tube", "method": "chemical", "solvent": "organic", "deposits": "mineral-oil"}
        plan_cleaning(order, plan, by=planner)


def _build_plans(planner: User, technician: User) -> None:
    """Half a year of preventive work, with one failed check."""
    for name, every, basis, tags, checklist in _PLANS:
        for index, tag in enumerate(tags):
            exchanger = Exchanger.objects.tagged(tag).get()
            today, first_age = exchanger.site.today(), 178 - 11 * index
            values = {"name": name, "every": every, "basis": basis, "checklist": checklist, "lead_days": 7}
            with backdated(days=first_age + 7):
                plan = save_plan(exchanger, values | {"first_due": today - timedelta(first_age)}, by=planner).plan
            for day in plan.rule.coming(None, plan.first_due, today - timedelta(3)):
                age = (today - day).days
                with backdated(days=age):
                    for order in raise_due_orders(plan, day, by=User.objects.scheduler()):
                        results = ["failed" if tag == "E-107" and age < 34 else "passed", "passed", "passed"]
                        complete_job(order, date=day, results=results, notes="Simulated.", by=technician)
