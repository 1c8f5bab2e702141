from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from equipment.engineering.curves import Curve
from equipment.engineering.fouling.analysis import analyse
from equipment.engineering.fouling.design import Design, History, Rules, Stream
from equipment.engineering.fouling.flags import flag_names
from equipment.engineering.fouling.screening import CHANNELS
from equipment.engineering.fouling.verdict import assess
from equipment.engineering.tema import shell_arrangement
from tests.factories import LIMIT

FIRST_DAY = date(2026, 1, 1).toordinal()
# The exchanger of `factories.exact_reading`.
DESIGN = Design(
    hot=Stream(cp=Curve.constant(2500), design_flow=20, film_coefficient=800, flow_exponent=0.6),
    cold=Stream(cp=Curve.constant(4000), design_flow=25, film_coefficient=2000, flow_exponent=0.8, in_tubes=True),
    arrangement=shell_arrangement("E", 2, 1, hot_in_shell=True),
    area=100,
    u_clean=500,
    rf_limit=LIMIT,
)
NO_FILMS = replace(
    DESIGN, hot=replace(DESIGN.hot, film_coefficient=None), cold=replace(DESIGN.cold, film_coefficient=None)
)


def day(number):
    return date.fromordinal(FIRST_DAY + number)


def frame_of(rows, per_day=1):
    frame = pd.DataFrame(rows)
    seconds = np.arange(len(frame)) * 86_400 / per_day
    frame = frame.assign(seconds=seconds, day=FIRST_DAY + (seconds // 86_400).astype(int), bad_value=False)
    frame["open_share"] = frame.get("open_share", 1.0)
    return frame.assign(**{name: np.nan for name in CHANNELS if name not in frame})


def results_of(rows, design=DESIGN, per_day=1, rules=None):
    results = analyse(frame_of(rows, per_day), design, rules or Rules(), History()).results
    return results.assign(flags=[flag_names(int(flags)) for flags in results["flags"]])


def result_of(row, design=DESIGN, **options):
    return results_of([row], design, **options).iloc[0]


def verdict_of(rows, design=DESIGN, history=None, days_later=0, per_day=1):
    history = history or History()
    analysis = analyse(frame_of(rows, per_day), design, Rules(), history)
    as_of = day((len(rows) - 1) // per_day + days_later)
    return assess(analysis.daily, design, analysis.calibration.baseline, Rules(), history, as_of)


def with_noise(rows, seed=1, kelvin=0.15, share=0.01):
    random = np.random.default_rng(seed)
    return [
        {
            name: value * random.normal(1, share)
            if "flow" in name or "dp" in name
            else value + random.normal(0, kelvin)
            for name, value in row.items()
        }
        for row in rows
    ]
