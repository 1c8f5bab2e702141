from typing import Any

from django import forms

from cmms.pages.actions import Request
from cmms.pages.forms import RecordForm
from equipment.cleaning import samples, services, shipped
from equipment.cleaning.models import USUAL_METHODS, Cleaning, DepositSample, MatrixEdit
from equipment.engineering.cleaning.chemistry import words_of
from equipment.engineering.materials import Family
from equipment.register.models import Datasheet, Exchanger


class TreatmentForm(RecordForm):
    def __init__(self, request: Request, **options: Any) -> None:
        super().__init__(request, **options)
        self.suggest("method", USUAL_METHODS)
        self.suggest("solvent", shipped.solvents())
        self.suggest("deposits", shipped.deposits())


class CleaningForm(TreatmentForm):
    class Meta:
        model = Cleaning
        fields = services.FIELDS

    def __init__(self, request: Request, exchanger: Exchanger, **first: Any) -> None:
        super().__init__(request, initial={"date": exchanger.site.today(), "side": Cleaning.Side.BOTH, **first})
        self.fields["cost"].label = f"Cost ({exchanger.site.currency})"


class SampleForm(RecordForm):
    class Meta:
        model = DepositSample
        fields = samples.FIELDS


class MatrixEditForm(RecordForm):
    class Meta:
        model = MatrixEdit
        fields = ["solvent", "subject", "value", "reason"]

    def __init__(self, request: Request) -> None:
        super().__init__(request, initial={name: request.GET.get(name) for name in ("solvent", "subject", "value")})
        self.suggest("subject", [*shipped.deposits(), *(family.key for family in Family)])


def _deposit_choices() -> list[tuple[str, str]]:
    return [(each, words_of(each).capitalize()) for each in shipped.deposits()]


class AdviceQuery(forms.Form):
    side = forms.ChoiceField(choices=Datasheet.Side.choices, required=False)
    deposit = forms.MultipleChoiceField(choices=_deposit_choices, required=False)
    solvent = forms.MultipleChoiceField(choices=shipped.solvent_choices, required=False)
