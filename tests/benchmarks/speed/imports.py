"""The import command, against `pandas.read_csv` and a bare bulk insert of the same rows."""

import numpy as np
from django.conf import settings
from django.db import connection

from equipment.fouling.models import Assessment, Reading
from tests.benchmarks.speed.support import (
    add_exchangers,
    append_rows,
    command,
    hourly_readings,
    process,
    report,
    settle,
)

_TURNS = 5


def write_file(prefix, count, hours):
    path, exchangers = settings.DATA_DIR / f"{prefix}.csv", add_exchangers(prefix, max(int(count), 1))
    for seed, exchanger in enumerate(exchangers):
        append_rows(path, exchanger, hourly_readings(exchanger, hours, seed))
    return path, exchangers, len(exchangers) * hours


def _floor(path, keys):
    """A process of its own, as the command is."""
    settle()
    return process("tests.benchmarks.speed.bare_import", str(path), f"bare_{path.stem}_{keys}", keys)[0]


def _import(path, exchangers, rows):
    settle()
    figures = command("import", "readings", str(path))
    assert Reading.objects.filter(exchanger__in=exchangers).count() == rows
    assert not Assessment.objects.with_current_state().filter(exchanger__in=exchangers, shown_state="no_data").exists()
    return figures


def _against_the_floor(count, hours, turns):
    files = [write_file(f"S{hours}_{turn}", count, hours) for turn in range(turns)]
    kinds = {"both": "Bare", "one": "Bare, with no id"} if connection.vendor == "postgresql" else {"both": "Bare"}
    timings = [(*(_floor(file[0], keys) for keys in kinds), *_import(*file)) for file in files]
    *floors, seconds, megabytes = np.median(timings, axis=0)
    _, exchangers, rows = files[0]
    for name, floor in zip(kinds.values(), floors, strict=True):
        work = f"Import {rows:,} readings of {len(exchangers)} exchangers"
        report(work, f"{seconds:.1f} s, {megabytes:.0f} MB", f"{name}: {floor:.1f} s", seconds / floor)
    return seconds


def measure(scale):
    seconds = _against_the_floor(50 * scale, 20_000, _TURNS)
    *_, rows = larger = write_file("L", 500 * scale, 20_000)
    longer, megabytes = _import(*larger)
    report(f"Import {rows:,}", f"{longer:.0f} s, {megabytes:.0f} MB", "The row above", longer / seconds)
    # Each exchanger has a cost of its own, however few its readings.
    _against_the_floor(10 * scale, 100_000, 3)
    _against_the_floor(500 * scale, 2_000, 1)
