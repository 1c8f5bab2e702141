"""The orders behind the demo's cleanings of the past year, and those that are open today."""

from datetime import timedelta

from django.utils import timezone

from cmms.accounts.demo import account, backdated
from cmms.accounts.models import Role, User
from equipment.cleaning.models import Cleaning
from equipment.fouling.assessments import hindsight_on
from equipment.fouling.models import Assessment, FoulingState
from scheduling.models import WorkOrder
from scheduling.scheduler import run_pass
from scheduling.services import complete_work_order, plan_cleaning, raise_order_if_due

_DAYS_TO_ARRANGE, _DAYS_OF_ORDERS = 9, 365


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
    run_pass()
    for order in WorkOrder.objects.open().filter(exchanger__tag="E-104"):
        plan = {"side": "tube", "method": "chemical", "solvent": "organic", "deposits": "mineral-oil"}
        plan_cleaning(order, plan, by=planner)
