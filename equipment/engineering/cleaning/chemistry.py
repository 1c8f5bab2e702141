"""Screen a solvent against the deposits that it should remove and the materials that it will wet."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from equipment.engineering.materials import Family, plain_words, resolve, take_out

REMOVES, PARTLY, RELEASES_H2S, NO_EFFECT = "Y", "P", "H", "-"
NEVER, ASK, BELOW_FLASH_POINT = "N", "?", "F"
ORGANIC_DEPOSITS = ("light-grease", "mineral-oil", "fats", "coke", "biofilm")
SULFIDES = "sulfides"
PYROPHORIC = "Iron sulfide can ignite as it dries. Keep the bundle and its waste wet."


class Verdict(StrEnum):
    """Worst first."""

    FORBIDDEN = "forbidden"
    INEFFECTIVE = "ineffective"
    SPECIALIST = "specialist"
    CANDIDATE = "candidate"


@dataclass(frozen=True)
class Solvent:
    slug: str
    label: str
    stage: str  # "degrease" or "descale"
    spellings: str
    removal: Mapping[str, str]  # a mark for each deposit
    limits: Mapping[str, str]  # °C or a mark, for each family's key and each material that a site has added
    hazards: Sequence[str] = ()
    is_alkali: bool = False

    @property
    def is_acid(self) -> bool:
        return self.stage == "descale"


@dataclass(frozen=True)
class Part:
    name: str
    material: str
    is_essential: bool = False  # without its material there can be no candidate


@dataclass
class Screening:
    solvent: Solvent
    bans: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    hazards: list[str] = field(default_factory=list)
    ceilings: list[tuple[float, str]] = field(default_factory=list)  # °C, and what sets it
    below_flash_point: bool = False
    is_ineffective: bool = False
    has_unjudged_material: bool = False

    @property
    def verdict(self) -> Verdict:
        if self.bans:
            return Verdict.FORBIDDEN
        if self.is_ineffective:
            return Verdict.INEFFECTIVE
        return Verdict.SPECIALIST if self.doubts else Verdict.CANDIDATE

    @property
    def known_ceiling_c(self) -> float | None:
        """Over this it is refused, whatever a specialist says."""
        return min(self.ceilings)[0] if self.ceilings and not self.bans else None

    @property
    def ceiling_c(self) -> float | None:
        """None unless it holds for every material: the steel's figure says nothing of brass beside it."""
        return None if self.has_unjudged_material else self.known_ceiling_c

    @property
    def reasons(self) -> list[str]:
        """Those that decide the verdict come first."""
        if self.bans:
            return self.bans
        limits = []
        if self.ceilings:
            lowest, what = min(self.ceilings)
            at_most = f"The specialist's ceiling cannot be over {lowest:g} °C, because of the {what}."
            limits.append(at_most if self.has_unjudged_material else f"The ceiling is set by the {what}.")
        limits += ["It must stay below its own flash point."] * self.below_flash_point
        return [*self.remarks, *self.doubts] if self.is_ineffective else [*self.doubts, *self.remarks, *limits]


def screen(solvent: Solvent, parts: Sequence[Part], deposits: Collection[str]) -> Screening:
    """With no deposits, only the materials are judged."""
    found = Screening(solvent)
    _judge_removal(found, deposits)
    about_removal = len(found.doubts)
    for part in parts:
        _judge_part(found, part)
    found.has_unjudged_material = len(found.doubts) > about_removal
    if unchecked := [part.name for part in parts if not part.material.strip() and not part.is_essential]:
        found.remarks.append(f"Unchecked, as no material is entered: {', '.join(unchecked)}.")
    families = {family for part in parts for family in resolve(part.material).families}
    found.hazards = _hazards(solvent, families, deposits)
    return found


def _judge_removal(found: Screening, deposits: Collection[str]) -> None:
    def marked(*marks: str) -> str:
        return ", ".join(words_of(each) for each in deposits if found.solvent.removal[each] in marks)

    # A site's edit of the table cannot stop an acid from releasing the gas.
    if marked(RELEASES_H2S) or (SULFIDES in deposits and found.solvent.is_acid):
        found.doubts.append("It dissolves sulfides, and releases hydrogen sulfide (H2S) as it does.")
    if deposits and not marked(REMOVES, PARTLY, RELEASES_H2S):
        found.is_ineffective = True
        found.remarks.append(f"It does not remove {marked(NO_EFFECT)}.")
        return
    if removed := marked(REMOVES):
        found.remarks.append(f"It removes {removed}.")
    if partly := marked(PARTLY):
        found.doubts.append(f"It only partly removes {partly}.")
    if left := marked(NO_EFFECT):
        found.doubts.append(f"It leaves {left} for another stage.")


def _judge_part(found: Screening, part: Part) -> None:
    if not part.material.strip():
        found.doubts += [f"No material is entered for the {part.name}."] * part.is_essential
        return
    material, limits = resolve(part.material), found.solvent.limits
    marks = {str(family): limits[family.key] for family in material.families}
    if material.unknown in limits:
        marks[material.unknown] = limits[material.unknown]
    elif material.unknown or not marks:
        found.doubts.append(f"“{material.unknown or part.material}” in the {part.name} is not in the matrix.")
    for name, mark in marks.items():
        what = f"{part.name} ({part.material}: {name})"
        if mark == NEVER:
            found.bans.append(f"It attacks the {what}.")
        elif mark == ASK:
            found.doubts.append(f"Its effect on the {what} is for a specialist to judge.")
        elif mark == BELOW_FLASH_POINT:
            found.below_flash_point = True
        else:
            found.ceilings.append((float(mark), what))


def _hazards(solvent: Solvent, families: Collection[Family], deposits: Collection[str]) -> list[str]:
    acid, is_light_metal = solvent.is_acid, bool({Family.ALUMINIUM, Family.GALVANISED} & set(families))
    applies = {
        "On sulfides it gives off hydrogen sulfide (H2S), which kills. Vent to a scrubber, and monitor the air.": acid
        and SULFIDES in deposits,
        PYROPHORIC: SULFIDES in deposits,
        "On carbonate it gives off carbon dioxide (CO2). Keep a vent open, and never block it in.": acid
        and "calcium-carbonate" in deposits,
        "On metal it gives off hydrogen. Vent it away from any source of ignition.": acid,
        "On aluminium or zinc it gives off hydrogen.": solvent.is_alkali and is_light_metal,
    }
    return [*(hazard for hazard, is_true in applies.items() if is_true), *solvent.hazards]


def words_of(deposit: str) -> str:
    return deposit.replace("-", " ")


def stages_for(deposits: Collection[str]) -> dict[str, list[str]]:
    """The deposits that each stage is for, in order: grease shields scale from an acid."""
    stages = {
        "degrease": [each for each in deposits if each in ORGANIC_DEPOSITS],
        "descale": [each for each in deposits if each not in ORGANIC_DEPOSITS],
    }
    return {stage: own for stage, own in stages.items() if own}


UNNAMED_ACID = "acid"
_NOT_A_SOLVENT = (
    r"\d+|inhibited|inhibido|dilute|solution|wash|rinse|then|and|with|y|con|in|de|wt|w|v|hot|cold"
    r"|water|agua|steam|vapor|none|n a"
)


def solvents_named(text: str, solvents: Collection[Solvent]) -> tuple[list[Solvent], str]:
    """Those that the text names, and the words that may name another."""
    words, named = plain_words(text), []
    for solvent in solvents:
        words, found = take_out(rf"\d*(?:{solvent.spellings})\d*", words)  # a strength may be run on
        named += [solvent] * bool(found)
    words, says_acid = take_out("acids?|acidos?", words)
    words = take_out("solvent", words)[0] if named else words
    unknown = plain_words(take_out(_NOT_A_SOLVENT, words)[0]).split()
    unknown += [UNNAMED_ACID] * (says_acid > 0 and not any(each.is_acid for each in named))
    return named, " ".join(unknown)
