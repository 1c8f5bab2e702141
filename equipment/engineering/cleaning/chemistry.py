"""Screen a solvent against the deposits that it should remove and the materials that it will wet."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from enum import StrEnum
from itertools import pairwise

from cmms.phrases import phrase
from equipment.engineering.materials import Family, plain_words, resolve, take_out

REMOVES, PARTLY, RELEASES_H2S, NO_EFFECT = "Y", "P", "H", "-"
NEVER, ASK, BELOW_FLASH_POINT = "N", "?", "F"
ORGANIC_DEPOSITS = ("light-grease", "mineral-oil", "fats", "coke", "biofilm")
SULFIDES = "sulfides"
PYROPHORIC = phrase("Iron sulfide can ignite as it dries. Keep the bundle and its waste wet.")
_HYDROGEN_SULFIDE = phrase(
    "On sulfides it gives off hydrogen sulfide (H2S), which kills. Vent to a scrubber, and monitor the air."
)
_CARBON_DIOXIDE = phrase("On carbonate it gives off carbon dioxide (CO2). Keep a vent open, and never block it in.")


class Verdict(StrEnum):
    """Worst first."""

    FORBIDDEN = phrase("forbidden")
    INEFFECTIVE = phrase("ineffective")
    SPECIALIST = phrase("specialist")
    CANDIDATE = phrase("candidate")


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
            limits.append(
                phrase(
                    "The specialist's ceiling cannot be over {most:g} °C, because of {what}.", most=lowest, what=what
                )
                if self.has_unjudged_material
                else phrase("The ceiling is set by {what}.", what=what)
            )
        limits += [phrase("It must stay below its own flash point.")] * self.below_flash_point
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
        found.remarks.append(phrase("Unchecked, as no material is entered: {parts}.", parts=", ".join(unchecked)))
    families = {family for part in parts for family in resolve(part.material).families}
    found.hazards = _hazards(solvent, families, deposits)
    return found


def _judge_removal(found: Screening, deposits: Collection[str]) -> None:
    def marked(*marks: str) -> str:
        return ", ".join(words_of(each) for each in deposits if found.solvent.removal[each] in marks)

    # A site's edit of the table cannot stop an acid from releasing the gas.
    if marked(RELEASES_H2S) or (SULFIDES in deposits and found.solvent.is_acid):
        found.doubts.append(phrase("It dissolves sulfides, and releases hydrogen sulfide (H2S) as it does."))
    if deposits and not marked(REMOVES, PARTLY, RELEASES_H2S):
        found.is_ineffective = True
        found.remarks.append(phrase("It does not remove {deposits}.", deposits=marked(NO_EFFECT)))
        return
    if removed := marked(REMOVES):
        found.remarks.append(phrase("It removes {deposits}.", deposits=removed))
    if partly := marked(PARTLY):
        found.doubts.append(phrase("It only partly removes {deposits}.", deposits=partly))
    if left := marked(NO_EFFECT):
        found.doubts.append(phrase("It leaves {deposits} for another stage.", deposits=left))


def _judge_part(found: Screening, part: Part) -> None:
    if not part.material.strip():
        found.doubts += [phrase("No material is entered for the {part}.", part=part.name)] * part.is_essential
        return
    material, limits = resolve(part.material), found.solvent.limits
    marks = {str(family): limits[family.key] for family in material.families}
    if material.unknown in limits:
        marks[material.unknown] = limits[material.unknown]
    elif material.unknown or not marks:
        words = material.unknown or part.material
        found.doubts.append(phrase("“{words}” in the {part} is not in the matrix.", words=words, part=part.name))
    for name, mark in marks.items():
        what = (
            phrase("the {part} ({material!s}: {words!s})", part=part.name, material=part.material, words=name)
            if name == material.unknown
            else phrase("the {part} ({material!s}: {family})", part=part.name, material=part.material, family=name)
        )
        if mark == NEVER:
            found.bans.append(phrase("It attacks {what}.", what=what))
        elif mark == ASK:
            found.doubts.append(phrase("Its effect on {what} is for a specialist to judge.", what=what))
        elif mark == BELOW_FLASH_POINT:
            found.below_flash_point = True
        else:
            found.ceilings.append((float(mark), what))


def _hazards(solvent: Solvent, families: Collection[Family], deposits: Collection[str]) -> list[str]:
    acid, is_light_metal = solvent.is_acid, bool({Family.ALUMINIUM, Family.GALVANISED} & set(families))
    applies = {
        _HYDROGEN_SULFIDE: acid and SULFIDES in deposits,
        PYROPHORIC: SULFIDES in deposits,
        _CARBON_DIOXIDE: acid and "calcium-carbonate" in deposits,
        phrase("On metal it gives off hydrogen. Vent it away from any source of ignition."): acid,
        phrase("On aluminium or zinc it gives off hydrogen."): solvent.is_alkali and is_light_metal,
    }
    return [*(hazard for hazard, is_true in applies.items() if is_true), *solvent.hazards]


def words_of(deposit: str) -> str:
    return deposit.replace("-", " ")


def stages_for(deposits: Collection[str]) -> dict[str, list[str]]:
    """The deposits that each stage is for, in order: grease shields scale from an acid."""
    stages = {
        phrase("degrease"): [each for each in deposits if each in ORGANIC_DEPOSITS],
        phrase("descale"): [each for each in deposits if each not in ORGANIC_DEPOSITS],
    }
    return {stage: own for stage, own in stages.items() if own}


UNNAMED_ACID = "acid"
# untranslated: other chemicals, which only look like a solvent misspelt
_LOOK_ALIKES = {"nitrito", "phosphonic", "fosfonico", "inorganic", "inorganico"}
# untranslated: a pattern
_NOT_A_SOLVENT = (
    r"\d+|inhibited|inhibido|dilute|solution|wash|rinse|then|and|with|y|con|in|de|wt|w|v|hot|cold"
    r"|inhibida|diluid[oa]|solucion|lavado|enjuague|luego|al|en|caliente|fri[oa]|ninguno"
    r"|water|agua|steam|vapor|none|n a"
)


def solvents_named(text: str, solvents: Collection[Solvent]) -> tuple[list[Solvent], str]:
    """Those that the text names, and the words that may name another."""
    words, named = plain_words(text), []
    for solvent in solvents:
        words, found = take_out(rf"\d*(?:{solvent.spellings})\d*", words)  # a strength may be run on
        named += [solvent] * bool(found)
    words, says_acid = take_out("acids?|acid[oa]s?", words)
    words = take_out("solvent|(di)?solvente", words)[0] if named else words
    unknown = plain_words(take_out(_NOT_A_SOLVENT, words)[0]).split()
    unknown += [UNNAMED_ACID] * (says_acid > 0 and not any(each.is_acid for each in named))
    return named, " ".join(unknown)


def solvents_misspelt(words: str, solvents: Collection[Solvent]) -> list[Solvent]:
    """Those that the words would name, but for a letter or two."""
    names = re.findall("[a-z]{6,}", " ".join(each.spellings for each in solvents).replace("(f|ph)", "f"))
    parts = [word for word in words.replace("hci", "hcl").split() if word not in _LOOK_ALIKES]
    run_together = [joined for pair in pairwise(parts) if (joined := "".join(pair)) in names]
    corrected = (get_close_matches(word, names, n=1, cutoff=0.82) or [word] for word in [*parts, *run_together])
    return solvents_named(" ".join(word for (word,) in corrected), solvents)[0]
