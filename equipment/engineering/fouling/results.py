"""U, Rf and lost duty for each reading, against a clean baseline."""

import numpy as np

from equipment.engineering.arrays import Floats, only, rows_of
from equipment.engineering.effectiveness import effectiveness
from equipment.engineering.fouling import sensors
from equipment.engineering.fouling.baseline import Baseline, dp_at_reference_flow
from equipment.engineering.fouling.design import SIDES, Design
from equipment.engineering.fouling.flags import Flag
from equipment.engineering.fouling.screening import Screened


@np.errstate(all="ignore")
def fouling_of(screened: Screened, design: Design, baseline: Baseline | None) -> dict[str, np.ndarray]:
    balance, u, usable = screened.balance, screened.u, screened.usable
    u_clean = only(usable, baseline.u_clean_at(design, screened.load)) if baseline else np.full_like(u, np.nan)
    resistance = 1 / u
    rf, rf_uncertainty, flags = resistance - 1 / u_clean, screened.uncertainty * resistance, screened.flags.copy()
    flags[sensors.spikes(only(flags == 0, rf), rf_uncertainty)] = Flag.SPIKE
    return {
        "flags": flags.astype(np.int64),
        **{name: only(usable, getattr(balance, name)) for name in ("duty", "lmtd", "f", "ua")},
        "mismatch": only(screened.flags != np.uint8(Flag.OUT_OF_SERVICE), balance.mismatch),
        "u": u,
        "u_clean": u_clean,
        "rf": rf,
        "rf_uncertainty": rf_uncertainty,
    }


@np.errstate(all="ignore")
def effects_of(screened: Screened, design: Design, u_clean: Floats) -> dict[str, Floats]:
    """The duty that fouling takes, and the flows and pressure drops."""
    balance = screened.balance
    return {
        "lost_duty": _clean_duty(screened, design, u_clean * screened.open_area) - balance.duty,
        **{f"{side}_mass_flow": balance.side(side).flow for side in SIDES},
        **{f"{side}_dp_at_reference": dp_at_reference_flow(screened, side) for side in SIDES},
    }


def _clean_duty(screened: Screened, design: Design, clean_ua: Floats) -> Floats:
    """What a clean exchanger would transfer from the same inlets and flows, by effectiveness–NTU."""
    balance = screened.balance
    span, fall, rise = balance.hot.inlet - balance.cold.inlet, balance.hot.change, balance.cold.change
    # Capacity rates come from the duty, so that nothing is lost when U equals clean U.
    hot_capacity, both_change = balance.duty / fall, (fall > 1e-3 * rise) & (rise > 1e-3 * fall)
    known = np.isfinite(clean_ua)
    rows = rows_of(known & both_change)
    p = effectiveness(design.arrangement, rise[rows] / fall[rows], clean_ua[rows] / hot_capacity[rows])
    found = p * hot_capacity[rows] * span[rows]
    if isinstance(rows, slice):
        return found
    duty = np.full_like(span, np.nan)
    duty[rows] = found
    rest = np.flatnonzero(known & ~both_change)
    larger, ua = np.maximum(np.maximum(fall[rest], rise[rest]), 0), clean_ua[rest]
    smaller_capacity = balance.duty[rest] / larger
    duty[rest] = np.where(larger == 0, ua, -np.expm1(-ua / smaller_capacity) * smaller_capacity) * span[rest]
    return duty
