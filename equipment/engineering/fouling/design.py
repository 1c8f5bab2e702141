"""What the tracker knows of an exchanger, and the thresholds that it judges by."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from equipment.engineering.curves import Curve
from equipment.engineering.effectiveness import Arrangement
from equipment.engineering.named_fluids import Saturation

LAMINAR_EXPONENT = 1 / 3
SIDES = ("hot", "cold")


@dataclass(frozen=True)
class Stream:
    cp: Curve | None = None
    density: Curve | None = None
    changes_phase: bool = False
    saturation: Saturation | None = None
    latent_heat: Curve | None = None
    design_flow: float | None = None
    film_coefficient: float | None = None  # on the outside area, at design flow
    is_film_rated: bool = False
    flow_exponent: float = 0.7
    in_tubes: bool = False
    dp_clean: float | None = None
    dp_allowed: float | None = None


class CleanRating(NamedTuple):
    u_clean: float
    film_resistance: dict[str, float]  # by side


@dataclass(frozen=True)
class Design:
    hot: Stream = field(default_factory=Stream)
    cold: Stream = field(default_factory=Stream)
    arrangement: Arrangement = field(default_factory=Arrangement)
    area: float | None = None
    u_clean: float | None = None
    u_service: float | None = None
    rf_limit: float | None = None
    fouling_allowance: float | None = None
    # From the geometry, at each side's given flow. It is slow, and so left until it is needed.
    rating: Callable[[Mapping[str, float | None]], CleanRating | None] = lambda flows: None

    def stream(self, side: str) -> Stream:
        return self.hot if side == "hot" else self.cold


@dataclass(frozen=True)
class History:
    """What people have said about the past."""

    cleanings: tuple[date, ...] = ()
    dismissed_falls: tuple[date, ...] = ()
    clean_period: tuple[date, date] | None = None
    bundles: tuple[date, ...] = ()  # those of the `cleanings` that were new bundles

    def until(self, day: date) -> "History":
        cleanings, bundles = (tuple(each for each in days if each <= day) for days in (self.cleanings, self.bundles))
        return replace(self, cleanings=cleanings, bundles=bundles)


@dataclass(frozen=True)
class Rules:
    balance_tolerance: float = 0.10
    min_flow_share: float = 0.20
    temperature_uncertainty: float = 0.2  # K, one standard deviation
    flow_uncertainty: float = 0.02
    due_soon_days: int = 90
    stale_days: int = 14
    min_good_days: int = 5
    dp_ratio_limit: float = 2.0  # of the clean pressure drop, where none is allowed for
