"""How far the instruments' errors carry through to UA."""

from dataclasses import replace

import numpy as np

from equipment.engineering.arrays import Floats, first_known, only
from equipment.engineering.curves import Curve
from equipment.engineering.fouling.balance import TEMPERATURES, Balance, Channels, Side, close_balance
from equipment.engineering.fouling.design import Design, Rules
from equipment.engineering.mean_temperature import sensitivities

_NUDGE = 1e-3  # K
_NUDGED_AT_ONCE = 4096


@np.errstate(all="ignore")
def ua_uncertainty(channels: Channels, design: Design, rules: Rules, balance: Balance) -> Floats:
    """Relative standard uncertainty of UA, wherever there is one."""
    squares = _by_calculus(design, balance)
    rest = np.flatnonzero(np.isnan(squares) & np.isfinite(balance.ua))
    for start in range(0, len(rest), _NUDGED_AT_ONCE):
        rows = rest[start : start + _NUDGED_AT_ONCE]
        squares[rows] = _by_nudging({name: values[rows] for name, values in channels.items()}, design, rules)
    squares *= rules.temperature_uncertainty**2
    of_flow, has_two = rules.flow_uncertainty**2, balance.has_two_meters
    squares += of_flow / 2 if has_two.all() else np.where(has_two, of_flow / 2, of_flow)
    return np.sqrt(squares, out=squares)


def _by_calculus(design: Design, balance: Balance) -> Floats:
    """Σ (∂ ln UA / ∂T)², for readings with all four temperatures and no change of phase. NaN for the others."""
    if design.hot.changes_phase or design.cold.changes_phase:
        return np.full_like(balance.ua, np.nan)
    hot, cold = balance.hot, balance.cold
    by_ends, by_fall, by_rise = sensitivities(design.arrangement, balance.terminals, balance.f * balance.lmtd)
    hot_duty, cold_duty = balance.side_duties
    total = first_known(hot_duty + cold_duty, hot_duty, cold_duty)
    squares = _of_side(hot, hot_duty, total, by_ends, by_fall, (hot.inlet, hot.outlet))
    squares += _of_side(cold, cold_duty, total, by_ends, by_rise, (cold.outlet, cold.inlet))
    return only(balance.all_measured & (total > 0), squares)


def _of_side(
    side: Side, duty: Floats, total: Floats, by_ends: Floats, by_change: Floats, ends: tuple[Floats, Floats]
) -> Floats:
    """The two squares of one stream's thermometers. `ends` has the warmer first."""
    cp = side.stream.cp or Curve.constant(0.0)
    # The duty is the mean of those that are measured, and a degree at either end moves one of them by m·cp.
    share = side.flow / total
    if (is_unmeasured := np.isnan(duty)).any():
        share[is_unmeasured] = 0
    if len(cp.x) == 1:
        net = by_change - share * cp.y[0]
        return 2 * (by_ends * by_ends + net * net)
    warmer, colder = (by_change - share * cp.at(end) for end in ends)
    return (warmer - side.direction * by_ends) ** 2 + (colder + side.direction * by_ends) ** 2


def _by_nudging(channels: Channels, design: Design, rules: Rules) -> Floats:
    """The same for any reading, by closing the balance again with each thermometer moved in turn."""
    copies = {name: np.tile(values, (1 + len(TEMPERATURES), 1)) for name, values in channels.items()}
    for copy, name in enumerate(TEMPERATURES, start=1):
        copies[name][copy] += _NUDGE
    # With no threshold, a nudge cannot switch the side that gives the duty.
    smooth = replace(rules, temperature_uncertainty=0.0)
    ua = close_balance({name: values.ravel() for name, values in copies.items()}, design, smooth).ua
    ua = ua.reshape(1 + len(TEMPERATURES), -1)
    return np.sum(((ua[1:] / ua[0] - 1) / _NUDGE) ** 2, axis=0)
