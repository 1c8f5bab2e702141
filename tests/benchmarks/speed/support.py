import os
import subprocess
import sys
import tempfile
import time
from statistics import median

import numpy as np
import pandas as pd
from django.db import connection
from django.utils import timezone

from cmms.accounts.models import Site
from equipment.engineering.effectiveness import effectiveness
from equipment.fouling.design import design_of
from tests.factories import LIMIT, add_exchanger


def report(work, measured, against="", ratio=None):
    print(f"| {work} | {measured} | {against} | {'' if ratio is None else f'{ratio:.2f}'} |", flush=True)


def timed(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def typical(work, times):
    return median(timed(work) for _ in range(times))


def settle():
    """Do now what the database and the system would otherwise do by themselves, in the middle of a timing."""
    with connection.cursor() as cursor:
        for statement in ("VACUUM ANALYZE", "CHECKPOINT") if connection.vendor == "postgresql" else ("ANALYZE",):
            cursor.execute(statement)
    os.sync()


def command(*arguments):
    return process("cmms", *arguments)


def process(module, *arguments):
    """Seconds and peak megabytes of one run, start-up included."""
    with tempfile.TemporaryFile() as said:
        began = time.perf_counter()
        child = subprocess.Popen([sys.executable, "-m", module, *arguments], stdout=subprocess.DEVNULL, stderr=said)
        _, status, usage = os.wait4(child.pid, 0)
        seconds, _ = time.perf_counter() - began, said.seek(0)
        assert status == 0, said.read().decode()
    return seconds, usage.ru_maxrss / 1024


def add_exchangers(prefix, count):
    site = Site.objects.get_or_create(name="Bench", energy_price_per_mwh=30.0)[0]
    return [add_exchanger(site, f"{prefix}-{number}") for number in range(count)]


def hourly_readings(exchanger, hours, seed=0, days_back=0):
    """Noisy readings in SI units. Rf climbs for 400 days at a time, and is about half-way there at the end."""
    random = np.random.default_rng(seed)
    end = pd.Timestamp(timezone.now()).floor("D") - pd.Timedelta(days=days_back, hours=1)
    times = pd.date_range(end=end, periods=hours, freq="h", unit="us")
    rf = LIMIT * ((np.arange(-hours, 0) / 24 + 150 + seed % 100) % 400) / 400
    hot, cold = (flow * (1 + 0.05 * np.sin(np.arange(hours) / period)) for flow, period in ((20, 170), (25, 230)))
    ua = 100 / (1 / 500 + ((cold / 25) ** -0.8 - 1) / 2000 + ((hot / 20) ** -0.6 - 1) / 800 + rf)
    fall = 120 * effectiveness(design_of(exchanger).arrangement, hot * 2500 / (cold * 4000), ua / (hot * 2500))
    exact = {"hot_in": 423.15, "hot_out": 423.15 - fall, "cold_in": 303.15}
    exact["cold_out"] = 303.15 + fall * hot * 2500 / (cold * 4000)
    columns = {name: value + random.normal(0, 0.1, hours) for name, value in exact.items()}
    columns |= {"hot_flow": hot * random.normal(1, 0.01, hours), "cold_flow": cold * random.normal(1, 0.01, hours)}
    return pd.DataFrame(columns, index=times).round(2)


def append_rows(path, exchanger, readings):
    frame = readings.rename(columns=lambda name: f"{name} [{'kg/s' if name.endswith('flow') else 'K'}]")
    frame = frame.tz_localize(None).rename_axis("time").reset_index()
    frame.insert(0, "tag", exchanger.tag)
    frame.to_csv(path, mode="a", header=not path.exists(), index=False)
