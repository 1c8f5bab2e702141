"""Sets an exchanger's recent data against the symptoms of poor performance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum
from statistics import median

LOW_U = 0.8  # of the Rf limit
HIGH_DP = 1.25  # of the clean pressure drop, at the same flow
FLOW_RANGE = (0.75, 1.15)  # of the datasheet's
INLET_RANGE = 15.0  # K either way
LASTING_DAYS = 5
STEP = 0.3  # of the Rf limit


class State(StrEnum):
    PRESENT = "present"
    POSSIBLE = "possible"
    NO_DATA = "no_data"
    ABSENT = "absent"


@dataclass(frozen=True)
class Observed:
    """Recent values only. What is unknown is None, or is left out of its mapping."""

    rf_share: float | None = None  # of the limit
    u_share: float | None = None  # of clean U
    why_no_u: str = "There is no recent U."
    drops: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # by stream: of clean, and of the limit
    mismatches: Sequence[float] = ()  # each day's, as a share of the duty, oldest first
    tolerance: float = 0.1
    flows: Mapping[str, float | None] = field(default_factory=dict)  # of the datasheet's
    inlets: Mapping[str, float | None] = field(default_factory=dict)  # K above the datasheet's
    rf_history: Sequence[tuple[date, float]] = ()  # this run's, as shares of the limit
    last_failures: Mapping[str, date] = field(default_factory=dict)  # by mechanism


@dataclass(frozen=True)
class Cause:
    name: str
    check: str
    mechanism: str = ""  # its code in the catalogue
    evidence: Sequence[str] = ()


@dataclass(frozen=True)
class Symptom:
    key: str
    name: str
    state: State
    evidence: list[str]
    causes: list[Cause]  # in the order in which to check them


def diagnose(seen: Observed) -> list[Symptom]:
    low_u, about_u = _low_u(seen)
    high_dp, about_dp = _high_dp(seen)
    evidence, imbalance = [about_u, *about_dp], _imbalance(seen)
    sudden, gradual = _course(seen.rf_history)
    unbalanced = imbalance.evidence if imbalance.state is State.PRESENT else []
    risen = [line for line in about_dp if line.endswith("high.")]

    fouling = Cause("Fouling", "Sample the deposit, and plan a cleaning.", "fouling", [*gradual, *risen])
    blocked = Cause("Blocked tubes, strainer or valve", "Check valves and strainers; backflush.", "", [*sudden, *risen])
    with_high = [blocked, fouling] if sudden else [fouling, blocked]
    with_normal = [
        Cause("Instrument error", "Compare the instruments with portable ones.", "", [*unbalanced, *sudden]),
        Cause("Trapped gas or condensate", "Vent both sides, and try the traps.", "maldistribution", sudden),
        Cause("Bypass or partition leak", "Shut any bypass; check the partition and baffles.", "gasket-leak", sudden),
        Cause("A thin, insulating deposit", "Look into the tubes, and sample the deposit.", "fouling", gradual),
    ]
    symptoms = [
        imbalance,
        _operation(seen, is_unbalanced=bool(unbalanced)),
        _symptom("low_u_high_dp", "Low U with high pressure drop", _both(low_u, high_dp), evidence, with_high),
        _symptom(
            "low_u_normal_dp", "Low U with normal pressure drop", _both(low_u, _not(high_dp)), evidence, with_normal
        ),
        # Debris blocks tubes long before it costs heat transfer, and must not leave the page looking clear.
        _symptom("high_dp", "High pressure drop with normal U", _both(high_dp, _not(low_u)), evidence, [blocked]),
    ]
    return [replace(each, causes=[_with_past(cause, seen) for cause in each.causes]) for each in symptoms]


def _with_past(cause: Cause, seen: Observed) -> Cause:
    day = seen.last_failures.get(cause.mechanism) if cause.mechanism else None
    return (
        replace(cause, evidence=[*cause.evidence, f"The same mechanism caused the failure of {day}."]) if day else cause
    )


def _course(history: Sequence[tuple[date, float]]) -> tuple[list[str], list[str]]:
    """Evidence that Rf rose in a step, or else that it rose gradually. Deposits grow; gaskets and meters jump."""
    days, shares = [day for day, _ in history], [share for _, share in history]
    if len(shares) < 10:
        return [], []
    jumps = [
        (median(shares[at : at + 3]) - median(shares[at - 3 : at]), shares[at] - shares[at - 1], days[at])
        for at in range(3, len(shares) - 2)
        if (days[at + 2] - days[at - 3]).days <= 14  # across a gap, a slow rise would pass for a step
    ]
    size, _, day = max((jump for jump in jumps if jump[0] >= STEP), key=lambda jump: jump[1], default=(0, 0, None))
    if day:
        return [f"Rf rose by {_percent(size)} of its limit in one step, about {day}."], []
    rise = median(shares[-3:]) - median(shares[:3])
    if jumps and rise >= STEP:
        return [], [f"Rf has risen by {_percent(rise)} of its limit since {days[0]}, with no step seen."]
    return [], []


def _symptom(key: str, name: str, state: State, evidence: list[str], causes: list[Cause]) -> Symptom:
    return Symptom(key, name, state, evidence, causes if state in (State.PRESENT, State.POSSIBLE) else [])


def _not(value: bool | None) -> bool | None:
    return None if value is None else not value


def _both(leading: bool | None, other: bool | None) -> State:
    if leading is None:
        return State.NO_DATA
    if leading is False or other is False:
        return State.ABSENT
    return State.PRESENT if other else State.POSSIBLE


def _low_u(seen: Observed) -> tuple[bool | None, str]:
    if seen.rf_share is None or seen.u_share is None:
        return None, seen.why_no_u
    words = f"U is {_percent(seen.u_share)} of clean, and Rf {_percent(seen.rf_share)} of its limit"
    return seen.rf_share >= LOW_U, f"{words} (U is low from {_percent(LOW_U)} of the limit)."


def _high_dp(seen: Observed) -> tuple[bool | None, list[str]]:
    high, lines = False, []
    for side in ("hot", "cold"):
        if side not in seen.drops:
            lines.append(f"No data on the {side} stream's pressure drop.")
            continue
        of_clean, of_limit = seen.drops[side]
        is_high = of_clean >= HIGH_DP or of_limit >= 1
        high |= is_high
        lines.append(f"The {side} stream's pressure drop is {of_clean:.2f} × clean: {'high' if is_high else 'normal'}.")
    return high or (False if len(seen.drops) == 2 else None), lines


def _imbalance(seen: Observed) -> Symptom:
    off = [value for value in seen.mismatches if abs(value) > seen.tolerance]
    lately = any(abs(value) > seen.tolerance for value in seen.mismatches[-3:])
    if lately:
        state = State.PRESENT if len(off) >= LASTING_DAYS else State.POSSIBLE
    elif len(off) >= LASTING_DAYS:
        state = State.POSSIBLE
    else:
        state = State.ABSENT if len(seen.mismatches) >= LASTING_DAYS else State.NO_DATA
    evidence = [
        f"The two duties differ by over {_percent(seen.tolerance)} on {len(off)} of {len(seen.mismatches)} days, "
        f"and by {_percent(abs(seen.mismatches[-1]))} on the last."
        if seen.mismatches
        else "No recent reading gives the duty of both streams."
    ]
    suspects = [
        f"The {side} flow alone reads far from the datasheet's, at {_percent(share)}."
        for side, share in seen.flows.items()
        if share is not None and not FLOW_RANGE[0] <= share <= FLOW_RANGE[1]
    ]
    if off:
        evidence.append(f"The {'hot' if off[-1] > 0 else 'cold'} stream shows the larger duty.")
    causes = [
        Cause("A flow meter or thermometer is wrong", "Calibrate them.", "", suspects if len(suspects) == 1 else []),
        Cause("Fluid properties differ from the datasheet", "Check specific heat and density, and for a phase change."),
        Cause("Flow goes round the unit", "Look for an open bypass, drain or relief valve beyond the meter."),
        Cause("Internal leak", "Sample the stream at lower pressure for the other; then leak-test.", "tube-joint-leak"),
    ]
    return _symptom("imbalance", "Lasting heat imbalance", state, evidence, causes)


def _operation(seen: Observed, is_unbalanced: bool) -> Symptom:
    evidence, causes = [], []
    for side, share in seen.flows.items():
        line = f"No data to set the {side} flow against the datasheet."
        if share is not None:
            line = f"The {side} flow is {_percent(share)} of the datasheet's."
            if share < FLOW_RANGE[0]:
                check = "Check the pump and valves. A slow stream transfers less heat and fouls faster."
                causes.append(Cause(f"Low {side} flow", check, "fouling", [line]))
            elif share > FLOW_RANGE[1]:
                check = "Listen for tube vibration, and examine the inlet for erosion."
                causes.append(Cause(f"High {side} flow", check, "erosion", [line]))
        evidence.append(line)
    for side, excess in seen.inlets.items():
        line = f"No data to set the {side} inlet against the datasheet."
        if excess is not None:
            line = f"The {side} inlet is {abs(excess):.0f} K {'above' if excess > 0 else 'below'} the datasheet's."
            if abs(excess) > INLET_RANGE:
                check = "Look upstream for the change, and compare it with the design temperatures."
                causes.append(Cause(f"The {side} inlet temperature has moved", check, "", [line]))
        evidence.append(line)
    if is_unbalanced:
        evidence.append("The heat balance does not close, so one of these readings may be false.")
    values = [*seen.flows.values(), *seen.inlets.values()]
    state = State.PRESENT if causes else State.NO_DATA if not values or None in values else State.ABSENT
    return _symptom("off_design", "Operation outside the datasheet", state, evidence or ["No recent readings."], causes)


def _percent(share: float) -> str:
    return f"{round(share * 100)}\N{NO-BREAK SPACE}%"
