"""What an assessment takes from the readings: from all of them, from the newest alone, or from what is stored."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Any

import pandas as pd

from equipment.engineering.economics.duty import OperatingPoint
from equipment.engineering.fouling.analysis import (
    OPERATING_DAYS,
    Calibration,
    analyse,
    analyse_with,
    recent_operating_point,
)
from equipment.engineering.fouling.design import Design
from equipment.engineering.fouling.screening import Habits
from equipment.engineering.fouling.sensors import MIN_FROZEN_SECONDS, SCATTER_WINDOW
from equipment.fouling import costs, inputs
from equipment.fouling.circumstances import Circumstances
from equipment.fouling.design import design_of, gaps_in
from equipment.fouling.inputs import Arrays
from equipment.fouling.models import Assessment
from equipment.fouling.storage import calibration_of
from equipment.register.models import Exchanger

# What was learned from this many days hardly moves with a few more.
_SETTLED_DAYS = 180
# It is learned again once the new days are a week, or this share of the old: a cost that does not grow with history.
_RELEARN_DAYS, _RELEARN_SHARE = 7, 0.02
# The first days of a run can show that the baseline was dirty.
_YOUNG_RUN_DAYS = 21


@dataclass(frozen=True)
class Digest:
    calibration: Calibration
    design: Design
    gaps: list[str]
    point: OperatingPoint | None
    daily: pd.DataFrame
    learned: dict[str, Any] | None  # from which days and channels the calibration comes
    new_from: date | None  # the first of the daily values that have to be stored
    whole_from: date = date.min  # see `inputs.daily_frame`

    def covers(self, assessment: Assessment) -> bool:
        """False where the run turns out to have begun before the days that were loaded whole."""
        return (assessment.last_cleaning or date.min) >= self.whole_from


def of_all(known: Circumstances, readings: Arrays) -> Digest:
    exchanger = known.exchanger
    if not len(readings["day"]):
        return Digest(Calibration(Habits({}, {}), None), design_of(exchanger), [], None, pd.DataFrame(), None, date.min)
    measured, typical = inputs.channels_of(readings)
    design = design_of(exchanger, measured, typical)
    analysis = analyse(readings, design, known.settings.rules, known.past)
    learned = {"days": [int(readings["day"][end]) for end in (0, -1)], "measured": measured, "typical": typical}
    point = recent_operating_point(analysis)
    return Digest(analysis.calibration, design, gaps_in(design, measured), point, analysis.daily, learned, date.min)


def of_stored(exchanger: Exchanger, stored: Assessment, whole_from: date = date.min) -> Digest | None:
    if (calibration := calibration_of(stored)) is None:
        return None
    gaps, learned, point = stored.details["gaps"], stored.details.get("learned"), costs.operating_point_of(stored)
    daily = inputs.daily_frame(exchanger, date.max, whole_from)
    return Digest(calibration, design_of(exchanger), gaps, point, daily, learned, new_from=None, whole_from=whole_from)


def of_newest(known: Circumstances, stored: Assessment) -> Digest | None:
    """Where only the last days' readings have changed. None if the calibration has to be learned again."""
    learned, since, calibration = stored.details.get("learned"), stored.readings_changed_on, calibration_of(stored)
    if not (learned and since and calibration and calibration.baseline):
        return None
    first, last = learned["days"]
    is_young = stored.last_cleaning and (since - stored.last_cleaning).days <= _YOUNG_RUN_DAYS
    if last - first < _SETTLED_DAYS or since.toordinal() < last or is_young:
        return None
    exchanger = known.exchanger
    # New readings can show that those just before them were spikes, or frozen.
    touched = with_neighbours(exchanger, calibration, inputs.end_of_day(exchanger, since - timedelta(days=1)))
    new_from = min(touched.astimezone(exchanger.site.zone).date(), since - timedelta(days=OPERATING_DAYS))
    start = with_neighbours(exchanger, calibration, inputs.end_of_day(exchanger, new_from - timedelta(days=1)))
    readings = inputs.readings_columns(exchanger.readings.filter(time__gte=start), known.tubes)
    has_new_channel = not set(inputs.channels_of(readings)[0]) <= set(learned["measured"])
    if has_new_channel or readings["day"][-1] - last > max(_RELEARN_DAYS, _RELEARN_SHARE * (last - first)):
        return None
    return _redone(known, stored, readings, new_from)


def as_calibrated(known: Circumstances, stored: Assessment) -> Digest | None:
    """All of the readings by the stored calibration, if some are newer than it. This is what `of_newest` stands for."""
    if not (stored.details.get("learned") or {}).get("is_behind"):
        return None
    return _redone(known, stored, inputs.readings_columns(known.exchanger.readings.all(), known.tubes), date.min)


def _redone(known: Circumstances, stored: Assessment, readings: Arrays, start: date) -> Digest | None:
    kept = of_stored(known.exchanger, stored, min(stored.last_cleaning or date.min, start.replace(day=1)))
    if kept is None or kept.learned is None:
        return None
    design = design_of(known.exchanger, kept.learned["measured"], kept.learned["typical"])
    analysis = analyse_with(readings, design, known.settings.rules, kept.calibration)
    old, new = kept.daily, analysis.daily
    daily = pd.concat([old.loc[: start.toordinal() - 1], new.loc[start.toordinal() :]])
    point = recent_operating_point(analysis) or kept.point
    return replace(
        kept, design=design, point=point, daily=daily, learned=kept.learned | {"is_behind": True}, new_from=start
    )


def with_neighbours(exchanger: Exchanger, calibration: Calibration, edge: datetime, later: bool = False) -> datetime:
    """How far before `edge`, or after it, readings bear on the flags of those at it."""
    count = 2 * max([SCATTER_WINDOW, *(too_many or 0 for too_many in calibration.habits.frozen_after.values())])
    margin, times = timedelta(seconds=MIN_FROZEN_SECONDS), exchanger.readings.values_list("time", flat=True)
    if later:
        return max([edge + margin, *times.filter(time__gte=edge + margin).order_by("time")[:count]])
    return min([edge - margin, *times.filter(time__lte=edge - margin).order_by("-time")[:count]])
