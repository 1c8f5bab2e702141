"""Simulated exchangers with a known future, built on `ht` and sharing no code with the tracker.

The tracker is never told the truth: meters are biased, flow exponents differ from the nominal
ones, and the fouling rate wanders.
"""

from dataclasses import dataclass, replace
from datetime import date

import ht
import numpy as np
import pandas as pd

from equipment.engineering.curves import Curve
from equipment.engineering.fouling.analysis import analyse
from equipment.engineering.fouling.design import Design, History, Rules, Stream
from equipment.engineering.fouling.screening import CHANNELS
from equipment.engineering.fouling.verdict import assess
from equipment.engineering.tema import shell_arrangement

STORIES = ("linear", "falling", "accelerating", "levelling", "overdue", "turndown", "unlogged", "one meter", "spikes")
DAYS, AHEAD = 450, 700
TODAY = date(2026, 1, 1).toordinal()


@dataclass(frozen=True)
class Conditions:
    readings_a_day: float = 4
    noise: float = 1.0  # 1 is 0.25 K and 1.5 % of flow
    wander: float = 0.25
    wander_days: float = 30
    films_known: bool = True


def _drift(count, days, random):
    values, memory = np.empty(count), np.exp(-1 / days)
    values[0] = random.normal()
    for index, shock in enumerate(random.normal(size=count - 1), start=1):
        values[index] = memory * values[index - 1] + np.sqrt(1 - memory**2) * shock
    return values


def _true_fouling(story, conditions, random):
    """Daily shares of the limit, past and future, and the day of any cleaning."""
    cleaned = int(random.integers(100, 220)) if story == "unlogged" else 0
    age = np.arange(1.0, DAYS + AHEAD - cleaned + 1)
    exponent = {"falling": random.uniform(0.45, 0.75), "accelerating": random.uniform(1.3, 2.1)}.get(story, 1)
    shape = 1 - np.exp(-age / random.uniform(50, 130)) if story == "levelling" else age**exponent
    pace = np.exp(conditions.wander * _drift(len(age), conditions.wander_days, random))
    grown = np.cumsum(np.diff(shape, prepend=0) * pace)
    if story == "levelling":
        return grown / grown[-1] * random.uniform(0.55, 0.85), None
    lead = -int(random.integers(50, 120)) if story == "overdue" else int(random.integers(30, 190))
    shares = grown / grown[DAYS - 1 - cleaned + lead]
    return np.concatenate([np.linspace(0.4, 0.9, cleaned), shares]), cleaned or None


def trial(story, conditions, seed):
    """One exchanger's truth, and what the tracker made of it."""
    random = np.random.default_rng(seed)
    h_hot, h_cold, passes = random.uniform(700, 2500), random.uniform(1500, 5000), int(random.choice([1, 2]))
    u_clean = 1 / (1 / h_hot + 1 / h_cold + 5e-5)
    limit, area = random.uniform(0.45, 0.8) / u_clean, random.uniform(0.6, 1.3) * 30 * 2400 / u_clean
    shares, cleaned = _true_fouling(story, conditions, random)

    days = np.arange(0, DAYS, 1 / conditions.readings_a_day)
    count, whole = len(days), days.astype(int)
    throughput = np.exp(0.1 * _drift(DAYS, 15, random))[whole] * np.where(
        (story == "turndown") & (days > DAYS - 40), 0.5, 1
    )
    hot_load, cold_load = (throughput * np.exp(0.04 * _drift(DAYS, 5, random))[whole] for _ in range(2))
    hot_exponent, cold_exponent = random.normal([0.6, 0.8], 0.03)
    resistance = 1 / u_clean + (hot_load**-hot_exponent - 1) / h_hot + (cold_load**-cold_exponent - 1) / h_cold
    hot, cold = 30 * hot_load * 2400, 40 * cold_load * 3400
    ntu = area / (resistance + limit * shares[whole]) / hot
    p = np.array([ht.temperature_effectiveness_TEMA_E(r, n, passes) for r, n in zip(hot / cold, ntu, strict=True)])
    hot_in, cold_in = 460 + 3 * _drift(DAYS, 6, random)[whole], 315 + 6 * np.sin(days / 58)
    fall = p * (hot_in - cold_in)

    exact = {"hot_in": hot_in, "hot_out": hot_in - fall, "cold_in": cold_in, "cold_out": cold_in + fall * hot / cold}
    frame = pd.DataFrame(np.nan, index=range(count), columns=list(CHANNELS))
    for name, value in exact.items():
        frame[name] = (value + random.normal(0, 0.15) + random.normal(0, 0.25 * conditions.noise, count)).round(2)
    for name, flow in (("hot_flow", 30 * hot_load), ("cold_flow", 40 * cold_load)):
        frame[name] = flow * random.normal(1, 0.007) * random.normal(1, 0.015 * conditions.noise, count)
    if story == "one meter":
        frame["cold_flow"] = np.nan
    if story == "spikes":
        frame.loc[random.random(count) < 0.02, "hot_out"] += 25
        frame.loc[(days > 300) & (days < 320), "cold_out"] = frame["cold_out"][days > 300].iloc[0]
    frame = frame.assign(day=TODAY - DAYS + 1 + whole, seconds=days * 86_400, bad_value=False, open_share=1.0)

    hot_stream = Stream(cp=Curve.constant(2400), design_flow=30, flow_exponent=0.6)
    cold_stream = Stream(cp=Curve.constant(3400), design_flow=40, flow_exponent=0.8, in_tubes=True)
    if conditions.films_known:
        hot_stream, cold_stream = (
            replace(hot_stream, film_coefficient=h_hot),
            replace(cold_stream, film_coefficient=h_cold),
        )
    design = Design(hot_stream, cold_stream, shell_arrangement("E", passes, 1, True), area, u_clean, rf_limit=limit)
    analysis = analyse(frame, design, Rules(), History())
    verdict = assess(analysis.daily, design, analysis.calibration.baseline, Rules(), History(), date.fromordinal(TODAY))

    now, trend = shares[DAYS - 1], verdict.governing
    lead = int(np.argmax(shares[DAYS - 1 :] >= 1)) or None
    due, early, late = (
        day and day.toordinal() - TODAY for day in (trend.due_date, trend.due_earliest, trend.due_latest)
    )
    found = [fall.day.toordinal() - (TODAY - DAYS + 1) for fall in verdict.unlogged]
    tolerance = max(3, 1 / conditions.readings_a_day)
    return {
        "rf_error": abs(verdict.rf / limit - now),
        "wrong_state": verdict.state != "due" if now >= 1.05 else now < 0.95 and verdict.state == "due",
        "wrong_cleaning": len(found) != bool(cleaned) or any(abs(day - cleaned) > tolerance for day in found),
        "false_date": story == "levelling" and (due or 9999) < 365,
        "date_error": lead and (1.0 if due is None else abs(due - lead) / lead),
        "covered": lead and early is not None and early <= lead <= (late or 9999),
        "width": lead and (9.0 if late is None else (late - early) / lead),
    }


def score(conditions, rounds, first_seed=0):
    seeds = range(first_seed, first_seed + rounds * len(STORIES))
    trials = pd.DataFrame([trial(STORIES[seed % len(STORIES)], conditions, seed) for seed in seeds], dtype=float)
    return {
        "exchangers": len(trials),
        "median Rf error": trials["rf_error"].median(),
        "worst Rf error": trials["rf_error"].max(),
        "wrong states": int(trials["wrong_state"].sum()),
        "wrong cleanings": int(trials["wrong_cleaning"].sum()),
        "false dates": int(trials["false_date"].sum()),
        "median date error": trials["date_error"].median(),
        "range covers": trials["covered"].mean(),
        "median width": trials["width"].median(),
    }
