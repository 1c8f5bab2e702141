"""What stands against a chemical cleaning, whether it is ordered or logged."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from itertools import chain, groupby
from typing import NamedTuple

from django.core.exceptions import ValidationError

from cmms.language import retell, say
from cmms.text import simplified
from cmms.units import quantities as q
from equipment.cleaning import shipped
from equipment.cleaning.advisor import ZERO_CELSIUS, Advice
from equipment.cleaning.deposits import deposits_in
from equipment.cleaning.models import Cleaning, Treatment
from equipment.cleaning.words import sentences, side_name
from equipment.engineering.cleaning.chemistry import UNNAMED_ACID, Screening, solvents_misspelt, solvents_named
from equipment.register.models import Exchanger

Objections = dict[str, list[str]]  # by the field to change
_NOBODY = {"", "na", "no", "none", "tbd", "tba", "pending", "x", "notrequired", "notneeded", "notapplicable", "nobody"}
_NOBODY |= {"nadie", "ninguno", "ninguna", "noaplica", "pendiente", "pordefinir", "porconfirmar", "sinfirma"}
_NOBODY |= {"norequerido", "norequiere", "noserequiere", "nonecesario"}
_NOT_YET = re.compile(
    r"tbc$|notyet|tobe(confirmed|advised|decided|determined)|awaiting|waiting|aunno|todaviano|enespera"
)  # untranslated: a pattern
_ROUNDING = 0.01  # K, for a ceiling typed in °F


class UnsafeError(ValidationError):
    """Its messages are `Objections`."""


class _Doubt(NamedTuple):
    key: str  # the same in every language
    subject: str
    words: str


def objections(exchanger: Exchanger, treatment: Treatment, day: date, units: str = "si") -> Objections:
    return _with_unsigned(treatment, *_screened(exchanger, treatment, day, units))


def _with_unsigned(treatment: Treatment, found: Objections, doubts: list[_Doubt]) -> Objections:
    # A signature answers a doubt, but never a ban.
    if not doubts or "solvent" in found:
        return dict(found)
    if not _is_a_name(treatment.signed_off_by):
        need = say("This needs a specialist's sign-off, by name.")
        found["signed_off_by"].append(" ".join([need, *_in_words(doubts)]))
    elif later := [each for each in doubts if not treatment.sign_off_covers(each.key)]:
        need = say("This has come up since the sign-off. Ask the specialist again, and then save the plan again.")
        found["signed_off_by"].append(" ".join([need, *_in_words(later)]))
    return dict(found)


def breaches(done: Cleaning, signed_for: Collection[str] | None) -> list[str]:
    """What it was done in spite of. `signed_for` has the doubts that its sign-off answered, or is None for all."""
    found, doubts = _screened(done.exchanger, done, done.date, "si")
    if _is_a_name(done.signed_off_by):
        doubts = [each for each in doubts if signed_for is not None and each.key not in signed_for]
    unsigned = [say("No sign-off covered this."), *_in_words(doubts)] if doubts and "solvent" not in found else []
    return [*chain(*found.values()), *unsigned]


def _screened(exchanger: Exchanger, treatment: Treatment, day: date, units: str) -> tuple[Objections, list[_Doubt]]:
    solvents = shipped.solvents().values()
    unknown = solvents_named(treatment.solvent, solvents)[1]
    # "Acid wash with HCl" is often written as the method, whose other words are no concern here.
    named, other_words = solvents_named(" then ".join([treatment.solvent, treatment.method]), solvents)
    named += [each for each in solvents_misspelt(other_words, solvents) if each not in named]
    unknown = unknown or UNNAMED_ACID * (UNNAMED_ACID in other_words.split())
    found: Objections = defaultdict(list)
    if treatment.temperature and not (named or treatment.solvent):
        found["solvent"].append(say("Name the solvent, so that its temperature can be checked."))
    doubts = []
    advices = [
        Advice(exchanger, side, deposits_in(treatment.deposits), day) for side in treatment.sides if named or unknown
    ]
    if unknown:
        # Nothing can be said of it, so its sign-off is for these very materials and deposits.
        met = sorted(
            {*(part.material for each in advices for part in each.parts), *chain(*(each.deposits for each in advices))}
        )
        doubts.append(_Doubt(f"{unknown} {met}", "", say("“{words}” is not a solvent in the matrix.", words=unknown)))
    for advice in advices:
        side = advice.side
        for screening in (advice.screen(advice.solvents[each.slug]) for each in named):
            subject = say("{solvent} on the {side}", solvent=retell(screening.solvent.label), side=side_name(side))
            if screening.bans:
                verdict = say("{subject} is forbidden.", subject=subject)
                found["solvent"].append(f"{verdict} {sentences(screening.bans)}")
            elif too_hot := _too_hot(subject, screening, treatment, units):
                found["temperature"].append(too_hot)
            doubts += [
                _Doubt(f"{screening.solvent.slug} {side} {each}", subject, sentences([each]))
                for each in screening.doubts
            ]
    return found, doubts


def _in_words(doubts: list[_Doubt]) -> Iterator[str]:
    for subject, own in groupby(doubts, key=lambda doubt: doubt.subject):
        words = " ".join(doubt.words for doubt in own)
        yield f"{subject}: {words}" if subject else words


def _is_a_name(text: str) -> bool:
    return simplified(text) not in _NOBODY and not _NOT_YET.match(simplified(text))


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


def refuse_unsafe(exchanger: Exchanger, treatment: Treatment, day: date, units: str = "si") -> list[str]:
    """Returns the keys of the doubts that its sign-off answers."""
    treatment.clean_fields(exclude={field.name for field in treatment._meta.fields} - set(Treatment.FIELDS))
    found, doubts = _screened(exchanger, treatment, day, units)
    if refusal := _with_unsigned(treatment, found, doubts):
        raise UnsafeError(refusal)
    return [doubt.key for doubt in doubts]


def warnings_of(exchanger: Exchanger, treatment: Treatment, day: date, units: str = "si") -> list[str]:
    """For what is already stored: an imported record, or an order whose exchanger has changed since."""
    return [message for messages in objections(exchanger, treatment, day, units).values() for message in messages]
