"""Duty, F, U, Rf and flags for each reading, against a loop over `ht`."""

import ht
import numpy as np

from equipment.engineering.fouling.analysis import analyse, analyse_with
from equipment.engineering.fouling.design import History, Rules
from equipment.engineering.fouling.screening import CHANNELS
from equipment.fouling.design import design_of
from tests.benchmarks.speed.support import add_exchangers, hourly_readings, report, timed, typical

_HOURS = 5 * 8760


def measure(scale):
    (exchanger,) = add_exchangers("A", 1)
    design, readings = design_of(exchanger), hourly_readings(exchanger, _HOURS).reindex(columns=list(CHANNELS))
    seconds = readings.index.astype("int64") / 1e6
    readings = readings.assign(seconds=seconds, day=(seconds // 86400).astype(int) + 719_163, open_share=1.0)
    rows = readings[["hot_in", "hot_out", "cold_in", "cold_out"]].to_numpy().tolist()
    # As the tracker reads them from the database.
    readings = {name: column.to_numpy(copy=True) for name, column in readings.assign(bad_value=False).items()}
    calibration = analyse(readings, design, Rules(), History()).calibration

    def up_to(stage):
        return typical(lambda: getattr(analyse_with(readings, design, Rules(), calibration), stage), 7)

    def turn():
        return (
            up_to("fouling"),
            up_to("results"),
            timed(lambda: [(ht.LMTD(*row), ht.F_LMTD_Fakheri(*row)) for row in rows]),
        )

    *ours, loop = np.median([turn() for _ in range(31)], axis=0) / _HOURS
    for work, each in zip(("Duty, F, U, Rf and flags", "The same, with lost duty"), ours, strict=True):
        report(work, f"{each * 1e6:.3f} µs a row", f"`ht` loop: {loop * 1e6:.2f} µs", each / loop)
