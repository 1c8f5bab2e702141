"""Work out one exchanger's assessment, from as few of its readings as will do. Nothing here writes."""

import logging
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from cmms.phrases import phrase
from equipment.engineering.fouling.verdict import assess, without_readings
from equipment.fouling import costs, digests, inputs
from equipment.fouling.circumstances import Circumstances
from equipment.fouling.digests import Digest
from equipment.fouling.models import Assessment
from equipment.fouling.storage import assessment_from

logger = logging.getLogger(__name__)

FAILED = phrase("The assessment failed with an internal error, which is in the server's log.")


@dataclass(frozen=True)
class Working:
    assessment: Assessment
    digest: Digest | None  # None where it failed


def work_out(
    known: Circumstances,
    stored: Assessment | None = None,
    *,
    until: date | None = None,
    is_check: bool = False,
    at_hand: pd.DataFrame | None = None,
) -> Working:
    """A failure reads "no data". With all of the readings `at_hand`, indexed by time, it makes no query."""
    exchanger = known.exchanger
    try:
        digest = stored and _kept(known, stored, is_check)
        if digest and digest.covers(found := _judged(digest, known)):
            return Working(found, digest)
        if at_hand is None:
            before = {"time__lt": inputs.end_of_day(exchanger, until)} if until else {}
            readings = inputs.readings_columns(exchanger.readings.filter(**before), known.tubes)
        else:
            readings = inputs.as_if_read_back(at_hand, known.tubes)
        digest = digests.of_all(known, readings)
        return Working(_judged(digest, known), digest)
    except Exception:
        logger.exception("Could not assess %s (id %s)", exchanger, exchanger.pk)
        return Working(Assessment(exchanger=exchanger, analysed_version=1, as_of=known.day, reason=FAILED), None)


def _kept(known: Circumstances, stored: Assessment, is_check: bool) -> Digest | None:
    """By what the stored assessment has learned, where that still holds."""
    if is_check:
        return digests.as_calibrated(known, stored)
    return digests.of_newest(known, stored) if stored.is_stale else digests.of_stored(known.exchanger, stored)


def _judged(digest: Digest, known: Circumstances) -> Assessment:
    """`digest` and the history may reach beyond the day, and the assessment holds only until the first such thing."""
    exchanger, day, settings, past = known.exchanger, known.day, known.settings, known.past
    design, calibration = digest.design, digest.calibration
    days_past = digest.daily.index.searchsorted(day.toordinal(), side="right")
    later_days = map(date.fromordinal, digest.daily.index[days_past:][:1])
    ends = [each - timedelta(days=1) for each in (*known.history.cleanings[len(past.cleanings) :], *later_days)]
    if calibration.habits.reference_flow:
        verdict = assess(digest.daily.iloc[:days_past], design, calibration.baseline, settings.rules, past, day)
        assessment = assessment_from(exchanger, verdict, calibration, digest.gaps, day)
        assessment.details["learned"] = digest.learned
        by_cost = costs.add_cheapest_date(
            assessment, verdict, digest.point, design.arrangement, settings, known.terms, day
        )
        ends += [verdict.holds_until, by_cost]
    else:
        assessment = assessment_from(exchanger, without_readings(design, past), calibration, [], day)
    assessment.details["holds_until"] = min(ends, default=date.max).isoformat()
    return assessment
