from typing import Any

from django import forms

from cmms.pages.actions import Request
from cmms.pages.forms import PageForm, RecordForm
from equipment.cleaning.forms import TreatmentForm
from equipment.register.models import Exchanger
from scheduling import plans
from scheduling.models import Plan, WorkOrder


class CleaningPlanForm(TreatmentForm):
    class Meta:
        model = WorkOrder
        fields = WorkOrder.FIELDS


class PlanEditForm(RecordForm):
    class Meta:
        model = Plan
        fields = plans.FIELDS


class ExchangersField(forms.ModelMultipleChoiceField):
    def label_from_instance(self, exchanger: Any) -> str:
        return f"{exchanger} {exchanger.service} ({exchanger.site})"


class NewPlanForm(PlanEditForm):
    exchangers = ExchangersField(
        Exchanger.objects.none(), widget=forms.SelectMultiple({"size": 12}), help_text="Hold Ctrl to pick several."
    )
    field_order = ["name", "exchangers"]

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self.limit_choices("exchangers", Exchanger.objects.visible_to(request.user).active().select_related("site"))


class JobForm(PageForm):
    date = forms.DateField(label="Done on")
    notes = forms.CharField(widget=forms.Textarea, required=False)

    def __init__(self, request: Request, order: WorkOrder) -> None:
        choices = WorkOrder.CheckResult.choices
        self.checks = {
            f"check_{index}": forms.ChoiceField(label=item["check"], choices=[("", "—"), *choices])
            for index, item in enumerate(order.checklist)
        }
        super().__init__(request, fields=self.checks, initial={"date": order.exchanger.site.today()})

    def clean(self) -> dict[str, Any]:
        results = [self.cleaned_data.pop(name, "") for name in self.checks]
        return self.cleaned_data | {"results": results}
