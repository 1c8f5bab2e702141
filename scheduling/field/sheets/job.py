from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.formats import date_format

from cmms.language import in_english, retell, say
from cmms.pages.actions import Request
from cmms.phrases import phrase
from equipment.cleaning.permissions import LOG_CLEANINGS
from inspections.records.models import Inspection
from inspections.records.permissions import RECORD_INSPECTIONS
from inspections.thickness.transfer import METHOD as THICKNESS
from scheduling.field.conflicts import THEIRS
from scheduling.field.deliveries import Receipt
from scheduling.field.sheets import checks
from scheduling.field.sheets.base import Sheet, cleaned, dated_by_phone, first_text, is_same, outcome_field
from scheduling.orders import cleanings, completion, entries
from scheduling.orders.follow_ups import report_failed_checks
from scheduling.orders.forms import CompletionForm
from scheduling.orders.models import Comment, WorkOrder
from scheduling.orders.permissions import COMPLETE_WORK

COMPLETE, LEAVE_OPEN, COMMENT = "complete", "leave-open", "comment"
_COMMENTS_SHOWN = 3  # the last shift's unfinished sheet is among them
_STORED = (*WorkOrder.FIELDS, "tubes", "downtime_hours")


class JobSheet(Sheet):
    permission = COMPLETE_WORK
    template = "field/sheets/job.html"
    is_single = True

    def __init__(self, request: Request, order: WorkOrder, seen: dict[str, str] | None = None) -> None:
        super().__init__(request, order.exchanger, seen)
        self.order = order
        self.answers = checks.answers_to(self.seen, self.data)

    @property
    def title(self) -> str:
        return f"{self.order} {self.exchanger}: {retell(self.order.title)}"

    @property
    def obstacle(self) -> str:
        return "" if self.order.is_open else say("{order} is no longer open.", order=self.order)

    @property
    def goes_last(self) -> bool:
        return self.order.records == WorkOrder.Records.INSPECTION

    @cached_property
    def form(self) -> CompletionForm:
        return self._make_form()

    def _make_form(self) -> CompletionForm:
        form = CompletionForm(self.request, self.order, self.exchanger.site.today())
        # Costs are for the desk, and the inspection's record may be on this same phone, still to be sent.
        for name in ("other_cost", "inspection"):
            form.fields.pop(name, None)
        outcomes = {
            COMPLETE: say("Yes: complete the order"),
            LEAVE_OPEN: say("Not yet: send my hours, notes and photos"),
        }
        if self.order.is_cleaning and not self.data and not LOG_CLEANINGS.allows(self.user):
            del outcomes[COMPLETE]  # now, and not as a refusal a day later
        form.fields["outcome"] = outcome_field(say("Is the job finished?"), *outcomes.items())
        if "tubes" in form.fields:
            form.fields["tubes"].widget.attrs["data-required-if"] = COMPLETE
        dated_by_phone(form, "date", "last")
        return self.adopt(form)

    def context(self) -> dict[str, Any]:
        order, objections = self.order, cleanings.objections_to(self.order, self.user.units)
        offers_survey = order.inspection_method == THICKNESS and RECORD_INSPECTIONS.allows(self.user)
        comments = order.comments.select_related("author").reverse()[:_COMMENTS_SHOWN]
        return {"order": order, "objections": objections, "offers_survey": offers_survey, "comments": comments}

    def showing(self) -> dict[str, str]:
        booked = {f"booked_{name}": str(line.used) for name, line in self.form.lines.items()}
        return {bound.name: first_text(bound) for bound in self.form} | booked | checks.numbered(self._checks)

    @property
    def _checks(self) -> list[str]:
        return checks.checks_of(self.order)

    def record(self) -> Receipt:
        outcome = self.data.get("outcome")
        if not self.order.is_open:
            outcome = self._ask_about_closed_order()
        elif outcome == COMPLETE and list(checks.drawn_in(self.seen).values()) != self._checks:
            outcome = self._ask_about_checklist()
        self.conflicts.require_answers()
        receipt = self._complete() if outcome == COMPLETE else self._add_to_order(with_hours=outcome != COMMENT)
        for name, content in self.photos():
            entries.add_photo(self.order, name, content, by=self.user)
        return receipt

    def _ask_about_closed_order(self) -> str | None:
        order, options = self.order, {COMMENT: say("Add mine to it as a comment, with my photos")}
        if order.takes_entries and self.data.get("hours"):
            options[LEAVE_OPEN] = say("The same, and book my hours too")
        if order.completed_on:
            subject = say("{order} was completed meanwhile, on {day}.", order=order, day=order.completed_on)
            results = {item["check"]: item["result"] for item in order.checklist}
            theirs = [*checks.in_words(results), order.notes, *map(str, order.labour.all())]
        else:
            subject = say("{order} was cancelled meanwhile, on {day}.", order=order, day=order.cancelled_on)
            theirs = [retell(order.cancelled_because)]
        mine = [*checks.in_words(self.answers), *self._typed(self.form)]
        return self.conflicts.ask(subject, about=order.status, mine=mine, theirs=theirs, options=options)

    def _ask_about_checklist(self) -> str | None:
        return self.conflicts.ask(
            say("The checklist of {order} has been changed meanwhile.", order=self.order),
            about=self._checks,
            mine=checks.in_words(self.answers),
            theirs=[retell(check) for check in self._checks],
            options={
                COMPLETE: say("Complete it, with the new checks as not checked"),
                LEAVE_OPEN: say("Leave it open, and add mine as a comment"),
            },
        )

    def _complete(self) -> Receipt:
        order, form = self.order, self.form
        if missing := [name for name, check in checks.drawn_in(self.seen).items() if check not in self.answers]:
            raise ValidationError(dict.fromkeys(missing, say("Give a result.")))
        self.data |= checks.numbered(checks.results_for(order, self.answers))
        # A solvent left as it was drawn says that the old plan was followed, so it does not give way to a new one.
        self.settle_fields((bound for bound in form if bound.name in _STORED), untouched_yields=False)
        for name, line in form.lines.items():
            is_rebooked = self.seen.get(f"booked_{name}", str(line.used)) != str(line.used)
            differs = self.data.get(name, "") not in ("", str(line.used))
            if is_rebooked and differs and self.choose(form[name], str(line.used)) == THEIRS:
                self.data[name] = ""
        inspection = self._inspection() if order.records == order.Records.INSPECTION else None
        self.conflicts.require_answers()
        values = cleaned(form) | {"inspection": inspection}
        if order.is_cleaning and values["cost"] is None:
            values["cost"] = order.other_cost
        done = completion.complete_work_order(order, values, by=self.user)
        dropped = {check: result for check, result in self.answers.items() if check not in self._checks}
        with in_english():
            self._comment(checks.in_words(dropped))
        self._report_failed(dropped, form.cleaned_data["date"])
        summary = phrase("Completed {order}.", order=order)
        return Receipt(summary, order.get_absolute_url(), completion.warnings_about(done))

    def _inspection(self) -> Inspection | None:
        records = {str(each.pk): each for each in completion.inspections_for(self.order)}
        own = [each for each in records.values() if each.submitted_by_id == self.user.pk]
        if not records:
            raise ValidationError({"inspection": say("Submit this job's inspection record first.")})
        if len(records) == len(own) == 1:
            return own[0]
        options = {key: f"{each}: {retell(each.kind.label)}, {date_format(each.date)}" for key, each in records.items()}
        choice = self.conflicts.ask(
            say("Which inspection record is this job's?"),
            about=list(records),
            mine=[],
            theirs=list(options.values()),
            options=options,
        )
        return records.get(choice or "")

    def _add_to_order(self, *, with_hours: bool) -> Receipt:
        values = cleaned(self.form, only=["date", "outcome", *["hours"] * with_hours])
        if with_hours and values["hours"]:
            booking = {"date": values["date"], "hours": values["hours"], "who": str(self.user)}
            entries.book_labour(self.order, booking, by=self.user)
            del self.data["hours"]  # in the comment, they would invite a second booking
        with in_english():
            self._comment([*checks.in_words(self.answers), *self._typed(self._make_form())])
        self._report_failed(self.answers, values["date"])
        summary = phrase("Added your work to {order}, without completing it.", order=self.order)
        return Receipt(summary, self.order.get_absolute_url())

    def _typed(self, form: CompletionForm) -> list[str]:
        """Whatever the form did not open with, besides its checks."""
        fields: list[forms.BoundField] = [each for each in form.other_fields() if each.name not in ("date", "outcome")]
        typed = [each for each in fields if each.data and not is_same(each.data, self.seen.get(each.name, ""))]
        return [f"{each.label}: {self.data[each.name]}" for each in typed]

    def _comment(self, lines: list[str]) -> None:
        if not lines:
            return
        text = "\n".join([phrase("Filled in at the exchanger on {day}:", day=self.data["date"]), *lines])
        longest = Comment._meta.get_field("text").max_length or len(text)
        for start in range(0, len(text), longest):
            entries.add_comment(self.order, text[start : start + longest], by=self.user)

    def _report_failed(self, answers: dict[str, str], day: date) -> None:
        """A comment tells no planner, and a later completion may say that they passed."""
        failed = [check for check, result in answers.items() if result == checks.Result.FAILED]
        # A phone's wrong clock must neither put the fault off nor have it refused.
        seen_on = min(max(day, self.order.earliest_day), self.exchanger.site.today())
        report_failed_checks(self.order, failed, self.data.get("notes", ""), seen_on, by=self.user)
