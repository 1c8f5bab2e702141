import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from cmms.accounts.models import User
from cmms.language import retell, say
from cmms.pages.actions import Request
from cmms.pages.forms import PageForm, RecordForm, RetoldField
from equipment.cleaning.forms import TreatmentForm
from equipment.register.models import Exchanger
from equipment.register.pickers import ExchangerField
from inspections.records.models import Inspection
from scheduling.orders import completion, entries, job_templates, raising, workflow
from scheduling.orders.fields import WantedSparesField
from scheduling.orders.models import Deferral, JobTemplate, Labour, Policy, Priority, WorkOrder, WorkSettings
from scheduling.orders.models.jobs import plausible_hours
from scheduling.spares.models import MOST, Spare


class NewOrderForm(RecordForm):
    exchanger = ExchangerField(label=_("Exchanger"))
    field_order = ["exchanger"]

    def __init__(self, request: Request) -> None:
        super().__init__(request, initial={"exchanger": request.GET.get("exchanger")})
        self.limit_choices("exchanger", Exchanger.objects.visible_to(request.user).active().select_related("site"))


class RequestForm(NewOrderForm):
    class Meta:
        model = WorkOrder
        fields = raising.REQUEST_FIELDS

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self.fields["template"] = template_field(request.user)


def template_field(user: User) -> forms.ChoiceField:
    help_text = say("It gives the checklist, safety steps, tools, spares and hours.")
    choices = job_templates.template_choices(user)
    return forms.ChoiceField(label=say("Job template"), choices=choices, required=False, help_text=help_text)


class FaultForm(NewOrderForm):
    file = forms.FileField(label=_("Photo"), required=False, widget=forms.FileInput({"accept": "image/*"}))

    class Meta:
        model = WorkOrder
        fields = ["title", "description", "priority"]
        labels = {"title": _("What is wrong"), "description": _("Details"), "priority": _("How urgent")}
        help_texts = {"priority": _("Urgent is sent as an alarm. In an emergency, call the control room first.")}


class PlanningForm(RecordForm):
    field_order = ["scheduled_on", "assignee", "contractor", "priority"]

    class Meta:
        model = WorkOrder
        fields = workflow.PLANNED_FIELDS
        field_classes = {"title": RetoldField}

    def __init__(self, request: Request, order: WorkOrder) -> None:
        super().__init__(request, instance=order)
        self.limit_choices("assignee", workflow.workers_with(request.user))
        if not workflow.may_be_brought_forward(order):
            del self.fields["due"]
        elif not workflow.has_free_due_date(order):
            self.fields["due"].help_text = say("It can be brought forward here. A later day takes a deferral.")


class BulkForm(PageForm):
    """What is left empty stays as each order has it."""

    orders = forms.ModelMultipleChoiceField(
        WorkOrder.objects.none(), error_messages={"required": _("Tick at least one order.")}
    )
    assignee = forms.ModelChoiceField(User.objects.none(), required=False, label=_("Give to"))
    contractor = forms.CharField(max_length=150, required=False, label=_("Contractor"))
    scheduled_on = forms.DateField(required=False, label=_("Schedule for"))
    shift_days = forms.IntegerField(required=False, min_value=-3650, max_value=3650, label=_("Or move by (days)"))
    priority = forms.TypedChoiceField(
        choices=[("", "—"), *Priority.choices], coerce=int, required=False, label=_("Priority")
    )

    def __init__(self, request: Request, initial: dict[str, Any] | None = None) -> None:
        super().__init__(request, auto_id="bulk_%s", initial=initial)
        self.limit_choices("orders", WorkOrder.objects.visible_to(request.user).with_details())
        self.limit_choices("assignee", workflow.workers_with(request.user))
        for field in self.fields.values():
            is_select = hasattr(field, "choices")
            field.widget.attrs["class"] = "form-select form-select-sm" if is_select else "form-control form-control-sm"

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("scheduled_on") and self.cleaned_data.get("shift_days"):
            raise ValidationError(say("Give either a day or a number of days to move by."))
        return {name: value for name, value in self.cleaned_data.items() if value}


class CleaningPlanForm(TreatmentForm):
    class Meta:
        model = WorkOrder
        fields = WorkOrder.FIELDS


class InspectionField(forms.ModelChoiceField):
    def label_from_instance(self, record: Any) -> str:
        return f"{record}: {retell(record.kind.label)}, {date_format(record.date)}"


class CompletionForm(TreatmentForm):
    date = forms.DateField(label=_("Done on"))
    done_anyway_because = forms.CharField(
        label=_("If it was done against a warning, why"),
        required=False,
        max_length=1000,
        help_text=_("This permits nothing. It records what happened, raises an alarm and orders an inspection."),
    )
    tubes = forms.CharField(
        label=_("Tubes plugged"), widget=forms.Textarea, help_text=_("As row-tube. Take out any that were not plugged.")
    )
    inspection = InspectionField(
        Inspection.objects.none(), label=_("Inspection record"), help_text=_("It is listed once it is submitted.")
    )
    hours = forms.FloatField(label=_("Work hours not yet booked"), required=False, validators=[plausible_hours])

    class Meta:
        model = WorkOrder
        fields = [*WorkOrder.FIELDS, "downtime_hours", "other_cost", "notes"]

    def __init__(self, request: Request, order: WorkOrder, day: datetime.date) -> None:
        self.checks = {
            f"check_{index}": forms.ChoiceField(
                label=retell(item["check"]), choices=WorkOrder.CheckResult.choices, widget=forms.RadioSelect
            )
            for index, item in enumerate(order.checklist)
        }
        self.lines = {f"spare_{line.pk}": line for line in order.spares.exclude(spare=None).select_related("spare")}
        used = {
            name: forms.IntegerField(
                label=say("Used of {spare}", spare=line),
                min_value=0,
                max_value=MOST,
                initial=line.used or line.needed - line.short,
                required=False,
            )
            for name, line in self.lines.items()
        }
        initial = {"date": day, "side": order.side or "both", "tubes": ", ".join(order.evidence.get("tubes", ()))}
        super().__init__(request, instance=order, fields=self.checks | used, initial=initial | {"hours": None})
        own = completion.OWN_VALUES.get(order.records, ())
        shown = [*self.checks, "date", *own, "hours", *used, "downtime_hours", "other_cost", "notes"]
        self.fields = {name: self.fields[name] for name in shown}
        self.fields["other_cost"].label = say("Other cost ({currency})", currency=order.exchanger.site.currency)
        if "inspection" in own:
            self.limit_choices("inspection", completion.inspections_for(order))

    def check_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.checks]

    def other_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in self.checks]

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        results = [values.pop(name, "") for name in self.checks]
        used = {line.spare: values.pop(name, None) for name, line in self.lines.items()}
        cost = values.pop("other_cost", None)
        return values | {"results": results, "spares": used, "cost": cost}


class DeferralForm(RecordForm):
    class Meta:
        model = Deferral
        fields = ["until", "reason"]


class LabourForm(RecordForm):
    class Meta:
        model = Labour
        fields = ["date", "who", "hours", "rate"]


class SpareUseForm(PageForm):
    spare = forms.ModelChoiceField(Spare.objects.none(), label=_("Spare"))
    needed = forms.IntegerField(
        label=_("Needed"), min_value=0, max_value=MOST, required=False, help_text=_("For the whole job.")
    )
    used = forms.IntegerField(
        label=_("Used"),
        min_value=0,
        max_value=MOST,
        required=False,
        help_text=_("In all, so far. It comes out of the stock."),
    )

    def __init__(self, request: Request, order: WorkOrder) -> None:
        super().__init__(request, initial={name: request.GET.get(name) for name in ("spare", "needed", "used")})
        self.limit_choices("spare", order.exchanger.site.spares.all())


class CostForm(RecordForm):
    class Meta:
        model = WorkOrder
        fields = entries.COST_FIELDS


class TemplateForm(RecordForm):
    class Meta:
        model = JobTemplate
        fields = job_templates.FIELDS
        field_classes = {
            **dict.fromkeys(("name", "checklist", "safety", "tools"), RetoldField),
            "spares": WantedSparesField,
        }


class SettingsForm(RecordForm):
    class Meta:
        model = WorkSettings
        fields = WorkSettings.FIELDS


class PolicyForm(RecordForm):
    class Meta:
        model = Policy
        fields = ["policy"]
