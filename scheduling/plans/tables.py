from datetime import date, timedelta
from functools import cached_property

import django_tables2 as tables
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from cmms.language import retell
from cmms.pages.tables import Table
from cmms.pages.tags import badge
from equipment.register.tables import tag_column
from scheduling.plans.models import Plan
from scheduling.plans.outlook import Outlook

_FARTHEST = date(2200, 12, 31)


def next_dates(outlook: Outlook, plan: Plan, number: int) -> list[tuple[date, bool]]:
    """Each with whether it is overdue."""
    today = outlook.today(plan)
    # Twice as far, for a unit that runs part of the time or a plan that a longer one takes in.
    span = timedelta(days=plan.lead_days + 2 * (number + 1) * plan.cadence.days)
    until = min(max(plan.first_due or today, today) + span, _FARTHEST)
    return [(day, day < today) for day in outlook.dates(plan, until)[:number]]


class PlanTable(Table):
    name = tables.Column(_("Plan"), linkify=True)
    tag = tag_column("orders:exchanger")
    site = tables.Column(_("Site"), accessor="exchanger__site")
    every = tables.Column(orderable=False)
    basis = tables.Column()
    dates = tables.Column(_("Next dates"), accessor="pk", orderable=False)

    @cached_property
    def outlook(self) -> Outlook:
        return Outlook({row.record.exchanger_id for row in self.paginated_rows})

    def render_name(self, value: str, record: Plan) -> str:
        if self.outlook.is_running(record):
            return value
        state = pgettext("plan", "Paused") if record.paused else pgettext("plan", "Stopped")
        return format_html("{} {}", value, badge("cancelled", state))

    def render_every(self, value: str) -> str:
        return retell(value)

    def render_basis(self, record: Plan) -> str:
        return record.get_basis_display().partition(":")[0]

    def render_dates(self, record: Plan) -> str:
        return render_to_string("plans/dates.html", {"dates": next_dates(self.outlook, record, 3)})
