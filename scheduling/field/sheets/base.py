from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from typing import Any, ClassVar, TypeVar

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils import formats

from cmms.accounts.permissions import Permission
from cmms.attachments.services import content_of
from cmms.language import say
from cmms.pages.actions import Request
from cmms.pages.forms import PageForm
from equipment.register.models import Exchanger
from scheduling.field.conflicts import THEIRS, Conflicts, either
from scheduling.field.deliveries import Receipt
from scheduling.field.inputs import DecimalInput, fit_to_phone

Form = TypeVar("Form", bound=PageForm)


class Sheet:
    """A form that may come back days after it was drawn.

    It carries what it showed, as `seen`, so that a change by someone else can be told from what its user typed.
    """

    permission: ClassVar[Permission]
    template: ClassVar[str]
    # Whether a phone holds one at a time, where it can queue any number of faults.
    is_single: ClassVar[bool] = False

    def __init__(self, request: Request, exchanger: Exchanger, seen: dict[str, str] | None = None) -> None:
        self.request, self.user, self.exchanger, self.seen = request, request.user, exchanger, seen or {}
        self.data = {name: str(value).replace("\0", "") for name, value in request.POST.items()}
        self.conflicts = Conflicts(self.data)
        self.decimal_mark = formats.get_format("DECIMAL_SEPARATOR")

    @property
    def title(self) -> str:
        raise NotImplementedError

    @property
    def obstacle(self) -> str:
        """Why there is no form to fill in."""
        return ""

    @property
    def goes_last(self) -> bool:
        """Whether it needs what other sheets in the phone's queue may record."""
        return False

    def alarms(self) -> list[str]:
        """For whoever is about to work on the exchanger, and may not have come by its page."""
        return [concern.current_message for concern in self.exchanger.concerns.all() if concern.standing == "alarm"]

    def context(self) -> dict[str, Any]:
        return {}

    def showing(self) -> dict[str, str]:
        """What comes back as `seen`."""
        return {}

    def record(self) -> Receipt:
        """Call it in a transaction, with the exchanger locked. It raises `ConflictError` or `ValidationError`."""
        raise NotImplementedError

    def adopt(self, form: Form) -> Form:
        """The sheet's forms share its data, which settling a conflict may change before they are validated."""
        fit_to_phone(form, self.decimal_mark)
        form.data = self.data
        return form

    def photos(self) -> Iterator[tuple[str, bytes]]:
        return ((str(file.name), content_of(file)) for file in self.request.FILES.getlist("photos"))

    def settle_fields(self, fields: Iterable[forms.BoundField], *, untouched_yields: bool) -> None:
        """Ask about each field whose stored value has changed since it was drawn, unless the two now agree."""
        for bound in fields:
            mine, theirs = str(bound.data or ""), first_text(bound)
            seen = self.seen.get(bound.name, theirs)
            if is_same(theirs, seen) or is_same(theirs, mine):
                continue
            is_left_to_them = untouched_yields and is_same(mine, seen)
            if is_left_to_them or self.choose(bound, theirs) == THEIRS:
                self.data[bound.name] = as_typed(bound, theirs)

    def choose(self, bound: forms.BoundField, theirs: str) -> str | None:
        mine = self.data.get(bound.name, "")
        labels = {str(key): str(label) for key, label in getattr(bound.field, "choices", ()) if key}
        return self.conflicts.ask(
            say("{field}: it has been changed meanwhile.", field=bound.label),
            about=(bound.name, mine, theirs),
            mine=[labels.get(mine, mine)],
            theirs=[labels.get(theirs, as_typed(bound, theirs))],
            options=either(),
        )


def cleaned(*sent: forms.BaseForm, only: Collection[str] | None = None) -> dict[str, Any]:
    """The forms' values, or all their errors at once."""
    errors: dict[str, list[ValidationError]] = {}
    for form in sent:
        for name, found in form.errors.as_data().items():
            if only is None or name in only:
                errors.setdefault(name or NON_FIELD_ERRORS, []).extend(found)
    if errors:
        raise ValidationError(errors)
    return {name: value for form in sent for name, value in form.cleaned_data.items()}


def first_text(bound: forms.BoundField) -> str:
    """What the field would open with now."""
    value = bound.field.prepare_value(bound.initial)
    return "" if value is None else str(value)


def as_typed(bound: forms.BoundField, text: str) -> str:
    widget = bound.field.widget
    return widget.format_value(text) or "" if isinstance(widget, DecimalInput) else text


def is_same(one: str, other: str) -> bool:
    with suppress(ValueError):
        return float(one) == float(other)
    return one.split() == other.split()


def dated_by_phone(form: forms.BaseForm, name: str, entry: str = "first") -> None:
    """Have the phone fill this field from its clock, at the `first` or the `last` thing that is entered."""
    form.fields[name].widget.attrs["data-clock"] = entry


def outcome_field(label: str, *choices: tuple[str, str]) -> forms.ChoiceField:
    """It has no default, since either answer would be a bad one to give by accident."""
    return forms.ChoiceField(label=label, choices=choices)
