"""The hours that each coming week asks of a site's crew."""

from dataclasses import dataclass
from datetime import date, timedelta

from cmms.accounts.models import Site
from scheduling.orders.job_templates import templates_of
from scheduling.orders.models import WorkOrder, WorkSettings
from scheduling.plans.outlook import Outlook

WEEKS = 13


@dataclass
class Week:
    start: date
    crew_hours: float | None
    scheduled: float = 0
    unscheduled: float = 0  # in the week that it is due
    from_plans: float = 0  # not raised yet
    contracted: float = 0  # no load on the crew
    without_estimate: int = 0

    @property
    def end(self) -> date:
        return self.start + timedelta(days=6)

    @property
    def total(self) -> float:
        return self.scheduled + self.unscheduled + self.from_plans

    @property
    def share(self) -> float | None:
        return self.total / self.crew_hours if self.crew_hours else None

    @property
    def is_over(self) -> bool:
        return self.crew_hours is not None and self.total > self.crew_hours

    def add(self, part: str, hours: float | None) -> None:
        setattr(self, part, getattr(self, part) + (hours or 0))
        self.without_estimate += hours is None


def weekly_load(site: Site) -> list[Week]:
    """A job counts in the week that it starts. What should have been done already counts in this one."""
    today, crew_hours = site.today(), WorkSettings.of(site).crew_hours
    monday = today - timedelta(days=today.weekday())
    weeks = [Week(monday + timedelta(weeks=number), crew_hours) for number in range(WEEKS)]

    def week_of(day: date) -> Week:
        return weeks[max((day - monday).days // 7, 0)]

    orders = WorkOrder.objects.filter(exchanger__site=site).open().planned_by(weeks[-1].end)
    for scheduled_on, due, contractor, hours in orders.values_list("scheduled_on", "due", "contractor", "hours"):
        part = "contracted" if contractor else "scheduled" if scheduled_on else "unscheduled"
        week_of(scheduled_on or due).add(part, hours)
    outlook, usual = Outlook(site.exchangers.all()), {code: each.hours for code, each in templates_of(site).items()}
    for plan in outlook.plans.values():
        for day in outlook.unraised(plan, weeks[-1].end):
            week_of(day).add("from_plans", plan.hours or usual.get(plan.template))
    return weeks
