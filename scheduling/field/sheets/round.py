from datetime import date
from functools import cached_property

from django import forms
from django.db.models import QuerySet

from cmms.language import retell, say
from cmms.pages.forms import PageForm
from cmms.phrases import phrase
from equipment.register.services import refuse_future
from scheduling.field.deliveries import Receipt
from scheduling.field.sheets import checks
from scheduling.field.sheets.base import Sheet, cleaned, dated_by_phone
from scheduling.orders import entries, raising
from scheduling.orders.completion import complete_work_order
from scheduling.orders.job_templates import ROUND, template_named
from scheduling.orders.models import JobTemplate, WorkOrder
from scheduling.orders.models.jobs import lines_of, plausible_day
from scheduling.orders.permissions import COMPLETE_WORK


class RoundSheet(Sheet):
    """A round is an order done on the spot: the one that is waiting, or else a new one."""

    permission = COMPLETE_WORK
    template = "field/sheets/round.html"

    @property
    def title(self) -> str:
        return say("Round at {exchanger}", exchanger=self.exchanger)

    @cached_property
    def job(self) -> WorkOrder | JobTemplate:
        waiting = self._waiting(self.exchanger.site.today()).first()
        return waiting or template_named(self.exchanger.site, ROUND)

    def showing(self) -> dict[str, str]:
        job = self.job
        return checks.numbered(checks.checks_of(job) if isinstance(job, WorkOrder) else lines_of(job.checklist))

    @cached_property
    def form(self) -> PageForm:
        drawn = checks.drawn_in(self.seen) if self.data else self.showing()
        fields: dict[str, forms.Field] = {
            name: forms.ChoiceField(label=retell(check), choices=checks.Result.choices) for name, check in drawn.items()
        }
        fields["notes"] = forms.CharField(label=say("Notes"), widget=forms.Textarea, required=False, max_length=5000)
        fields["date"] = forms.DateField(label=say("Done on"), validators=[plausible_day])
        form = PageForm(self.request, fields=fields)
        dated_by_phone(form, "date")
        return self.adopt(form)

    def record(self) -> Receipt:
        values, answers = cleaned(self.form), checks.answers_to(self.seen, self.data)
        day = values["date"]
        refuse_future(self.exchanger, day)
        alike = (each for each in self._waiting(day) if set(checks.checks_of(each)) == set(answers))
        order = next(alike, None) or self._raise_order(day, list(answers))
        results = checks.results_for(order, answers)
        order = complete_work_order(order, {"date": day, "results": results, "notes": values["notes"]}, by=self.user)
        for name, content in self.photos():
            entries.add_photo(order, name, content, by=self.user)
        return Receipt(phrase("Logged the round as {order}.", order=order), order.get_absolute_url())

    def _waiting(self, day: date) -> QuerySet[WorkOrder]:
        rounds = WorkOrder.objects.filter(exchanger=self.exchanger, template=ROUND)
        return rounds.open().planned_by(day).open_first()

    def _raise_order(self, day: date, asked: list[str]) -> WorkOrder:
        order = WorkOrder(
            exchanger=self.exchanger,
            title=template_named(self.exchanger.site, ROUND).name,
            template=ROUND,
            source=WorkOrder.Source.PREVENTIVE,
            due=day,
            assignee=self.user,
            checklist=raising.unanswered(asked),
            evidence={"reason": phrase("A round that was logged at the exchanger.")},
        )
        return raising.store_new(order, self.user, announce=False)
