"""Measure U for each reading, and flag those that cannot be trusted."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from operator import or_

import numpy as np
import pandas as pd

from equipment.engineering.arrays import Floats, Mask, first_known, floats, only
from equipment.engineering.fouling import sensors
from equipment.engineering.fouling.balance import (
    TEMPERATURES,
    Balance,
    Channels,
    close_balance,
    resolution,
)
from equipment.engineering.fouling.design import SIDES, Design, Rules
from equipment.engineering.fouling.flags import Flag
from equipment.engineering.fouling.uncertainty import ua_uncertainty

FLOWS = ("hot_flow", "cold_flow", "hot_volume_flow", "cold_volume_flow")
PRESSURES = ("hot_pressure", "cold_pressure", "hot_dp", "cold_dp")
CHANNELS = TEMPERATURES + FLOWS + PRESSURES
# Far beyond any exchanger, so that only a historian's filler values fall outside.
_PLAUSIBLE = {
    **dict.fromkeys(TEMPERATURES, (1.0, 2500.0)),
    **dict.fromkeys(FLOWS, (-1e5, 1e5)),
    **dict.fromkeys(PRESSURES, (0.0, 1e9)),
}
# A dead transmitter's last digit may still wander. No live thermometer is this steady.
_FLICKER = dict.fromkeys(CHANNELS, 0.0) | dict.fromkeys(TEMPERATURES, 0.005)
# A frame will do too, but is slow to give up its columns.
Columns = Mapping[str, np.ndarray] | pd.DataFrame
MAX_UNCERTAINTY = 0.25
_NO_RESULT = Flag.OUT_OF_SERVICE | Flag.IMPOSSIBLE | Flag.MISSING | Flag.IMBALANCE


@dataclass(frozen=True)
class Habits:
    """What is normal for this exchanger's instruments, learned from its readings."""

    reference_flow: dict[str, float | None]  # by side: the design flow, or else the usual one
    frozen_after: dict[str, int | None]  # by channel
    usual_capacity: dict[str, float | None] = field(default_factory=dict)  # by side, where it has no flow
    highest_dp: dict[str, float] = field(default_factory=dict)  # by side


@dataclass(frozen=True)
class Screened:
    balance: Balance
    flags: np.ndarray  # a byte each
    usable: Mask  # has a duty and a UA, even if a flag keeps it out of the trend
    open_area: Floats
    u: Floats
    uncertainty: Floats  # of U, relative
    load: dict[str, Floats]  # by side: flow / reference flow, for each open tube where it is in tubes
    dp: dict[str, Floats]  # by side, where the gauge and the flow can be trusted


def learn_habits(readings: Columns, design: Design, rules: Rules) -> Habits:
    channels, _ = _plausible_channels(readings)
    balance = close_balance(channels, design, rules)
    reference = {side: design.stream(side).design_flow or sensors.usual_flow(balance.side(side).flow) for side in SIDES}
    capacity = {side: sensors.usual_flow(_capacity_rate(balance, side, rules)) for side in SIDES}
    highest = {side: float(np.nanmax(channels[f"{side}_dp"], initial=0)) for side in SIDES}
    too_many = {name: sensors.frozen_after(channels[name], _FLICKER[name]) for name in CHANNELS}
    return Habits(reference, too_many, capacity, highest)


@np.errstate(all="ignore")
def screen(readings: Columns, design: Design, rules: Rules, habits: Habits) -> Screened:
    """`readings` is in time order, with `CHANNELS`, `seconds`, `bad_value` and `open_share`."""
    channels, absurd = _plausible_channels(readings)
    seconds, open_share = floats(readings["seconds"]), floats(readings["open_share"])
    stuck = dict.fromkeys(CHANNELS, np.zeros(len(seconds), dtype=bool)) | {
        name: sensors.frozen(channels[name], seconds, too_many, _FLICKER[name])
        for name, too_many in habits.frozen_after.items()
        if too_many
    }
    channels = {**channels, **{f"{side}_dp": _trusted_dp(channels, side, stuck, habits) for side in SIDES}}
    balance = close_balance(channels, design, rules)
    uncertainty = ua_uncertainty(channels, design, rules, balance)
    share = {side: _share_of_reference(balance, side, rules, habits) for side in SIDES}

    idle = _out_of_service(channels, rules, share, balance)
    complete = np.isfinite(balance.duty) & np.isfinite(balance.hot.change) & np.isfinite(balance.cold.change)
    backwards = (balance.hot.change <= -resolution(rules)) | (balance.cold.change <= -resolution(rules))
    impossible = absurd | backwards | (complete & ~balance.unresolved & np.isnan(balance.ua))
    found = {
        Flag.IMPOSSIBLE: impossible,
        Flag.MISSING: ~complete & ~impossible,
        Flag.FROZEN: reduce(or_, (stuck[name] for name in _thermal_channels(design))),
        Flag.IMBALANCE: balance.unbalanced & ~impossible,
        Flag.SMALL_DT: (balance.unresolved | ~(uncertainty <= MAX_UNCERTAINTY))
        & (complete & ~impossible & ~balance.unbalanced),
    }
    # An idle exchanger's temperatures mean nothing, so nothing more is said of them.
    flags = reduce(or_, (mask.view(np.uint8) * np.uint8(flag) for flag, mask in found.items()))
    flags[idle] = Flag.OUT_OF_SERVICE
    usable = (flags & np.uint8(_NO_RESULT)) == 0
    open_area = (design.area or np.nan) * open_share
    return Screened(
        balance=balance,
        flags=flags,
        usable=usable,
        open_area=open_area,
        u=only(usable, balance.ua / open_area),
        uncertainty=uncertainty,
        load={side: share[side] / open_share if design.stream(side).in_tubes else share[side] for side in SIDES},
        dp={side: only(~(idle | balance.unbalanced), channels[f"{side}_dp"]) for side in SIDES},
    )


def _trusted_dp(channels: Channels, side: str, stuck: dict[str, Mask], habits: Habits) -> Floats:
    dp = channels[f"{side}_dp"]
    if np.isnan(dp).all():
        return dp
    # A gauge that is pegged at its top is stuck, but the true value is at least that.
    stuck_low = stuck[f"{side}_dp"] & (dp < np.nanmax(dp, initial=habits.highest_dp.get(side, 0)))
    return np.where(stuck_low | stuck[f"{side}_flow"] | stuck[f"{side}_volume_flow"] | (dp <= 0), np.nan, dp)


def _share_of_reference(balance: Balance, side: str, rules: Rules, habits: Habits) -> Floats:
    share = balance.side(side).flow / (habits.reference_flow[side] or np.nan)
    usual = habits.usual_capacity.get(side)
    return first_known(share, _capacity_rate(balance, side, rules) / usual) if usual else share


def _capacity_rate(balance: Balance, side: str, rules: Rules) -> Floats:
    """m·cp from the duty, which follows the flow where neither that nor cp is known."""
    found = balance.side(side)
    unknown = np.isnan(found.flow) & (found.change >= resolution(rules))
    return balance.duty / np.where(unknown, found.change, np.nan)


def _plausible_channels(readings: Columns) -> tuple[Channels, Mask]:
    channels, absurd = {}, np.asarray(readings["bad_value"], bool)
    for name, (low, high) in _PLAUSIBLE.items():
        values = floats(readings[name])
        channels[name] = values
        least = np.fmin.reduce(values, initial=np.nan)  # which stays unknown for a channel that is not measured
        if least < low or (least >= low and np.fmax.reduce(values) > high):
            outside = (values < low) | (values > high)
            channels[name] = only(~outside, values)
            absurd = absurd if name in PRESSURES else absurd | outside
    return channels, absurd


def _out_of_service(channels: Channels, rules: Rules, share: dict[str, Floats], balance: Balance) -> Mask:
    idle = np.zeros(len(balance.duty), dtype=bool)
    for side in SIDES:
        stopped = (channels[f"{side}_flow"] <= 0) | (channels[f"{side}_volume_flow"] <= 0)
        # A flow inferred from a backwards duty shows a bad reading, not a stopped pump.
        idle |= stopped | ((share[side] < rules.min_flow_share) & (balance.metered[side] | (balance.duty > 0)))
    return idle


def _thermal_channels(design: Design) -> list[str]:
    """The channels that U depends on."""
    return [*TEMPERATURES, *FLOWS, *(f"{side}_pressure" for side in SIDES if design.stream(side).saturation)]
