"""What stands against a chemical cleaning, whether it is ordered or logged."""

from collections import defaultdict
from datetime import date

from django.core.exceptions import ValidationError

from cmms.text import simplified
from cmms.units import quantities as q
from equipment.cleaning import shipped
from equipment.cleaning.advisor import ZERO_CELSIUS, Advice
from equipment.cleaning.deposits import deposits_in
from equipment.cleaning.models import Treatment
from equipment.engineering.cleaning.chemistry import UNNAMED_ACID, Screening, solvents_named
from equipment.register.models import Exchanger

Objections = dict[str, list[str]]  # by the field to change
_ROUNDING = 0.01  # K, for a ceiling typed in °F


def objections(exchanger: Exchanger, treatment: Treatment, day: date, units: str = "si") -> Objections:
    solvents = shipped.solvents().values()
    unknown = solvents_named(treatment.solvent, solvents)[1]
    # "Acid wash with HCl" is often written as the method, whose other words are no concern here.
    named, other_words = solvents_named(f"{treatment.solvent}, then {treatment.method}", solvents)
    unknown = unknown or UNNAMED_ACID * (UNNAMED_ACID in other_words.split())
    found: Objections = defaultdict(list)
    if treatment.temperature and not (named or treatment.solvent):
        found["solvent"].append("Name the solvent, so that its temperature can be checked.")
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
    if doubts and not _is_a_name(treatment.signed_off_by) and "solvent" not in found:
        found["signed_off_by"].append(f"This needs a specialist's sign-off, by name. {' '.join(doubts)}")
    return dict(found)


def _is_a_name(text: str) -> bool:
    return simplified(text) not in ("", "na", "no", "none", "tbd", "tba", "pending", "x")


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
