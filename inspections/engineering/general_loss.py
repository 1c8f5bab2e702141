"""Screening for general metal loss from point readings (API 579 Part 4, level 1)."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

LEAST_READINGS = 15
MOST_VARIATION = 0.10
_THINNEST = 2.5e-3


@dataclass(frozen=True)
class Screening:
    count: int
    mean: float
    least: float
    variation: float
    future_loss: float
    t_min: float
    local_limit: float

    @property
    def may_average(self) -> bool:
        return self.count >= LEAST_READINGS and self.variation <= MOST_VARIATION

    @property
    def passes(self) -> bool:
        return (
            self.may_average
            and self.mean - self.future_loss >= self.t_min
            and self.least - self.future_loss >= self.local_limit
        )


def screen(readings: Sequence[float], future_loss: float, t_min: float, nominal: float) -> Screening:
    """Not for nozzles, flanges or tubesheet junctions."""
    mean = statistics.fmean(readings)
    variation = statistics.stdev(readings) / mean if len(readings) > 1 else 0.0
    local_limit = max(0.5 * t_min, 0.2 * nominal, _THINNEST)
    return Screening(len(readings), mean, min(readings), variation, future_loss, t_min, local_limit)
