"""What stands against a chemical cleaning, whether it is ordered, logged or printed."""

from collections import defaultdict
from datetime import date

from django.core.exceptions import ValidationError

from cmms.units import quantities as q
from equipment.cleaning import shipped
from equipment.cleaning.advisor import ZERO_CELSIUS, Advice
from equipment.cleaning.deposits import deposits_in
from equipment.cleaning.models import Treatment
from equipment.engineering.cleaning.chemistry import Screening, solvents_named
from equipment.register.models import Exchanger

Objections = dict[str, list[str]]  # by the field to change
_ROUNDING = 0.01  # K, for a ceiling typed in °F


def objections(exchanger: Exchanger, treatment: Treatment, day: date, units: str = "si") -> Objections:
    named, unknown = solvents_named(treatment.solvent, shipped.solvents().values())
    # "Acid wash with HCl" is often written as the method.
    named += [each for each in solvents_named(treatment.method, shipped.solvents().values())[0] if each not in named]
    found: Objections = defaultdict(list)
    doubts = [f"“{unknown}” is not a solvent in the matrix."] if unknown else []
    for side in treatment.sides if named else ():
        advice = Advice(exchanger, side, deposits_in(treatment.deposits), day)
        for screening in (advice.screen(advice.solvents[each.slug]) for each in named):
            subject = f"{screening.solvent.label} on the {side} side"
            if screening.bans:
                found["solvent"].append(f"{subject} is forbidden. {' '.join(screening.bans)}")
            elif too_hot := _too_hot(screening, treatment, units):
                found["temperature"].append(f"{subject} {too_hot}")
            if screening.doubts:
                doubts.append(f"{subject}: {' '.join(screening.doubts)}")
    # A signature answers a doubt, but never a ban.
    if doubts and not treatment.signed_off_by.strip() and "solvent" not in found:
        found["signed_off_by"].append(f"This needs a specialist's sign-off, by name. {' '.join(doubts)}")
    return dict(found)


def _too_hot(screening: Screening, treatment: Treatment, units: str) -> str:
    if treatment.temperature is None:
        return ""
    most = screening.known_ceiling_c
    if most is not None and treatment.temperature > most + ZERO_CELSIUS + _ROUNDING:
        ceiling = q.TEMPERATURE.format(most + ZERO_CELSIUS, units)
        return f"is over its ceiling of {ceiling}, which is set by the {min(screening.ceilings)[1]}."
    if screening.below_flash_point and treatment.temperature >= (treatment.flash_point or 0):
        return "must stay below its flash point" + ("." if treatment.flash_point else ", so give that too.")
    return ""


def refuse_unsafe(exchanger: Exchanger, treatment: Treatment, day: date, units: str = "si") -> None:
    treatment.clean_fields(exclude={field.name for field in treatment._meta.fields} - set(Treatment.FIELDS))
    if found := objections(exchanger, treatment, day, units):
        raise ValidationError(found)


def warnings_of(exchanger: Exchanger, treatment: Treatment, day: date, units: str = "si") -> list[str]:
    """For what is already stored: an imported record, or an order whose exchanger has changed since."""
    return [message for messages in objections(exchanger, treatment, day, units).values() for message in messages]
