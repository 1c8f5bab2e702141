"""What tube-testing results mean. Wall loss is a share of the wall, from 0 to 1."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

import numpy as np

from cmms.phrases import phrase
from equipment.engineering.materials import Family
from inspections.engineering.corrosion import YEAR, Rules

ABOUT_TO_LEAK = 0.8
DEFAULT_PLUG_LIMIT = 0.60
CLASS_LABELS = ("0–19 %", "20–39 %", "40–59 %", "60–79 %", "80–100 %")
LEAST_FOR_A_FIT = 10
_ROUNDING = 1e-9


class Meaning(StrEnum):
    """What a code says of a tube that has no figure."""

    SOUND = "sound"
    PLUGGED = "plugged"
    UNTESTED = "untested"
    INDICATION = "indication"  # something was seen but not sized


CODES = {
    "NDD": Meaning.SOUND,
    "PLG": Meaning.PLUGGED,
    "OBS": Meaning.UNTESTED,
    "RES": Meaning.UNTESTED,
    "NT": Meaning.UNTESTED,
    "DNT": Meaning.INDICATION,
}


@dataclass(frozen=True)
class Finding:
    """One tube on one date, from all of its results."""

    day: date
    loss: float | None
    meaning: Meaning | None = None  # set unless a figure is all there is to say


def worst_of(day: date, results: Iterable[tuple[float | None, Meaning | None]]) -> Finding:
    losses, meanings = zip(*results, strict=True)
    loss = max((each for each in losses if each is not None), default=None)
    for meaning in (Meaning.PLUGGED, Meaning.UNTESTED, Meaning.INDICATION):
        # "No defect" over part of a tube does not make up for the part that could not be judged.
        if meaning in meanings:
            return Finding(day, loss or None, meaning)
    return Finding(day, loss or 0.0)


def loss_class(loss: float) -> int:
    """
    >>> [loss_class(loss) for loss in (0.19, 0.2, 0.6, 1.0)]
    [0, 1, 3, 4]
    """
    return min(int(loss * 5 + _ROUNDING), 4)


@dataclass(frozen=True)
class Prognosis:
    latest: Finding  # the last that has a figure
    deepest: Finding
    rate: float | None  # a year
    projected: float | None  # by the next inspection
    plug: bool


def plug_limit(entered: float | None) -> float:
    """No limit leaves a tube in service that is about to leak."""
    return min(entered or DEFAULT_PLUG_LIMIT, ABOUT_TO_LEAK)


def prognosis(findings: Sequence[Finding], limit: float, next_inspection: date, rules: Rules) -> Prognosis | None:
    """`findings` are one tube's, in date order. None if it has never been sized.

    A tube that was once at the limit stays on the list: a later test that misses a flaw does not mend it.
    """
    sized = [(each, each.loss) for each in findings if each.loss is not None]
    if not sized:
        return None
    latest, loss = sized[-1]
    deepest, most = max(reversed(sized), key=lambda pair: pair[1])
    rate = projected = None
    if earlier := [pair for pair in sized if rules.far_enough_apart(pair[0].day, latest.day)]:
        # The greater of the long- and short-term rates, so that a confirming retest does not hide the growth.
        rate = max(
            max(loss - loss_before, 0.0) / ((latest.day - before.day).days / YEAR)
            for before, loss_before in (earlier[0], earlier[-1])
        )
        projected = loss + rate * max((next_inspection - latest.day).days, 0) / YEAR
    return Prognosis(latest, deepest, rate, projected, plug=max(most, projected or 0.0) >= limit - _ROUNDING)


@dataclass(frozen=True)
class WorstTube:
    likeliest: float
    bound: float  # exceeded about one time in twenty
    sample: int


def gumbel_fit(values: Sequence[float]) -> tuple[float, float]:
    """Location and scale by maximum likelihood."""
    x = np.asarray(values) - min(values)
    low, high = 1e-9, float(x.mean())
    for _ in range(50):
        scale = (low + high) / 2
        weights = np.exp(-x / scale)
        low, high = (scale, high) if scale < x.mean() - (x @ weights) / weights.sum() else (low, scale)
    return min(values) - scale * math.log(weights.mean()), scale


def worst_tube(losses: Sequence[float], population: int) -> WorstTube | None:
    """The deepest loss among `population` tubes, from the deepest loss of each tube in a random sample.

    Tubes without loss say how common it is, but not how deep, so they stay out of the fit.
    """
    affected = [loss for loss in losses if loss > 0]
    if len(affected) < LEAST_FOR_A_FIT or len(set(affected)) < 3:
        return None
    location, scale = gumbel_fit(affected)
    reach = math.log(max(population, len(losses)) * len(affected) / len(losses))
    likeliest = location + scale * reach
    # The worst tube's own scatter, and the standard error of the fitted line this far out.
    own = -scale * math.log(-math.log(0.95))
    of_fit = 1.645 * scale * math.sqrt((1.109 + 0.514 * reach + 0.608 * reach**2) / len(affected))
    # A small sample underestimates the scale more often than not. The factor gives 95 % in simulation.
    small_sample = 3 * scale * reach / len(affected)
    bound = likeliest + math.hypot(own, of_fit) + small_sample
    return WorstTube(min(max(likeliest, *affected), 1.0), min(max(bound, *affected), 1.0), len(affected))


def is_blind(method: str, family: Family | None) -> bool:
    """Whether it cannot see through the wall of such tubes, so that finding nothing shows nothing."""
    if family is None:
        return False
    if method == "eddy-current":
        return family.is_magnetic and family is not Family.DUPLEX
    return method in ("remote-field", "near-field", "flux-leakage") and not family.is_magnetic


def unsuitable(method: str, family: Family | None) -> str | None:
    """Why this method may miss flaws in tubes of this family, if it may."""
    if method == "iris":
        return phrase("IRIS sizes wall loss in any clean tube, but finds no cracks.")
    if family is None:
        return phrase("The tube material is not entered or not recognised, so the method's suitability is unchecked.")
    if method == "eddy-current" and family is Family.DUPLEX:
        return phrase("Duplex steel is partly magnetic: eddy current needs partial saturation, or use remote field.")
    if is_blind(method, family):
        if method == "eddy-current":
            return phrase(
                "Eddy current does not suit magnetic tubes ({family}). Use remote field or flux leakage.", family=family
            )
        return phrase("This method is for magnetic tubes, not {family}. Use eddy current.", family=family)
    if method == "near-field":
        return phrase("Near field is for finned steel tubes, and finds only flaws on the inside.")
    return None
