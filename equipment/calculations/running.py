"""Run a calculation on a query. The page, the API and the PDF all come through here."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.http import Http404
from django.utils import timezone

from cmms.language import say
from cmms.pages.actions import submit
from cmms.units.quantities import UnitSystem
from equipment.calculations.forms import InputsForm
from equipment.calculations.presentation import labels_of
from equipment.calculations.registry import Calculation, Case, calculations
from equipment.calculations.results import Result
from equipment.register.models import Exchanger


@dataclass(frozen=True)
class Outcome:
    calculation: Calculation
    exchanger: Exchanger
    form: InputsForm
    result: Result | None  # None where the form has errors


def get_calculation(slug: str, exchanger: Exchanger) -> Calculation:
    if slug not in calculations or not calculations[slug].applies(exchanger):
        raise Http404
    return calculations[slug]


def calculate(
    calculation: Calculation,
    exchanger: Exchanger,
    query: Mapping[str, Any],
    typed_in: str | None = None,
    has_reader: bool = True,
) -> Outcome:
    """`typed_in` is the unit system of the query and of the result's words. Without it, stored units and SI."""
    with timezone.override(exchanger.site.zone):
        form = InputsForm(calculation.inputs(exchanger), query, typed_in)
        form.full_clean()
    results: list[Result] = []

    def run(values: dict[str, Any]) -> None:
        if missing := form.missing():
            results.append(Result.no_data(say("Still needed: {inputs}.", inputs=labels_of(missing))))
            return
        try:
            results.append(calculation.run(Case(exchanger, values, typed_in or UnitSystem.SI, has_reader)))
        except ArithmeticError as error:
            raise ValidationError(say("These inputs are beyond what can be calculated. Check their units.")) from error

    if not submit(form, run) and not any(each.name in query for each in form.inputs):
        # The fault is in the register and not in the request.
        results.append(Result.no_data(error_words(form)))
    return Outcome(calculation, exchanger, form, results[0] if results else None)


def error_words(form: InputsForm) -> str:
    labels = {NON_FIELD_ERRORS: ""} | {each.name: f"{each.label}: " for each in form.inputs}
    return " ".join(f"{labels[name]}{error}" for name, errors in form.errors.items() for error in errors)
