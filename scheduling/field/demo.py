"""Work for the demo's inspector and technician to take to the exchanger."""

from django.db import transaction

from cmms.accounts.demo import account
from cmms.accounts.models import Role
from equipment.register.models import Exchanger
from scheduling.orders import raising, workflow
from scheduling.orders.job_templates import ROUND, template_named
from scheduling.orders.models import WorkOrder


@transaction.atomic
def build() -> None:
    planner, exchanger = account(Role.PLANNER), Exchanger.objects.tagged("E-101").get()
    today, title = exchanger.site.today(), template_named(exchanger.site, ROUND).name
    values = {"title": title, "template": ROUND, "source": WorkOrder.Source.PREVENTIVE, "due": today}
    round_ = raising.request_order(exchanger, values, by=planner)
    workflow.plan_order(round_, {"scheduled_on": today, "assignee": account(Role.TECHNICIAN)}, by=planner)
    for survey in WorkOrder.objects.open().filter(template="thickness-survey"):
        workflow.plan_order(survey, {"scheduled_on": today, "assignee": account(Role.INSPECTOR)}, by=planner)
