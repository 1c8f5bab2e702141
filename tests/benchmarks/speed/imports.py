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

_HOURS = 20_000
_TURNS = 5


def write_file(prefix, rows):
    path, exchangers = settings.DATA_DIR / f"{prefix}.csv", add_exchangers(prefix, max(rows // _HOURS, 1))
    for seed, exchanger in enumerate(exchangers):
        append_rows(path, exchanger, hourly_readings(exchanger, _HOURS, seed))
    return path, exchangers


def _floor(path, keys):
    """A process of its own, as the command is."""
    settle()
    return process("tests.benchmarks.speed.bare_import", str(path), f"bare_{path.stem}_{keys}", keys)[0]


def _import(path, exchangers):
    settle()
    figures = command("import", "readings", str(path))
    assert Reading.objects.filter(exchanger__in=exchangers).count() == len(exchangers) * _HOURS
    assert not Assessment.objects.with_current_state().filter(exchanger__in=exchangers, shown_state="no_data").exists()
    return figures


def measure(scale):
    rows = int(1_000_000 * scale)
    files = [write_file(f"S{turn}", rows) for turn in range(_TURNS)]
    kinds = {"both": "Bare", "one": "Bare, with no id"} if connection.vendor == "postgresql" else {"both": "Bare"}
    turns = [(*(_floor(path, keys) for keys in kinds), *_import(path, exchangers)) for path, exchangers in files]
    *floors, seconds, megabytes = np.median(turns, axis=0)
    for name, floor in zip(kinds.values(), floors, strict=True):
        measured = f"{seconds:.1f} s, {megabytes:.0f} MB"
        report(f"Import {rows:,} readings", measured, f"{name}: {floor:.1f} s", seconds / floor)
    longer, megabytes = _import(*write_file("L", 10 * rows))
    report(f"Import {10 * rows:,}", f"{longer:.0f} s, {megabytes:.0f} MB", "The row above", longer / seconds)
