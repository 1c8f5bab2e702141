"""Form fields that pick exchangers. A form limits their choices to the user's own."""

from collections.abc import Iterator
from html import escape
from typing import Any

from django import forms
from django.forms.models import ModelChoiceIterator
from django.forms.utils import flatatt
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from equipment.register.models import Exchanger


class _Choices(ModelChoiceIterator):
    def __iter__(self) -> Iterator[tuple[Any, str]]:
        if self.field.empty_label is not None:
            yield "", str(self.field.empty_label)
        for pk, tag, service, site in self.queryset.values_list("pk", "tag", "service", "site__name"):
            yield pk, f"{tag} {service} ({site})"


class _LongSelect(forms.Select):
    """Django renders a template for each option, which for a company's thousands takes most of a second."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chosen = set(self.format_value(value) or ())
        options = "".join(
            f'<option value="{pk}"{" selected" * (str(pk) in chosen)}>{escape(str(label))}</option>'
            for pk, label in self.choices
        )
        own = self.build_attrs(self.attrs, attrs) | {"name": name, "multiple": self.allow_multiple_selected}
        return format_html("<select{}>{}</select>", flatatt(own), SafeString(options))


class _LongSelectMultiple(_LongSelect, forms.SelectMultiple):
    pass


class ExchangerField(forms.ModelChoiceField):
    iterator = _Choices

    def __init__(self, **options: Any) -> None:
        super().__init__(Exchanger.objects.none(), widget=_LongSelect, **options)


class ExchangersField(forms.ModelMultipleChoiceField):
    iterator = _Choices

    def __init__(self, **options: Any) -> None:
        options.setdefault("help_text", _("Hold Ctrl to pick several."))
        super().__init__(Exchanger.objects.none(), widget=_LongSelectMultiple({"size": 10}), **options)
