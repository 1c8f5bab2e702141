"""Cases in which the trend alone would say ok, and must not."""

from dataclasses import replace

import numpy as np
import pytest

from equipment.engineering.fouling.analysis import analyse
from equipment.engineering.fouling.design import History, Rules
from equipment.engineering.fouling.verdict import assess
from tests.equipment.engineering.fouling.support import (
    DESIGN,
    FIRST_DAY,
    NO_FILMS,
    day,
    frame_of,
    verdict_of,
    with_noise,
)
from tests.factories import LIMIT, exact_reading, ramp


def run(shares, **conditions):
    return [exact_reading(share * LIMIT, **conditions) for share in shares]


def verdict_on_days(rows, days, design=DESIGN):
    frame = frame_of(rows).assign(day=FIRST_DAY + np.array(days), seconds=86_400.0 * np.array(days))
    analysis = analyse(frame, design, Rules(), History())
    return assess(analysis.daily, design, analysis.calibration.baseline, Rules(), History(), day(days[-1]))


def weekly(rows, design=DESIGN):
    return verdict_on_days(rows, range(0, 7 * len(rows), 7), design)


@pytest.mark.parametrize("seed", range(4))
def test_two_weekly_readings_past_the_limit_are_believed(seed):
    assert weekly(with_noise(run([0.2] * 25 + [1.5] * 2), seed)).state == "due"


def test_one_weekly_reading_past_the_limit_asks_for_another():
    verdict = weekly(with_noise(run([0.2] * 25 + [2.0])))
    assert (verdict.state, "Take another reading" in verdict.reason) == ("no_data", True)


def test_one_daily_reading_past_the_limit_is_mentioned():
    assert "newest reading is at 200 %" in verdict_of(run([0.2] * 60 + [2.0])).reason


def test_a_steep_climb_in_weekly_data_is_followed():
    verdict = weekly(with_noise(run([0.1] * 25 + [0.25, 0.45, 0.7])))
    assert verdict.rf == pytest.approx(0.7 * LIMIT, abs=0.15 * LIMIT)


def test_a_reading_after_a_long_gap_does_not_make_the_old_level_fresh():
    verdict = verdict_on_days(run([0.1] * 60 + [0.9]), [*range(60), 300])
    assert (verdict.state, "long gap" in verdict.reason) == ("no_data", True)


@pytest.mark.parametrize("seed", range(6))
def test_a_short_noisy_history_close_to_the_limit_is_due_soon(seed):
    assert verdict_of(with_noise(run(ramp(0.9, 0.92, 6)), seed, share=0.005)).state == "due_soon"


def test_u_far_above_clean_is_a_wrong_datasheet_not_a_clean_exchanger():
    verdict = verdict_of(run([1.3] * 30), replace(DESIGN, area=10))
    assert (verdict.state, "Check the area" in verdict.reason) == ("no_data", True)


def test_a_historian_that_freezes_in_its_second_week_is_noticed():
    rows = with_noise(run([0.1] * 9))
    assert verdict_of(rows + rows[-1:] * 100).state == "no_data"


def test_an_assumed_flow_correction_cannot_hide_a_due_unit():
    verdict = weekly(run([1.1] * 27, cold_load=0.4), NO_FILMS)
    assert (verdict.state, "assumed film coefficients" in verdict.reason) == ("no_data", True)


def test_a_side_with_neither_a_meter_nor_a_cp_is_still_corrected_for_flow():
    rows = [row | {"cold_flow": np.nan} for row in run([0.6] * 100) + run([0.6] * 30, cold_load=1.6)]
    verdict = verdict_of(rows, replace(DESIGN, cold=replace(DESIGN.cold, cp=None)))
    assert (verdict.unlogged, verdict.rf) == ([], pytest.approx(0.6 * LIMIT))


def test_half_a_cleaning_is_found_in_weekly_data():
    verdict = weekly(run(ramp(0, 0.8, 17) + ramp(0.4, 0.9, 11)))
    assert [fall.day for fall in verdict.unlogged] == [day(116)]


def with_dp(drops):
    return [exact_reading(1e-5) | {"cold_dp": drop} for drop in drops]


def test_a_blockage_does_not_clear_because_its_gauge_stops():
    verdict = verdict_of(with_dp(ramp(40e3, 110e3, 60) + [np.nan] * 20))
    assert (verdict.state, verdict.last_known_state) == ("no_data", "due")


def test_a_gauge_that_reads_low_for_a_while_does_not_set_the_clean_pressure_drop():
    assert verdict_of(with_dp([50e3] * 30 + [5e3] * 6 + [50e3] * 30)).state == "ok"
    assert verdict_of(with_dp([0.0] * 10 + ramp(50e3, 250e3, 60))).state == "due"
