from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from equipment.engineering.fouling.design import History, Rules
from equipment.engineering.fouling.trend import follow
from tests.equipment.engineering.fouling.support import DESIGN, FIRST_DAY, NO_FILMS, day, verdict_of, with_noise
from tests.factories import LIMIT, exact_reading, ramp

IDLE = {"hot_in": 420, "hot_out": 295, "cold_in": 294, "cold_out": 295, "hot_flow": 0.0, "cold_flow": 0.0}


def run(shares, **conditions):
    return [exact_reading(share * LIMIT, **conditions) for share in shares]


@pytest.mark.parametrize(
    ("law", "grown", "reaches_on"),
    [
        ("linear", lambda t: t / 300, 300),
        ("falling", lambda t: (t / 300) ** 0.5, 300),
        ("accelerating", lambda t: (t / 300) ** 1.8, 300),
        ("asymptotic", lambda t: 1.2 * (1 - np.exp(-t / 167.4)), 300),
    ],
)
def test_each_growth_law_is_forecast_to_its_own_date(law, grown, reaches_on):
    trend = verdict_of(with_noise(run(grown(np.arange(1, 801) / 4)), share=0.005), per_day=4).governing
    assert trend.law == law
    assert abs((trend.due_date - day(reaches_on)).days) <= 20
    assert trend.due_earliest <= day(reaches_on) <= trend.due_latest


def test_fouling_that_levels_off_below_the_limit_has_no_date():
    verdict = verdict_of(with_noise(run(0.8 * (1 - np.exp(-np.arange(400) / 70)))))
    assert (verdict.state, verdict.governing.due_date) == ("ok", None)
    assert "levelling off" in verdict.reason


@pytest.mark.parametrize(
    ("shares", "state"),
    [
        (ramp(0, 0.5, 101), "ok"),
        (ramp(0, 0.55, 101), "due_soon"),
        (ramp(0, 1, 101), "due"),
        ([0.3] * 30, "ok"),
        ([1.4] * 5, "due"),
    ],
)
def test_states(shares, state):
    assert verdict_of(run(shares)).state == state


def test_a_due_unit_gives_the_day_it_reached_the_limit():
    assert verdict_of(run(np.arange(121) / 100)).governing.due_date == day(100)


def test_a_sudden_rise_past_the_limit_is_due_within_three_days():
    assert verdict_of(with_noise(run([0.3] * 100 + [1.3] * 3))).state == "due"


def test_one_wild_day_changes_nothing():
    verdict = verdict_of(with_noise(run([0.3] * 100 + [1.6])))
    assert (verdict.state, verdict.rf) == ("ok", pytest.approx(0.3 * LIMIT, rel=0.2))


def test_readings_that_stop_give_no_data_with_the_last_known_state():
    rows = run(ramp(0, 0.3, 100))
    assert verdict_of(rows, days_later=14).state == "ok"
    verdict = verdict_of(rows, days_later=200)
    assert (verdict.state, verdict.last_known_state, verdict.governing) == ("no_data", "ok", None)
    assert verdict_of(rows, days_later=15).reason.startswith("No good reading for 15 days")


def test_a_failed_meter_gives_no_data_and_names_the_cause():
    rows = run(ramp(0, 0.3, 100))
    verdict = verdict_of(rows[:80] + [row | {"hot_flow": 12} for row in rows[80:]])
    assert verdict.state == "no_data"
    assert "Heat imbalance" in verdict.reason


def test_too_few_days_or_no_area_is_never_ok():
    assert "Only 4 days" in verdict_of(run([0.1] * 4)).reason
    verdict = verdict_of(run([0.1] * 40), replace(DESIGN, area=None))
    assert verdict.state == "no_data"
    assert "area" in verdict.reason


@pytest.mark.parametrize("seed", range(2))
def test_the_state_does_not_flap(seed):
    days = FIRST_DAY + np.arange(330.0)
    shares = np.arange(330) / 300 + np.random.default_rng(seed).normal(0, 0.015, 330)
    states = [
        follow(days[:n], shares[:n], 0.01, int(days[n - 1]), Rules()).state
        for n in [*range(180, 235, 2), *range(285, 330, 2)]
    ]
    assert [state for state, _ in groupby(states)] == ["ok", "due_soon", "due"]


@given(st.lists(st.floats(-0.5, 3), min_size=5, max_size=40), st.integers(1, 9))
def test_any_series_gets_an_answer_with_its_dates_in_order(shares, spacing):
    days = FIRST_DAY + spacing * np.arange(float(len(shares)))
    trend = follow(days, np.array(shares), 0.01, int(days[-1]), Rules())
    dates = [each for each in (trend.due_earliest, trend.due_date, trend.due_latest) if each]
    assert dates == sorted(dates)
    assert trend.state == "due" or min(shares[-5:]) < 1


class TestRuns:
    CLEANED = ramp(0.5, 1.1, 60) + ramp(0, 0.1, 40)

    def test_an_unlogged_cleaning_is_found_and_starts_a_run(self):
        verdict = verdict_of(with_noise(run(self.CLEANED)))
        assert [fall.day for fall in verdict.unlogged] == [day(60)]
        assert (verdict.state, verdict.last_cleaning) == ("ok", day(60))

    @pytest.mark.parametrize("logged_on", [56, 60, 64])
    def test_a_cleaning_logged_a_few_days_out_is_the_same_one(self, logged_on):
        verdict = verdict_of(with_noise(run(self.CLEANED)), history=History(cleanings=(day(logged_on),)))
        assert (verdict.unlogged, verdict.last_cleaning, verdict.state) == ([], day(logged_on), "ok")
        assert verdict.recoveries[0].share == pytest.approx(1, abs=0.12)

    def test_a_cleaning_in_a_long_stop_is_matched_wherever_in_it_it_was_logged(self):
        rows = run(ramp(0.5, 1, 40)) + [IDLE] * 40 + run(ramp(0, 0.1, 20))
        assert verdict_of(rows, history=History(cleanings=(day(42),))).unlogged == []
        assert [fall.day for fall in verdict_of(rows).unlogged] == [day(60)]

    def test_every_cleaning_of_a_fast_fouler_is_found(self):
        verdict = verdict_of(with_noise(run(ramp(0, 1, 20) * 5)))
        assert [fall.day for fall in verdict.unlogged] == [day(20), day(40), day(60), day(80)]

    @pytest.mark.parametrize(
        "rows",
        [
            pytest.param(run(ramp(0.3, 0.6, 50)) + [IDLE] * 20 + run(ramp(0.6, 0.8, 30)), id="a shutdown"),
            pytest.param(run([0.7] * 40 + [0.1] * 8 + [0.7] * 40), id="a dip"),
            pytest.param(run([0.3] * 40 + [0.9] * 8 + [0.3] * 40), id="a bump"),
            pytest.param(run(ramp(0.9, 0.3, 90)), id="a slow decline"),
            pytest.param(run([0.4] * 25, hot_load=0.45) + run([0.4] * 25), id="the end of a turndown"),
        ],
    )
    def test_other_falls_are_not_cleanings(self, rows):
        assert verdict_of(with_noise(rows), NO_FILMS).unlogged == []

    def test_a_dismissed_fall_neither_starts_a_run_nor_bends_the_trend(self):
        shares = np.arange(160) / 200 - 0.3 * (np.arange(160) >= 140)
        verdict = verdict_of(run(shares), history=History(dismissed_falls=(day(140),)))
        assert (verdict.unlogged, verdict.last_cleaning) == ([], None)
        # From 0.495 at 0.005 a day.
        assert abs((verdict.governing.due_date - day(159 + 101)).days) <= 20

    def test_after_a_logged_cleaning_the_old_readings_no_longer_count(self):
        verdict = verdict_of(run(ramp(0.5, 1.2, 60)), history=History(cleanings=(day(59),)))
        assert (verdict.state, verdict.reason) == ("no_data", f"No readings since the cleaning on {day(59)}.")

    def test_recovery_compares_u_on_either_side(self):
        rows = run([1.0] * 30 + [0.25] * 10)
        (recovery,) = verdict_of(rows, history=History(cleanings=(day(30),))).recoveries
        assert (recovery.u_before, recovery.u_after) == pytest.approx((400, 1 / 0.002125))
        assert recovery.share == pytest.approx((1 / 0.002125 - 400) / 100)


class TestPressureDrop:
    WITH_LIMITS = replace(DESIGN, cold=replace(DESIGN.cold, dp_clean=40e3, dp_allowed=70e3))

    @staticmethod
    def rows(at_design_flow, load):
        return [exact_reading(1e-5, cold_load=load) | {"cold_dp": dp * load**1.8} for dp in at_design_flow]

    def test_it_is_a_reason_to_clean_even_where_turndown_hides_it(self):
        verdict = verdict_of(self.rows(ramp(40e3, 77e3, 60), load=0.6), self.WITH_LIMITS)
        assert (verdict.state, verdict.driver) == ("due", "cold_dp")
        assert verdict.pressure_drops["cold"].value == pytest.approx(77e3)

    def test_a_high_flow_alone_is_not(self):
        assert verdict_of(self.rows([40e3] * 60, load=1.5), self.WITH_LIMITS).state == "ok"

    def test_without_a_datasheet_value_the_limit_is_twice_what_it_began_with(self):
        drop = verdict_of(self.rows([30e3] * 10 + ramp(30e3, 45e3, 50), load=1)).pressure_drops["cold"]
        assert (drop.clean, drop.limit.value) == pytest.approx((30e3, 60e3))

    def test_it_can_make_a_unit_due_but_never_ok_without_temperatures(self):
        def without_temperatures(drops):
            return verdict_of([{"cold_flow": 25, "cold_dp": dp} for dp in drops], self.WITH_LIMITS).state

        assert without_temperatures([80e3] * 20) == "due"
        assert without_temperatures([40e3] * 20) == "no_data"
