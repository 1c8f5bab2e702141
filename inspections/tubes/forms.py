from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from cmms.pages.forms import PageForm, RecordForm
from equipment.engineering.tube_layout import Address
from equipment.register.models import Bundle
from equipment.register.plugs import parse_addresses


class LoadForm(PageForm):
    file = forms.FileField(required=False, help_text="CSV or a workbook, with columns for row, tube and wall loss.")
    pasted = forms.CharField(
        required=False, strip=False, widget=forms.Textarea, label="Or paste the table, with its headings"
    )

    def clean(self) -> dict[str, Any]:
        if bool(self.cleaned_data.get("file")) == bool(self.cleaned_data.get("pasted", "").strip()):
            raise ValidationError("Either choose a file or paste a table.")
        return self.cleaned_data


class SelectionForm(PageForm):
    """What to do with the tubes that are picked on the map."""

    tubes = forms.CharField(
        widget=forms.Textarea, label="Picked tubes", help_text="Pick them on the map, or type 3-12, 3-13."
    )
    action = forms.ChoiceField(
        choices=[
            ("Plugs", [("plug", "Record plugs"), ("unplug", "Withdraw plugs recorded by mistake")]),
            (
                "Layout",
                [("remove", "Remove from the layout"), ("add", "Add to the layout"), ("pass", "Move to a pass")],
            ),
        ]
    )
    date = forms.DateField(required=False, label="Plugged on")
    tube_pass = forms.IntegerField(required=False, min_value=1, max_value=100, label="Pass")

    def clean_tubes(self) -> list[Address]:
        try:
            return parse_addresses(self.cleaned_data["tubes"])
        except ValidationError as error:
            raise ValidationError(error.messages) from None

    def clean(self) -> dict[str, Any]:
        needed = {"plug": "date", "pass": "tube_pass"}.get(self.cleaned_data.get("action", ""))
        if needed and not self.cleaned_data.get(needed) and needed not in self.errors:
            self.add_error(needed, "This is needed.")
        return self.cleaned_data


class BundleForm(RecordForm):
    class Meta:
        model = Bundle
        fields = ["installed_on", "material", "note"]
