"""The ways to clean one side of an exchanger."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError

from cmms.language import say
from cmms.phrases import phrase
from equipment.cleaning import shipped
from equipment.cleaning.deposits import known_deposits
from equipment.cleaning.matrix import solvents_at
from equipment.cleaning.models import DepositSample
from equipment.engineering.cleaning import chemistry
from equipment.engineering.cleaning.chemistry import SULFIDES, Part, Screening, Solvent, Verdict
from equipment.engineering.cleaning.construction import Access, mechanical_access
from equipment.register.models import Exchanger
from equipment.register.plugs import TubeHistory

ZERO_CELSIUS = 273.15
_WITHOUT_A_SHELL = (Exchanger.Kind.PLATE, Exchanger.Kind.AIR_COOLED)


def _tube_materials(exchanger: Exchanger, day: date) -> list[str]:
    """The bundle's. If the datasheet's has been changed since that went in, either may be the true one."""
    bundle, listed = TubeHistory(exchanger).bundle_on(day), exchanger.datasheet.tube_material
    if not (listed and bundle.installed_on) or bundle.tube_material == listed:
        return [bundle.tube_material]
    revisions = exchanger.datasheets.order_by("revision").values_list("tube_material", "revised_at")
    changes = (at for (was, _), (now, at) in pairwise(revisions) if was and was != now)
    is_disputed = any(at.astimezone(exchanger.site.zone).date() >= bundle.installed_on for at in changes)
    return [bundle.tube_material, listed] if is_disputed else [bundle.tube_material]


def wetted_parts(exchanger: Exchanger, side: str, day: date) -> list[Part]:
    sheet = exchanger.datasheet
    name = phrase("plates") if exchanger.kind == Exchanger.Kind.PLATE else phrase("tubes")
    tubes = [Part(name, material, is_essential=True) for material in _tube_materials(exchanger, day)]
    shell = Part(phrase("shell"), sheet.shell_material, is_essential=exchanger.kind not in _WITHOUT_A_SHELL)
    channel, baffles = Part(phrase("channel"), sheet.channel_material), Part(phrase("baffles"), sheet.baffle_material)
    joints = [Part(phrase("tubesheets"), sheet.tubesheet_material), Part(phrase("gaskets"), sheet.gasket_material)]
    return [*tubes, channel, *joints] if side == "tube" else [*tubes, shell, baffles, *joints]


@dataclass(frozen=True)
class Stage:
    name: str
    deposits: list[str]
    options: list[Screening]  # best first


class Advice:
    """`chosen` deposits stand in for the latest sample's, but cannot talk away its sulfides."""

    def __init__(self, exchanger: Exchanger, side: str, chosen: Sequence[str] = (), day: date | None = None) -> None:
        self.exchanger, self.side, day = exchanger, side, day or exchanger.site.today()
        self.parts, self.solvents = wetted_parts(exchanger, side, day), solvents_at(exchanger.site)
        samples = DepositSample.objects.in_force().filter(exchanger=exchanger, side=side, date__lte=day)
        latest = samples.first()
        self.samples = list(samples.filter(date=latest.date)) if latest else []
        sampled = [deposit for sample in self.samples for deposit in sample.deposits]
        self.deposits = list(dict.fromkeys([*(chosen or sampled), *[SULFIDES] * (SULFIDES in sampled)]))

    def require_deposits(self) -> "Advice":
        if not self.deposits:
            named = {"tag": self.exchanger, "deposits": known_deposits()}
            raise ValidationError(
                say("{tag} has no tube-side sample, so name a deposit: {deposits}.", **named)
                if self.side == "tube"
                else say("{tag} has no shell-side sample, so name a deposit: {deposits}.", **named)
            )
        return self

    def screen(self, solvent: Solvent) -> Screening:
        return chemistry.screen(solvent, self.parts, self.deposits)

    @property
    def mechanical(self) -> Access:
        sheet = self.exchanger.datasheet
        return mechanical_access(self.exchanger.kind, sheet.tema, sheet.tube_layout, self.side)

    @cached_property
    def screenings(self) -> list[Screening]:
        return _best_first([self.screen(solvent) for solvent in self.solvents.values()])

    @property
    def stages(self) -> list[Stage]:
        """Only for a mix of organic and mineral deposits."""
        stages = []
        for name, deposits in chemistry.stages_for(self.deposits).items():
            found = [
                chemistry.screen(each, self.parts, deposits) for each in self.solvents.values() if each.stage == name
            ]
            usable = [each for each in found if each.verdict in (Verdict.CANDIDATE, Verdict.SPECIALIST)]
            stages.append(Stage(name, deposits, _best_first(usable)))
        return stages if len(stages) > 1 else []

    @property
    def notes(self) -> list[str]:
        notes = [phrase("Hard coke needs mechanical or thermal cleaning.")] * ("coke" in self.deposits)
        for sample in self.samples:
            found = {"sample": sample, "deposits": ", ".join(map(chemistry.words_of, sample.deposits))}
            notes.append(
                phrase("The {sample} shows {deposits}.", **found)
                if sample.composition
                else phrase("The {sample} shows {deposits}, going by its look alone.", **found)
            )
        return notes

    def as_json(self) -> dict[str, Any]:
        return {
            "tag": self.exchanger.tag,
            "side": self.side,
            "deposits": self.deposits,
            "mechanical": {"possible": self.mechanical.possible, "reason": self.mechanical.reason},
            "solvents": [
                {
                    "solvent": each.solvent.slug,
                    "verdict": each.verdict,
                    "max_temperature_c": each.ceiling_c,
                    "reasons": each.reasons,
                    "hazards": each.hazards,
                }
                for each in self.screenings
            ],
            "stages": [
                {"stage": each.name, "deposits": each.deposits, "solvents": [one.solvent.slug for one in each.options]}
                for each in self.stages
            ],
            "notes": self.notes,
            "standing": shipped.STANDING,
        }


def _best_first(screenings: list[Screening]) -> list[Screening]:
    return sorted(screenings, key=lambda each: (-list(Verdict).index(each.verdict), len(each.doubts)))
