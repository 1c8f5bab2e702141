"""From daily values to an exchanger's state, with the reason for it."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from equipment.engineering.arrays import Floats, median
from equipment.engineering.fouling import doubts, reasons
from equipment.engineering.fouling.baseline import DP_EXPONENT, Baseline
from equipment.engineering.fouling.design import SIDES, Design, History, Rules
from equipment.engineering.fouling.limits import Limit, dp_limit, rf_limit
from equipment.engineering.fouling.runs import Runs, RunStart, Step, find_runs, logged_start
from equipment.engineering.fouling.trend import State, Trend, follow

RECENT_DAYS = 5
# Of a reading's uncertainty, the part taken as calibration error, which no averaging removes.
SYSTEMATIC_SHARE = 0.5


@dataclass(frozen=True)
class PressureDrop:
    """One side's pressure drop, scaled to the reference flow."""

    clean: float
    limit: Limit
    trend: Trend

    @property
    def value(self) -> float:
        return self.trend.level * self.limit.value


@dataclass(frozen=True)
class Recovery:
    """U at the reference flows on either side of a cleaning."""

    cleaned_on: date
    u_before: float | None
    u_after: float | None
    share: float | None  # of the U that fouling had taken


@dataclass(frozen=True, eq=False)
class Run:
    rf: pd.Series  # on its good days, by their ordinals
    cleaned_on: date | None


@dataclass(frozen=True)
class Verdict:
    state: State
    reason: str
    last_known_state: State | None = None
    driver: str | None = None  # "rf", "hot_dp" or "cold_dp"
    governing: Trend | None = None  # the driver's trend, which gives the dates
    valid_until: date | None = None
    last_cleaning: date | None = None
    limit: Limit | None = None
    thermal: Trend | None = None
    rf: float | None = None
    rf_uncertainty: float | None = None
    u: float | None = None
    lost_duty: float | None = None
    pressure_drops: dict[str, PressureDrop] = field(default_factory=dict)
    unlogged: list[Step] = field(default_factory=list)
    recoveries: list[Recovery] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list, compare=False)  # the current one last
    # Without new inputs it is the same up to that day, but for the count of days in its reason.
    holds_until: date = date.max


def assess(
    daily: pd.DataFrame, design: Design, baseline: Baseline | None, rules: Rules, history: History, as_of: date
) -> Verdict:
    """`daily` and `history` must hold nothing later than `as_of`."""
    today = as_of.toordinal()
    limit = rf_limit(design, baseline.u_clean) if baseline else None
    runs = find_runs(daily, limit.value, history) if limit else Runs([*map(logged_start, history.cleanings)], [], [])
    start = max(runs.starts, key=lambda each: each.first_day, default=None)
    run = daily.iloc[daily.index.searchsorted(start.first_day) :] if start else daily
    good, all_rf = run.take(np.flatnonzero(~np.isnan(run["rf"].to_numpy(float)))), daily["rf"].dropna()

    recent = good.tail(RECENT_DAYS)
    uncertainty, thermal = _median(recent["rf_uncertainty"]), None
    if limit:
        shares = _bridged(good["rf"], runs.dismissed) / limit.value
        thermal = _follow(shares, (uncertainty or 0) / limit.value, today, rules)
    drops = {
        side: drop for side in SIDES if (drop := _pressure_drop(side, daily, run, runs.starts, design, today, rules))
    }
    trends = {f"{side}_dp": drop.trend for side, drop in drops.items()} | ({"rf": thermal} if thermal else {})
    fresh = {name: each for name, each in trends.items() if (as_of - each.last_day).days <= rules.stale_days}
    driver = _most_urgent(fresh)
    last_known, doubt = trends[name].state if thermal and (name := _most_urgent(trends)) else None, ""
    if driver and fresh[driver].state is State.OK:
        # A sound pressure drop says nothing of heat transfer, so it cannot make a unit ok.
        if "rf" in fresh and baseline and limit:
            lapsed = {name: each for name, each in trends.items() if name not in fresh}
            doubt = doubts.about_lapsed(lapsed) or doubts.about_rf(fresh["rf"], good, baseline, limit.value, rules)
        if doubt or "rf" not in fresh:
            driver = None
    governing = fresh[driver] if driver else None
    if driver and governing:
        remarks = reasons.remarks(governing, run, baseline)
        reason = reasons.joined(reasons.for_trend(driver, governing, as_of, rules), remarks)
    else:
        began = start.cleaned_on if start else None
        reason = doubt or reasons.for_no_data(run, began, last_known, as_of, rules, began in history.bundles)

    rf = thermal.level * limit.value if thermal and limit else _median(recent["rf"])
    lost = _median(recent["lost_duty"])
    return Verdict(
        state=governing.state if governing else State.NO_DATA,
        reason=reason,
        last_known_state=governing.state if governing else last_known,
        driver=driver,
        governing=governing,
        valid_until=_valid_until(governing, thermal, rules),
        last_cleaning=start.cleaned_on if start else None,
        limit=limit,
        thermal=thermal,
        rf=rf,
        rf_uncertainty=uncertainty,
        u=_u_with(baseline, rf),
        lost_duty=None if lost is None else max(lost, 0.0),
        pressure_drops=drops,
        unlogged=runs.unlogged,
        recoveries=_recoveries(all_rf, runs.starts, baseline),
        runs=_split(_bridged(all_rf, runs.dismissed), runs.starts),
        holds_until=_holds_until(list(fresh.values()), good.index[-1:].tolist(), today, rules),
    )


def without_readings(design: Design, history: History) -> Verdict:
    limit = rf_limit(design, design.u_clean) if design.u_clean else None
    return Verdict(State.NO_DATA, reasons.NO_READINGS, limit=limit, last_cleaning=max(history.cleanings, default=None))


def _follow(shares: pd.Series, uncertainty: float, today: int, rules: Rules) -> Trend | None:
    if len(shares) < rules.min_good_days:
        return None
    # A run whose readings have stopped is judged as it stood on its last day.
    judged_on = today if today - shares.index[-1] <= rules.stale_days else int(shares.index[-1])
    days, bias = shares.index.to_numpy(float), SYSTEMATIC_SHARE * uncertainty
    return follow(days, shares.to_numpy(float), bias, judged_on, rules)


def _bridged(rf: pd.Series, dismissed: list[Step]) -> pd.Series:
    """A fall that was no cleaning, say a recalibration, must not read as a falling trend."""
    for fall in dismissed:
        rf = rf - fall.size * (rf.index < fall.first_after)
    return rf


def _split(rf: pd.Series, starts: list[RunStart]) -> list[Run]:
    ordered = sorted(starts, key=lambda start: start.first_day)
    ends = [*(start.last_dirty_day for start in ordered), date.max.toordinal()]
    firsts = rf.index.searchsorted([0, *(start.first_day for start in ordered)])
    spans = zip(firsts, rf.index.searchsorted(ends, side="right"), [None, *ordered], strict=True)
    return [Run(rf.iloc[first:end], start.cleaned_on if start else None) for first, end, start in spans]


def _pressure_drop(
    side: str, daily: pd.DataFrame, run: pd.DataFrame, starts: list[RunStart], design: Design, today: int, rules: Rules
) -> PressureDrop | None:
    stream, values = design.stream(side), daily[f"{side}_dp"].to_numpy(float)
    days, measured = daily.index.to_numpy()[~np.isnan(values)], values[~np.isnan(values)]
    if len(measured) < rules.min_good_days:
        return None
    # Without a datasheet value, clean is the least that a run has started from.
    openings = [measured[at:][: rules.min_good_days] for at in days.searchsorted([0, *(s.first_day for s in starts)])]
    clean = stream.dp_clean or min(median(each) for each in openings if len(each) == rules.min_good_days)
    limit = dp_limit(stream, clean, rules)
    trend = _follow(run[f"{side}_dp"].dropna() / limit.value, DP_EXPONENT * rules.flow_uncertainty, today, rules)
    return PressureDrop(clean, limit, trend) if trend else None


def _most_urgent(trends: dict[str, Trend]) -> str | None:
    def urgency(name: str) -> tuple[int, date, bool]:
        return list(State).index(trends[name].state), trends[name].due_date or date.max, name != "rf"

    return min(trends, key=urgency, default=None)


def _valid_until(governing: Trend | None, thermal: Trend | None, rules: Rules) -> date | None:
    if governing is None:
        return None
    last = governing.last_day
    if governing.state is State.OK and thermal:
        last = min(last, thermal.last_day)
    return date.fromordinal(last.toordinal() + rules.stale_days)


def _holds_until(fresh: list[Trend], last_good: list[int], today: int, rules: Rules) -> date:
    """A trend that has gone stale is judged as on its last day, and so never changes again."""
    expiries = [day + rules.stale_days for day in (*last_good, *(trend.last_day.toordinal() for trend in fresh))]
    ends = [*(date.fromordinal(day) for day in expiries if day >= today), *(trend.holds_until for trend in fresh)]
    return min(ends, default=date.max)


def _recoveries(rf: pd.Series, starts: list[RunStart], baseline: Baseline | None) -> list[Recovery]:
    days, values, recoveries = rf.index.to_numpy(), rf.to_numpy(float), []

    def between(first: int, last: int) -> Floats:
        return values[days.searchsorted(first) : days.searchsorted(last, side="right")]

    for index, start in enumerate(starts):
        since = starts[index - 1].first_day if index else 0
        until = starts[index + 1].last_dirty_day if index + 1 < len(starts) else date.max.toordinal()
        # Readings more than a turnaround away say little about this cleaning.
        before = between(max(since, start.last_dirty_day - 60), start.last_dirty_day)[-3:]
        after = between(start.first_day, min(until, start.first_day + 60))[:3]
        u_before, u_after = _u_with(baseline, _median(before)), _u_with(baseline, _median(after))
        share = None
        if baseline and u_before and u_after and u_before < 0.99 * baseline.u_clean:
            share = (u_after - u_before) / (baseline.u_clean - u_before)
        recoveries.append(Recovery(start.cleaned_on, u_before, u_after, share))
    return recoveries


def _u_with(baseline: Baseline | None, rf: float | None) -> float | None:
    if baseline is None or rf is None or 1 / baseline.u_clean + rf <= 0:
        return None
    return 1 / (1 / baseline.u_clean + rf)


def _median(values: pd.Series | Floats) -> float | None:
    known = np.asarray(values, float)
    known = known[~np.isnan(known)]
    return median(known) if len(known) else None
