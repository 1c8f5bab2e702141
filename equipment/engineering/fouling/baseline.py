"""The clean U that fouling is measured against, and how it changes with flow."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

import numpy as np

from equipment.engineering.arrays import Floats, Mask, first_known, only, robust_spread
from equipment.engineering.fouling.design import SIDES, Design
from equipment.engineering.fouling.screening import Screened

# The 90th percentile of a flow over its 10th, from which its film coefficient can be fitted.
WILSON_FLOW_RANGE = 1.3
WILSON_MIN_READINGS = 8
DP_EXPONENT = 1.8


class Source(StrEnum):
    CLEAN_PERIOD = "clean_period"
    DATASHEET = "datasheet"
    RATING = "rating"
    FIRST_DAYS = "first_days"
    AFTER_CLEANING = "after_cleaning"


class Films(StrEnum):
    DATASHEET = "datasheet"
    WILSON = "wilson"
    RATING = "rating"
    EVEN_SPLIT = "even_split"


@dataclass(frozen=True)
class Baseline:
    u_clean: float  # at the reference flows
    film_resistance: dict[str, float]  # by side: 1/h at the reference flow
    source: Source
    films: Films
    period: tuple[date, date] | None = None
    tuned: bool = False

    def u_clean_at(self, design: Design, load: dict[str, Floats]) -> Floats:
        """1/U_clean(m) = 1/U_clean + Σ (x^−n − 1)/h over both sides, where x is the side's load."""
        terms = flow_terms(design, load)
        hot, cold = (self.film_resistance[side] * terms[side] for side in SIDES)
        resistance = hot + cold + 1 / self.u_clean
        return 1 / only(resistance > 0, resistance)


def datasheet_baseline(design: Design, u_clean: float, screened: Screened, early: Mask) -> Baseline:
    """The datasheet's clean U. Films that it lacks are fitted to the `early` readings if possible."""
    films, origin = _datasheet_films(design, 1 / u_clean), Films.DATASHEET
    if films is None:
        # A layer of dirt only adds a constant, so these readings need not be clean.
        films, origin = _fitted_films(design, screened, early, 1 / u_clean)
    return Baseline(u_clean, _within(films, 1 / u_clean), Source.DATASHEET, origin)


def learned_baseline(
    design: Design, screened: Screened, clean: Mask, source: Source, period: tuple[date, date]
) -> Baseline:
    """The U that the `clean` readings would have at the reference flows."""
    resistance = 1 / screened.u[clean]
    terms = flow_terms(design, {side: screened.load[side][clean] for side in SIDES})
    total = float(np.median(resistance / (1 + (terms["hot"] + terms["cold"]) / 2)))
    films, origin = _datasheet_films(design, total), Films.DATASHEET
    if films is None:
        films, origin = _fitted_films(design, screened, clean, total)
    total = float(np.median(resistance - sum(films[side] * terms[side] for side in SIDES)))
    if total <= 0:
        # The films alone exceed what was measured, so they cannot be this exchanger's.
        total = float(np.median(resistance))
    return Baseline(1 / total, _within(films, total), source, origin, period)


@np.errstate(all="ignore")
def dp_at_reference_flow(screened: Screened, side: str) -> Floats:
    dp = screened.dp[side]
    return dp if np.isnan(dp).all() else dp / screened.load[side] ** DP_EXPONENT


@np.errstate(all="ignore")
def flow_terms(design: Design, load: dict[str, Floats]) -> dict[str, Floats]:
    """x^−n − 1 for each side; zero where the side changes phase or its flow is unknown."""
    terms = {}
    for side in SIDES:
        stream = design.stream(side)
        exponent = 0.0 if stream.changes_phase else stream.flow_exponent
        terms[side] = first_known(np.expm1(-exponent * np.log(only(load[side] > 0, load[side]))), 0.0)
    return terms


def _datasheet_films(design: Design, total: float) -> dict[str, float] | None:
    """With one coefficient given, the other side takes the rest of the resistance."""
    known = {side: 1 / h for side in SIDES if (h := design.stream(side).film_coefficient)}
    if not known:
        return None
    return {side: known.get(side, max(total - sum(known.values()), 0.0)) for side in SIDES}


def _fitted_films(design: Design, screened: Screened, rows: Mask, total: float) -> tuple[dict[str, float], Films]:
    """A Wilson plot: 1/U against x^−n is a line whose slope is 1/h."""
    even = dict.fromkeys(SIDES, total / 2)
    load = {side: screened.load[side][rows] for side in SIDES}
    varied = [side for side in SIDES if not design.stream(side).changes_phase and _varies(load[side])]
    if not varied:
        return even, Films.EVEN_SPLIT
    terms, resistance = flow_terms(design, load), 1 / screened.u[rows]
    steady = sum(even[side] * terms[side] for side in SIDES if side not in varied)
    slopes = _wilson_slopes(np.column_stack([terms[side] for side in varied]), resistance - steady, total)
    if slopes is None:
        return even, Films.EVEN_SPLIT
    fitted = dict(zip(varied, map(float, slopes), strict=True))
    rest = min(total / 2, max(total - sum(fitted.values()), 0.0))
    return {side: fitted.get(side, rest) for side in SIDES}, Films.WILSON


def _varies(load: Floats) -> bool:
    known = load[np.isfinite(load)]
    if len(known) < WILSON_MIN_READINGS:
        return False
    low, high = np.percentile(known, [10, 90])
    return bool(high >= WILSON_FLOW_RANGE * low)


def _wilson_slopes(terms: Floats, resistance: Floats, total: float) -> Floats | None:
    """Least squares, leaning to an even split just enough to part two flows that move together."""
    count = terms.shape[1]
    columns = np.column_stack([terms, np.ones(len(terms))])
    kept, scatter = np.ones(len(terms), dtype=bool), 0.02 * total
    for _ in range(3):
        lean = scatter / (0.25 * total)
        solution = np.linalg.lstsq(
            np.vstack([columns[kept], lean * np.eye(count, count + 1)]),
            np.concatenate([resistance[kept], np.full(count, lean * total / 2)]),
        )[0]
        residuals = resistance - columns @ solution
        scatter = max(robust_spread(residuals), 0.002 * total)
        kept = np.abs(residuals) < 5 * scatter
    return solution[:count] if np.all(solution[:count] > 0) else None


def _within(films: dict[str, float], total: float) -> dict[str, float]:
    """Films cannot add up to more than the whole resistance, or U_clean(m) could turn negative."""
    scale = min(1.0, total / sum(films.values()))
    return {side: resistance * scale for side, resistance in films.items()}
