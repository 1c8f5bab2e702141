from dataclasses import replace

import numpy as np
import pytest

from equipment.engineering.fouling.analysis import analyse
from equipment.engineering.fouling.design import History, Rules
from tests.equipment.engineering.fouling.support import DESIGN, frame_of, result_of, results_of, with_noise
from tests.factories import exact_reading

GOOD = exact_reading(2e-4)


@pytest.mark.parametrize(
    ("change", "flag"),
    [
        ({"hot_flow": 3.9}, "out_of_service"),
        ({"cold_flow": 0, "cold_out": 420}, "out_of_service"),
        ({"hot_flow": -0.1}, "out_of_service"),
        ({"hot_flow": np.nan, "cold_flow": np.nan}, "missing"),
        ({"hot_out": np.nan, "cold_out": np.nan}, "missing"),
        ({"hot_out": np.nan, "hot_flow": np.nan}, "missing"),
        ({"hot_out": 430}, "impossible"),
        ({"cold_out": 290}, "impossible"),
        ({"hot_out": 295, "cold_flow": np.nan}, "impossible"),
        ({"hot_in": 1e30}, "impossible"),
        ({"cold_in": -9999}, "impossible"),
        ({"hot_flow": 17}, "imbalance"),
        ({"hot_out": 422.4, "cold_out": 303.5}, "small_dt"),
        ({"hot_out": 423.15, "cold_out": 303.15}, "small_dt"),
    ],
)
def test_a_bad_reading_is_flagged(change, flag):
    assert result_of(GOOD | change)["flags"] == [flag]


def test_there_is_no_u_where_f_is_undefined():
    result = result_of({"hot_in": 400, "hot_out": 310, "cold_in": 300, "cold_out": 390, "hot_flow": 20})
    assert result["flags"] == ["impossible"]
    assert np.isnan(result["u"])


def test_the_balance_tolerance_is_a_setting():
    assert result_of(GOOD | {"hot_flow": 17}, rules=Rules(balance_tolerance=0.2))["flags"] == []


def test_a_side_that_barely_warms_does_not_spoil_the_other():
    reading = {"hot_in": 400, "hot_out": 360, "hot_flow": 20, "cold_in": 300, "cold_out": 300.7, "cold_flow": 1000}
    result = result_of(reading)
    assert (result["duty"], result["flags"]) == (pytest.approx(2e6), [])
    assert result_of(reading | {"cold_flow": 30})["flags"] == ["imbalance"]


def test_without_a_design_flow_a_spare_that_mostly_idles_is_judged_by_its_running_flow():
    design = replace(DESIGN, hot=replace(DESIGN.hot, design_flow=None), cold=replace(DESIGN.cold, design_flow=None))
    trickle = exact_reading(0, hot_load=0.03, cold_load=0.05)
    assert results_of([trickle] * 40 + [GOOD] * 10, design)["flags"].tolist() == [["out_of_service"]] * 40 + [[]] * 10


@pytest.mark.parametrize("stuck", [["cold_out"], list(GOOD)])
def test_a_sensor_that_stops_moving_is_frozen(stuck):
    rows = with_noise([GOOD] * 120)
    rows[80:] = [row | {name: rows[80][name] for name in stuck} for row in rows[80:]]
    flags = results_of(rows, per_day=4)["flags"]
    assert [index for index, found in enumerate(flags) if "frozen" in found] == list(range(80, 120))


def test_a_thermometer_is_frozen_although_its_last_digit_flickers():
    rows = with_noise([GOOD] * 120)
    rows[30:] = [rows[30] | {"cold_out": rows[30]["cold_out"] + 0.001 * (index % 2)} for index in range(90)]
    rows = [{name: value + 0.001 * (index % 3) for name, value in row.items()} for index, row in enumerate(rows)]
    flags = results_of(rows, per_day=1)["flags"]
    assert [index for index, found in enumerate(flags) if "frozen" in found] == list(range(30, 120))


def test_equal_daily_readings_are_frozen_before_they_are_enough_to_judge_a_run():
    rows = with_noise([GOOD] * 60)
    rows[-Rules.min_good_days :] = [rows[-1]] * Rules.min_good_days
    assert all("frozen" in found for found in results_of(rows, per_day=1)["flags"][-Rules.min_good_days :])


def test_a_set_point_or_a_coarse_gauge_is_not_frozen():
    rows = [row | {"hot_flow": 20, "cold_in": round(row["cold_in"])} for row in with_noise([GOOD] * 200)]
    assert not results_of(rows, per_day=4)["flags"].any()


def test_a_spike_is_flagged_but_a_step_and_the_newest_reading_are_kept():
    levels = [2e-4] * 60
    levels[20], levels[35:], levels[-1] = 9e-4, [8e-4] * 25, 20e-4
    flags = results_of(with_noise(map(exact_reading, levels)))["flags"]
    assert {index: found for index, found in enumerate(flags) if found} == {20: ["spike"]}


def test_daily_values_leave_flagged_readings_out_and_count_them():
    low_f = {"hot_in": 400, "hot_out": 345, "cold_in": 300, "cold_out": 355, "hot_flow": 20}
    rows = [GOOD, GOOD | {"hot_flow": 0}, GOOD | {"hot_flow": 12}, low_f | {"hot_flow": np.nan}, low_f]
    daily = analyse(frame_of(rows, per_day=4), DESIGN, Rules(), History()).daily
    first, second = daily.to_dict("records")
    assert first["rf"] == pytest.approx(2e-4)
    assert (first["good"], first["out_of_service"], first["imbalance"], first["missing"], first["low_f"]) == (
        1,
        1,
        1,
        1,
        0,
    )
    assert (second["good"], second["low_f"]) == (1, 1)
