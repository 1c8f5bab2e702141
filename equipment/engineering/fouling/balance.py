"""The heat balance of each reading, and the UA that follows from it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from equipment.engineering.arrays import Floats, Mask, first_known, only
from equipment.engineering.fouling.design import SIDES, Design, Rules, Stream
from equipment.engineering.mean_temperature import Terminals, lmtd_and_f

Channels = Mapping[str, Floats]
TEMPERATURES = ("hot_in", "hot_out", "cold_in", "cold_out")


@dataclass(frozen=True)
class Side:
    stream: Stream
    direction: int  # +1 for the stream that warms, −1 for the one that cools
    inlet: Floats
    outlet: Floats
    flow: Floats

    @cached_property
    def change(self) -> Floats:
        """Temperature change, positive in the direction that heat should move it."""
        return self.outlet - self.inlet if self.direction > 0 else self.inlet - self.outlet

    @property
    def heat_per_kg(self) -> Floats:
        stream = self.stream
        if stream.changes_phase and stream.latent_heat:
            return stream.latent_heat.at(self.inlet)
        if not stream.changes_phase and stream.cp:
            return stream.cp.integral_between(self.inlet, self.outlet, self.change)
        return np.full_like(self.flow, np.nan)


@dataclass(frozen=True)
class Balance:
    """Both sides with their gaps filled in, and what they give."""

    hot: Side
    cold: Side
    terminals: Terminals
    all_measured: Mask  # none of the four was filled in
    duty: Floats
    side_duties: tuple[Floats, Floats]  # hot and cold, as measured
    metered: dict[str, Mask]  # by side: its flow is measured, and not inferred
    has_two_meters: Mask  # that the duty rests on
    mismatch: Floats  # (hot duty − cold duty) / their mean
    unbalanced: Mask
    unresolved: Mask
    lmtd: Floats
    f: Floats
    ua: Floats

    def side(self, name: str) -> Side:
        return self.hot if name == "hot" else self.cold


def resolution(rules: Rules) -> float:
    """The least temperature change worth a duty: five times the uncertainty of a difference."""
    return 5 * 2**0.5 * rules.temperature_uncertainty


def measured_side(channels: Channels, design: Design, name: str) -> Side:
    stream = design.stream(name)
    inlet, outlet, flow = (channels[f"{name}_{part}"] for part in ("in", "out", "flow"))
    if stream.density and np.isnan(flow).any():
        flow = first_known(flow, channels[f"{name}_volume_flow"] * stream.density.at(first_known(inlet, outlet)))
    if stream.changes_phase:
        # The other end may be subcooled condensate or cold feed, so it is the last resort.
        vapour_end, liquid_end = (inlet, outlet) if name == "hot" else (outlet, inlet)
        saturated = stream.saturation.temperature_at(channels[f"{name}_pressure"]) if stream.saturation else np.nan
        inlet = outlet = first_known(saturated, vapour_end, liquid_end)
    return Side(stream, -1 if name == "hot" else 1, inlet, outlet, flow)


@np.errstate(all="ignore")
def close_balance(channels: Channels, design: Design, rules: Rules) -> Balance:
    """Q = m·cp·ΔT on each side, and UA = Q / (F·LMTD)."""
    hot, cold = (measured_side(channels, design, name) for name in SIDES)
    hot_duty, cold_duty = _side_duties(hot, cold)
    hot_clear, cold_clear = _is_clear(hot, hot_duty, rules), _is_clear(cold, cold_duty, rules)
    mean, difference = (hot_duty + cold_duty) * 0.5, hot_duty - cold_duty
    duty = first_known(mean, hot_duty, cold_duty)
    # A side that barely changes temperature gives a poor duty, so the other side's stands alone.
    one_clear, any_clear = hot_clear ^ cold_clear, hot_clear | cold_clear
    allowed = rules.balance_tolerance * np.abs(duty)
    if one_clear.any():
        duty = np.where(one_clear, np.where(hot_clear, hot_duty, cold_duty), duty)
        noise = np.where(one_clear, np.where(hot_clear, _duty_noise(cold, rules), _duty_noise(hot, rules)), 0)
        allowed = rules.balance_tolerance * np.abs(duty) + 3 * noise
    unbalanced = any_clear & (np.abs(difference) > allowed)

    metered = {"hot": np.isfinite(hot.flow), "cold": np.isfinite(cold.flow)}
    all_measured = np.isfinite(hot.change) & np.isfinite(cold.change)
    hot, cold = _fill_in(hot, duty, rules), _fill_in(cold, duty, rules)
    terminals = Terminals(hot.inlet, hot.outlet, cold.inlet, cold.outlet)
    log_mean, f = lmtd_and_f(design.arrangement, terminals)
    return Balance(
        hot=hot,
        cold=cold,
        terminals=terminals,
        all_measured=all_measured,
        duty=duty,
        side_duties=(hot_duty, cold_duty),
        metered=metered,
        has_two_meters=hot_clear & cold_clear,
        mismatch=only(mean != 0, difference / mean),
        unbalanced=unbalanced,
        unresolved=np.isfinite(duty) & ~any_clear,
        lmtd=log_mean,
        f=f,
        ua=only(duty > 0, duty / (f * log_mean)),
    )


def _is_clear(side: Side, duty: Floats, rules: Rules) -> Mask:
    known, least = np.isfinite(duty), resolution(rules)
    return known if side.stream.changes_phase else known & ((side.change >= least) | (side.change <= -least))


def _side_duties(hot: Side, cold: Side) -> tuple[Floats, Floats]:
    hot_duty, cold_duty = hot.flow * hot.heat_per_kg, cold.flow * cold.heat_per_kg
    # Latent duty ignores superheat and wetness, so it stands in only for an unmeasured partner.
    if hot.stream.changes_phase and not cold.stream.changes_phase:
        hot_duty = np.where(np.isnan(cold_duty), hot_duty, np.nan)
    if cold.stream.changes_phase and not hot.stream.changes_phase:
        cold_duty = np.where(np.isnan(hot_duty), cold_duty, np.nan)
    return hot_duty, cold_duty


def _duty_noise(side: Side, rules: Rules) -> Floats:
    cp = side.stream.cp.each_at(side.inlet) if side.stream.cp else 0.0
    return np.abs(side.flow) * cp * 2**0.5 * rules.temperature_uncertainty


def _fill_in(side: Side, duty: Floats, rules: Rules) -> Side:
    """Work out a missing temperature or flow from the duty."""
    cp = side.stream.cp
    if side.stream.changes_phase or cp is None:
        return side
    if len(rows := np.flatnonzero(np.isnan(side.change))):
        given_in, given_out, heat = side.inlet[rows], side.outlet[rows], side.direction * duty[rows] / side.flow[rows]
        ends = first_known(given_in, given_out), first_known(given_out, given_in)
        # The mean cp depends on the temperature being sought; a few rounds settle it.
        for _ in range(4):
            rise = heat / cp.mean_between(*ends)
            ends = first_known(given_in, given_out - rise), first_known(given_out, given_in + rise)
        side = replace(side, inlet=side.inlet.copy(), outlet=side.outlet.copy())
        side.inlet[rows], side.outlet[rows] = ends
    if not np.isnan(side.flow).any():
        return side
    return replace(side, flow=first_known(side.flow, only(side.change >= resolution(rules), duty / side.heat_per_kg)))
