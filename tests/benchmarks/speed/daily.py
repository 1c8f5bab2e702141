"""What happens every day: a day's readings come in, and the scheduler makes its first pass."""

from datetime import timedelta
from statistics import median
from unittest.mock import patch

import time_machine
from django.conf import settings
from django.utils import timezone

from equipment.fouling.readings import store_readings
from scheduling.scheduler.passes import run_pass
from tests.benchmarks.speed.support import add_exchangers, append_rows, command, hourly_readings, report, timed
from tests.factories import system
from tests.scheduling.support import add_plan

_DAYS = 5


def _store(exchanger, readings):
    store_readings(exchanger, readings, source="the benchmark", by=system())


def _storing(exchanger, day):
    return timed(lambda: _store(exchanger, day))


def _importing(exchanger, day):
    append_rows(path := settings.DATA_DIR / f"{exchanger.tag} {day.index[0]:%j}.csv", exchanger, day)
    return command("import", "readings", str(path))[0]


def _adding_a_day(years, way):
    """The seconds that each of several days takes."""
    (exchanger,) = add_exchangers(f"Y{years}{way.__name__}", 1)
    readings = hourly_readings(exchanger, years * 8760)
    _store(exchanger, readings[: -24 * _DAYS])
    days = [readings[start : start + 24] for start in range(len(readings) - 24 * _DAYS, len(readings), 24)]
    return (way(exchanger, day) for day in days)


def measure(scale):
    for work, way in (("Import a day's file after ten years", _importing), ("Its storing and assessing", _storing)):
        # By turns, so that a change in the machine's load falls on both.
        turns = list(zip(_adding_a_day(1, way), _adding_a_day(10, way), strict=True))
        one, ten = map(median, zip(*turns, strict=True))
        report(work, f"{ten * 1e3:.0f} ms", f"After one year: {one * 1e3:.0f} ms", ten / one)
    tomorrows = {}
    for seed, exchanger in enumerate(add_exchangers("N", max(int(100 * scale), 10))):
        _store(exchanger, hourly_readings(exchanger, 2 * 8760, seed)[::6])
        add_plan(exchanger, first_due=exchanger.site.today() + timedelta(days=seed % 30))
        # One more seed is the same run, a day older.
        tomorrows[exchanger] = hourly_readings(exchanger, 24, seed + 1 if seed % 100 < 99 else seed, days_back=-1)[::6]
    count = run_pass().assessed

    def each(work):
        return f"{timed(work) / count * 1e3:.1f} ms an exchanger"

    with time_machine.travel(timezone.now() + timedelta(days=1)):
        report("The night's first pass", each(run_pass))
        report("A later pass", each(run_pass))
    with time_machine.travel(timezone.now() + timedelta(days=2)):
        # Storing assesses at once. Here that is held back, so that all of it falls to the pass.
        with patch("equipment.fouling.assessments.refresh"):
            for exchanger, readings in tomorrows.items():
                _store(exchanger, readings)
        report("A first pass that assesses a day of new readings for each", each(run_pass))
