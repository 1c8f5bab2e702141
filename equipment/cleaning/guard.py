"""What stands against a chemical cleaning, whether it is ordered or logged."""

from collections import defaultdict
from datetime import date

from django.core.exceptions import ValidationError

from cmms.language import retell, say
from cmms.text import simplified
from cmms.units import quantities as q
from equipment.cleaning import shipped
from equipment.cleaning.advisor import ZERO_CELSIUS, Advice
from equipment.cleaning.deposits import deposits_in
from equipment.cleaning.models import Treatment
from equipment.cleaning.words import sentences, side_name
from equipment.engineering.cleaning.chemistry import UNNAMED_ACID, Screening, solvents_named
from equipment.register.models import Exchanger

Objections = dict[str, list[str]]  # by the field to change
_NOBODY = {"", "na", "no", "none", "tbd", "tba", "pending", "x", "notrequired", "notneeded", "notapplicable", "nobody"}
_NOBODY |= {"nadie", "ninguno", "ninguna", "noaplica", "pendiente", "pordefinir", "porconfirmar", "sinfirma"}
_NOBODY |= {"norequerido", "norequiere", "noserequiere", "nonecesario"}
_ROUNDING = 0.01  # K, for a ceiling typed in °F


def objections(exchanger: Exchanger, treatment: Treatment, day: date, units: str = "si") -> Objections:
    solvents = shipped.solvents().values()
    unknown = solvents_named(treatment.solvent, solvents)[1]
    # "Acid wash with HCl" is often written as the method, whose other words are no concern here.
    named, other_words = solvents_named(" then ".join([treatment.solvent, treatment.method]), solvents)
    unknown = unknown or UNNAMED_ACID * (UNNAMED_ACID in other_words.split())
    found: Objections = defaultdict(list)
    if treatment.temperature and not (named or treatment.solvent):
        found["solvent"].append(say("Name the solvent, so that its temperature can be checked."))
    doubts = [say("“{words}” is not a solvent in the matrix.", words=unknown)] if unknown else []
    for side in treatment.sides if named else ():
        advice = Advice(exchanger, side, deposits_in(treatment.deposits), day)
        for screening in (advice.screen(advice.solvents[each.slug]) for each in named):
            subject = say("{solvent} on the {side}", solvent=retell(screening.solvent.label), side=side_name(side))
            if screening.bans:
                verdict = say("{subject} is forbidden.", subject=subject)
                found["solvent"].append(f"{verdict} {sentences(screening.bans)}")
            elif too_hot := _too_hot(subject, screening, treatment, units):
                found["temperature"].append(too_hot)
            if screening.doubts:
                doubts.append(f"{subject}: {sentences(screening.doubts)}")
    # A signature answers a doubt, but never a ban.
    if doubts and not _is_a_name(treatment.signed_off_by) and "solvent" not in found:
        found["signed_off_by"].append(" ".join([say("This needs a specialist's sign-off, by name."), *doubts]))
    return dict(found)


def _is_a_name(text: str) -> bool:
    return simplified(text) not in _NOBODY


def _too_hot(subject: str, screening: Screening, treatment: Treatment, units: str) -> str:
    if treatment.temperature is None:
        return ""
    most = screening.known_ceiling_c
    if most is not None and treatment.temperature > most + ZERO_CELSIUS + _ROUNDING:
        ceiling = q.TEMPERATURE.format(most + ZERO_CELSIUS, units)
        return say(
            "{subject} is over its ceiling of {ceiling}, which is set by {what}.",
            subject=subject,
            ceiling=ceiling,
            what=retell(min(screening.ceilings)[1]),
        )
    if screening.below_flash_point and treatment.temperature >= (treatment.flash_point or 0):
        if treatment.flash_point:
            return say("{subject} must stay below its flash point.", subject=subject)
        return say("{subject} must stay below its flash point, so give that too.", subject=subject)
    return ""


def refuse_unsafe(exchanger: Exchanger, treatment: Treatment, day: date, units: str = "si") -> None:
    treatment.clean_fields(exclude={field.name for field in treatment._meta.fields} - set(Treatment.FIELDS))
    if found := objections(exchanger, treatment, day, units):
        raise ValidationError(found)


def warnings_of(exchanger: Exchanger, treatment: Treatment, day: date, units: str = "si") -> list[str]:
    """For what is already stored: an imported record, or an order whose exchanger has changed since."""
    return [message for messages in objections(exchanger, treatment, day, units).values() for message in messages]
