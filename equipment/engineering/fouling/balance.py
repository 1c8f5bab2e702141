"""The heat balance of each reading, and the UA that follows from it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from equipment.engineering.arrays import Floats, Mask, first_known
from equipment.engineering.fouling.design import SIDES, Design, Rules, Stream
from equipment.engineering.mean_temperature import correction_factor, lmtd

Channels = Mapping[str, Floats]
TEMPERATURES = ("hot_in", "hot_out", "cold_in", "cold_out")


@dataclass(frozen=True)
class Side:
    stream: Stream
    direction: int  # +1 for the stream that warms, −1 for the one that cools
    inlet: Floats
    outlet: Floats
    flow: Floats

    @property
    def change(self) -> Floats:
        """Temperature change, positive in the direction that heat should move it."""
        return self.direction * (self.outlet - self.inlet)

    @property
    def heat_per_kg(self) -> Floats:
        stream = self.stream
        if stream.changes_phase and stream.latent_heat:
            return stream.latent_heat.at(self.inlet)
        if not stream.changes_phase and stream.cp:
            return stream.cp.mean_between(self.inlet, self.outlet) * self.change
        return np.full_like(self.flow, np.nan)


@dataclass(frozen=True)
class Balance:
    """Both sides with their gaps filled in, and what they give."""

    hot: Side
    cold: Side
    duty: Floats
    meters: Floats  # how many flow meters the duty rests on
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
    if stream.density:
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
    hot_clear, cold_clear = (
        np.isfinite(duty) & (side.stream.changes_phase | (np.abs(side.change) >= resolution(rules)))
        for side, duty in ((hot, hot_duty), (cold, cold_duty))
    )
    mean, difference = (hot_duty + cold_duty) / 2, hot_duty - cold_duty
    # A side that barely changes temperature gives a poor duty, so the other side's stands alone.
    one_clear = hot_clear ^ cold_clear
    duty = np.where(one_clear, np.where(hot_clear, hot_duty, cold_duty), first_known(mean, hot_duty, cold_duty))
    noise = np.where(hot_clear, _duty_noise(cold, rules), _duty_noise(hot, rules))
    allowed = rules.balance_tolerance * np.abs(duty) + np.where(one_clear, 3 * noise, 0)

    hot, cold = _fill_in(hot, duty, rules), _fill_in(cold, duty, rules)
    ends = (hot.inlet, hot.outlet, cold.inlet, cold.outlet)
    log_mean, f = lmtd(design.arrangement, *ends), correction_factor(design.arrangement, *ends)
    return Balance(
        hot=hot,
        cold=cold,
        duty=duty,
        meters=np.where(hot_clear & cold_clear, 2.0, 1.0),
        mismatch=np.where(mean == 0, np.nan, difference / mean),
        unbalanced=(hot_clear | cold_clear) & (np.abs(difference) > allowed),
        unresolved=np.isfinite(duty) & ~hot_clear & ~cold_clear,
        lmtd=log_mean,
        f=f,
        ua=np.where(duty > 0, duty / (f * log_mean), np.nan),
    )


@np.errstate(all="ignore")
def ua_uncertainty(channels: Channels, design: Design, rules: Rules, balance: Balance) -> Floats:
    """Relative standard uncertainty of UA, from nudging each thermometer in turn."""
    nudge = 1e-3
    variance = rules.flow_uncertainty**2 / balance.meters
    # With no threshold, a nudge cannot switch the side that gives the duty.
    smooth = replace(rules, temperature_uncertainty=0.0)
    unmoved = close_balance(channels, design, smooth).ua
    for name in TEMPERATURES:
        moved = close_balance({**channels, name: channels[name] + nudge}, design, smooth).ua
        variance = variance + ((moved / unmoved - 1) / nudge * rules.temperature_uncertainty) ** 2
    return np.sqrt(variance)


def _side_duties(hot: Side, cold: Side) -> tuple[Floats, Floats]:
    hot_duty, cold_duty = hot.flow * hot.heat_per_kg, cold.flow * cold.heat_per_kg
    # Latent duty ignores superheat and wetness, so it stands in only for an unmeasured partner.
    if hot.stream.changes_phase and not cold.stream.changes_phase:
        hot_duty = np.where(np.isnan(cold_duty), hot_duty, np.nan)
    if cold.stream.changes_phase and not hot.stream.changes_phase:
        cold_duty = np.where(np.isnan(hot_duty), cold_duty, np.nan)
    return hot_duty, cold_duty


def _duty_noise(side: Side, rules: Rules) -> Floats:
    cp = side.stream.cp.at(side.inlet) if side.stream.cp else 0.0
    return np.abs(side.flow) * cp * 2**0.5 * rules.temperature_uncertainty


def _fill_in(side: Side, duty: Floats, rules: Rules) -> Side:
    """Work out a missing temperature or flow from the duty."""
    cp = side.stream.cp
    if side.stream.changes_phase or cp is None:
        return side
    inlet, outlet = first_known(side.inlet, side.outlet), first_known(side.outlet, side.inlet)
    gaps = np.isnan(side.inlet) | np.isnan(side.outlet)
    # The mean cp depends on the temperature being sought; a few rounds settle it.
    for _ in range(4 if gaps.any() else 0):
        rise = side.direction * duty / (side.flow * cp.mean_between(inlet, outlet))
        inlet, outlet = first_known(side.inlet, side.outlet - rise), first_known(side.outlet, side.inlet + rise)
    side = replace(side, inlet=inlet, outlet=outlet)
    inferred = np.where(side.change >= resolution(rules), duty / side.heat_per_kg, np.nan)
    return replace(side, flow=first_known(side.flow, inferred))
