from typing import Any

from django import forms
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from cmms.language import retell, say
from cmms.pages.actions import Request
from cmms.pages.forms import RecordForm, RetoldField
from equipment.register.models import Exchanger
from inspections.failures.catalogue import EDITABLE, Catalogue, Entry
from inspections.failures.models import CatalogueEdit, Category, Failure
from inspections.failures.services import FIELDS
from inspections.records import methods
from inspections.records.models import Inspection


class FailureForm(RecordForm):
    class Meta:
        model = Failure
        fields = FIELDS

    def __init__(self, request: Request, exchanger: Exchanger, failure: Failure | None) -> None:
        super().__init__(request, instance=failure, initial=None if failure else {"date": exchanger.site.today()})
        catalogue = Catalogue.of(exchanger.site)
        for category in Category:
            is_mode = category == Category.MODE
            choices = [(entry.code, retell(entry.name)) for entry in catalogue.all(category)]
            first = ("", "---------" if is_mode else say("Not established"))
            self.fields[category.value] = forms.ChoiceField(
                label=category.label, choices=[first, *choices], required=is_mode
            )
        self.limit_choices("component", exchanger.components.all())
        self.limit_choices("inspection", exchanger.inspections.all())
        self.limit_choices("work_order", exchanger.work_orders.all())
        self._label("inspection", _inspection_label)
        self._label("work_order", lambda order: f"{order}: {retell(order.title)}")
        self.fields["cost"].label = say("Cost ({currency})", currency=exchanger.site.currency)

    def _label(self, name: str, words: Any) -> None:
        field: Any = self.fields[name]
        field.label_from_instance = words


def _inspection_label(record: Inspection) -> str:
    return f"{record}: {record.kind.label}, {date_format(record.date)} ({record.standing[1]})"


class EntryForm(RecordForm):
    name = RetoldField(label=_("Name"), max_length=100)
    found_by = forms.MultipleChoiceField(
        label=_("Found by"),
        choices=lambda: [(key, method.label) for key, method in methods.METHODS.items()],
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta:
        model = CatalogueEdit
        fields = ["category", "code", *EDITABLE]
        help_texts = dict.fromkeys(("likelihood", "severity"), _("For ranking a mechanism."))
        field_classes = dict.fromkeys(("symptoms", "remedies"), RetoldField)

    def __init__(self, request: Request, entry: Entry | None) -> None:
        first = entry or Entry(Category.MECHANISM, "")
        super().__init__(request, initial={name: getattr(first, name) for name in ("category", *EDITABLE)})
        self.is_edit = entry is not None
        if entry:
            del self.fields["category"], self.fields["code"]
        if entry and entry.category != Category.MECHANISM:
            del self.fields["likelihood"], self.fields["severity"]
