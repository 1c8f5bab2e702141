from typing import Any

from django import forms

from cmms.pages.actions import Request
from cmms.pages.forms import RecordForm
from equipment.register.models import Exchanger
from inspections.failures.catalogue import EDITABLE, Catalogue, Entry
from inspections.failures.models import CatalogueEdit, Category, Failure, FailurePhoto
from inspections.failures.services import FIELDS
from inspections.records import methods


class FailureForm(RecordForm):
    class Meta:
        model = Failure
        fields = FIELDS

    def __init__(self, request: Request, exchanger: Exchanger, failure: Failure | None) -> None:
        super().__init__(request, instance=failure, initial=None if failure else {"date": exchanger.site.today()})
        catalogue = Catalogue.of(exchanger.site)
        for name in Category.values:
            is_mode = name == Category.MODE
            choices = [(entry.code, entry.name) for entry in catalogue.all(name)]
            first = ("", "---------" if is_mode else "Not established")
            self.fields[name] = forms.ChoiceField(choices=[first, *choices], required=is_mode)
        self.limit_choices("component", exchanger.components.all())
        self.limit_choices("inspection", exchanger.inspections.all())
        self.limit_choices("work_order", exchanger.work_orders.all())
        self._label("inspection", lambda record: f"{record}: {record.kind.label}, {record.date} ({record.standing[1]})")
        self._label("work_order", lambda order: f"{order}: {order.title}")
        self.fields["cost"].label = f"Cost ({exchanger.site.currency})"

    def _label(self, name: str, words: Any) -> None:
        field: Any = self.fields[name]
        field.label_from_instance = words


class FailurePhotoForm(RecordForm):
    file = forms.FileField(label="Photo", widget=forms.FileInput({"accept": "image/*"}))
    field_order = ["file"]

    class Meta:
        model = FailurePhoto
        fields = ["caption"]


class EntryForm(RecordForm):
    name = forms.CharField(max_length=100)
    found_by = forms.MultipleChoiceField(
        choices=lambda: [(key, method.label) for key, method in methods.METHODS.items()],
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta:
        model = CatalogueEdit
        fields = ["category", "code", *EDITABLE]
        help_texts = dict.fromkeys(("likelihood", "severity"), "For ranking a mechanism.")

    def __init__(self, request: Request, entry: Entry | None) -> None:
        first = entry or Entry(Category.MECHANISM, "")
        super().__init__(request, initial={name: getattr(first, name) for name in ("category", *EDITABLE)})
        if entry:
            del self.fields["category"], self.fields["code"]
        if entry and entry.category != Category.MECHANISM:
            del self.fields["likelihood"], self.fields["severity"]
