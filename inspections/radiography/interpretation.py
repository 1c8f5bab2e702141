"""The suggestion for a shot, in words."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from cmms.language import say
from cmms.units import quantities as q
from inspections.engineering import radiography
from inspections.engineering.radiography import MOST_DENSITY, Advice, Flaw, Objection, Rule
from inspections.radiography.models import Shot, Weld

ADVICE_LABELS = {
    Advice.ACCEPT: _("Suggests accepting"),
    Advice.REVIEW: _("The interpreter's call"),
    Advice.RESHOOT: _("Suggests a re-shot"),
    Advice.REJECT: _("Suggests rejecting"),
}
_MORE_LENIENT = {
    Advice.REJECT: (Shot.Decision.ACCEPTED, Shot.Decision.RESHOOT),
    Advice.RESHOOT: (Shot.Decision.ACCEPTED,),
}


@dataclass(frozen=True)
class Suggestion:
    advice: Advice
    reasons: list[str]
    is_overruled: bool

    @property
    def label(self) -> str:
        return str(ADVICE_LABELS[self.advice])


def suggest(shot: Shot, units: str = "si") -> Suggestion:
    indications, is_spot = list(shot.indications.all()), shot.weld.extent == Weld.Extent.SPOT
    flaws = [Flaw(each.kind, each.start, each.length, each.width, each.in_line) for each in indications]
    is_gamma = shot.source != Shot.Source.X_RAY
    found = radiography.objections(flaws, shot.weld.thickness, spot=is_spot, density=shot.density, is_gamma=is_gamma)

    def words(objection: Objection) -> str:
        if objection.rule is Rule.DENSITY:
            return say(
                "The density of {density:g} is outside {least:g} to {most:g}.",
                density=objection.found,
                least=objection.allowed,
                most=MOST_DENSITY,
            )
        which = ", ".join(f"#{index + 1}" for index in objection.flaws)
        size, most = (q.SHORT_LENGTH.format(value, units, 3) for value in (objection.found, objection.allowed))
        why = {
            Rule.PLANAR: say("{flaw} is rejected at any length.", flaw=str(indications[objection.flaws[0]]).lower()),
            Rule.TOO_LONG: say("elongated, and {length} long where {most} is allowed.", length=size, most=most),
            Rule.GROUP: say(
                "in line and close together, they total {length} within {times}t, where t = {most} is allowed.",
                length=size,
                times=6 if is_spot else 12,
                most=most,
            ),
            Rule.BORDERLINE: say(
                "in line, and either close together or over t in total, so for the interpreter to judge."
            ),
            Rule.ROUNDED: say("rounded, so for the interpreter to judge."),
        }
        return f"{which}: {why[objection.rule]}"

    advice = radiography.advice(found)
    overruled = shot.decision in _MORE_LENIENT.get(advice, ())
    return Suggestion(advice, list(map(words, found)), overruled)
