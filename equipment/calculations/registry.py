"""A calculation, its inputs, and the list that apps add theirs to from their `registrations` modules."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from cmms.language import Words
from cmms.units.quantities import UnitSystem
from equipment.calculations.results import Result, Unit, in_words
from equipment.register.models import Exchanger


@dataclass(frozen=True)
class Input:
    """A value that the user may change. `kind` is float (in stored units), int, bool, str, date or datetime."""

    name: str
    label: Words
    unit: Unit = ""
    initial: Any = None
    kind: type = float
    choices: Sequence[tuple[Any, Words]] = ()
    required: bool = True  # while it is empty, the result is "no data"
    validators: Sequence[Callable[[Any], None]] = ()
    hint: Words = ""  # such as where the first value came from
    group: Words = ""


@dataclass(frozen=True)
class Case:
    """What a calculation is run on. `case["name"]` is an input's value, in stored units."""

    exchanger: Exchanger
    values: dict[str, Any]
    units: str = UnitSystem.SI
    has_reader: bool = True  # without one no unit is converted, which spares a command the loading of pint

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def show(self, value: Any, unit: Unit = "") -> str:
        """For use in a sentence: the value with its unit, in the reader's system."""
        return in_words(value, unit, self.units) if self.has_reader else ""


@dataclass(frozen=True)
class Calculation:
    """`run` changes nothing. It refuses inputs that make no sense together with a ValidationError."""

    slug: str
    title: Words
    summary: Words
    inputs: Callable[[Exchanger], Sequence[Input]]
    run: Callable[[Case], Result]
    order: int
    applies: Callable[[Exchanger], bool] = lambda exchanger: True


calculations: dict[str, Calculation] = {}


def register(*added: Calculation) -> None:
    calculations.update({each.slug: each for each in added})


def calculations_for(exchanger: Exchanger) -> list[Calculation]:
    return sorted((each for each in calculations.values() if each.applies(exchanger)), key=lambda each: each.order)
