"""The suggestion for a shot, in words."""

from dataclasses import dataclass

from cmms.units import quantities as q
from inspections.engineering import radiography
from inspections.engineering.radiography import MOST_DENSITY, Advice, Flaw, Objection, Rule
from inspections.radiography.models import Shot, Weld

ADVICE_LABELS = {
    Advice.ACCEPT: "Suggests accepting",
    Advice.REVIEW: "The interpreter's call",
    Advice.RESHOOT: "Suggests a re-shot",
    Advice.REJECT: "Suggests rejecting",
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
        return ADVICE_LABELS[self.advice]


def suggest(shot: Shot, units: str = "si") -> Suggestion:
    indications, is_spot = list(shot.indications.all()), shot.weld.extent == Weld.Extent.SPOT
    flaws = [Flaw(each.kind, each.start, each.length, each.width, each.in_line) for each in indications]
    is_gamma = shot.source != Shot.Source.X_RAY
    found = radiography.objections(flaws, shot.weld.thickness, spot=is_spot, density=shot.density, is_gamma=is_gamma)

    def words(objection: Objection) -> str:
        if objection.rule is Rule.DENSITY:
            return f"The density of {objection.found:g} is outside {objection.allowed:g} to {MOST_DENSITY:g}."
        which = ", ".join(f"#{index + 1}" for index in objection.flaws)
        size, most = (q.SHORT_LENGTH.format(value, units, 3) for value in (objection.found, objection.allowed))
        return {
            Rule.PLANAR: f"{which}: {str(indications[objection.flaws[0]]).lower()} is rejected at any length.",
            Rule.TOO_LONG: f"{which}: elongated, and {size} long where {most} is allowed.",
            Rule.GROUP: (
                f"{which}: in line and close together, they total {size} within {6 if is_spot else 12}t, where t "
                f"= {most} is allowed."
            ),
            Rule.ROUNDED: f"{which}: rounded, so for the interpreter to judge.",
        }[objection.rule]

    advice = radiography.advice(found)
    overruled = shot.decision in _MORE_LENIENT.get(advice, ())
    return Suggestion(advice, list(map(words, found)), overruled)
