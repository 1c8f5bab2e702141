from dataclasses import replace

import ht
import numpy as np
import pytest

from equipment.engineering import named_fluids
from equipment.engineering.curves import Curve
from equipment.engineering.effectiveness import Arrangement, Pattern
from equipment.engineering.fouling.balance import close_balance
from equipment.engineering.fouling.design import Design, Rules, Stream
from equipment.engineering.fouling.limits import cost_per_day
from tests.equipment.engineering.fouling.support import DESIGN, frame_of, result_of, results_of, with_noise
from tests.factories import exact_reading

C = 273.15
BENCH = Design(Stream(cp=Curve.constant(4184)), Stream(cp=Curve.constant(4179)), area=0.20735)
BENCH_READING = {"hot_in": 66 + C, "hot_out": 55 + C, "hot_flow": 0.1, "cold_in": 29 + C, "cold_flow": 0.5}


def water_changing_phase():
    saturation = named_fluids.saturation("water")
    return Stream(changes_phase=True, saturation=saturation, latent_heat=saturation.latent_heat)


@pytest.mark.parametrize(
    ("pattern", "lmtd", "u"), [(Pattern.COUNTERFLOW, 30.185, 735.4), (Pattern.PARALLEL, 29.915, 742.0)]
)
def test_worked_case_with_a_missing_outlet(pattern, lmtd, u):
    result = result_of(BENCH_READING, replace(BENCH, arrangement=Arrangement(pattern)))
    assert result["duty"] == pytest.approx(4602.4, abs=0.05)
    assert result["lmtd"] == pytest.approx(lmtd, abs=5e-4)
    assert result["u"] == pytest.approx(u, abs=0.1)
    assert result["flags"] == []


def test_worked_case_gives_the_outlet_and_the_effectiveness():
    channels = {name: values.to_numpy(float) for name, values in frame_of([BENCH_READING]).items()}
    balance = close_balance(channels, BENCH, Rules())
    assert balance.cold.outlet[0] - C == pytest.approx(31.203, abs=5e-4)
    assert balance.duty[0] / (0.1 * 4184 * (66 - 29)) == pytest.approx(0.2973, abs=5e-5)


def test_worked_case_against_a_boiling_side_takes_its_outlet_and_needs_no_f():
    design = replace(DESIGN, cold=Stream(changes_phase=True))
    result = result_of(
        {"hot_in": 38 + C, "hot_out": 30 + C, "hot_flow": 20, "cold_in": 12 + C, "cold_out": 25 + C}, design
    )
    assert result["lmtd"] == pytest.approx(8.3725, abs=5e-5)
    assert (result["f"], result["duty"]) == (1, pytest.approx(20 * 2500 * 8))


def test_worked_case_with_both_sides_changing_phase():
    design = Design(Stream(changes_phase=True), water_changing_phase(), area=9.895)
    # Water boils at 98.47 °C under 96 kPa.
    result = result_of({"hot_in": 98.47 + 2 + C, "cold_pressure": 96e3, "cold_flow": 26 / 3600}, design)
    assert result["duty"] == pytest.approx(16_330, abs=10)
    assert result["u"] == pytest.approx(825, rel=3e-3)
    assert result["flags"] == []


def test_worked_case_of_rf():
    design = Design(Stream(changes_phase=True), Stream(changes_phase=True, latent_heat=Curve.constant(1e6)), area=1)
    reading = {"hot_in": 400, "cold_out": 380, "cold_flow": 733.71 * 20 / 1e6}
    assert result_of(reading, replace(design, u_clean=989.18))["rf"] == pytest.approx(0.000352, abs=1e-8)


def test_saturation_at_the_measured_pressure_comes_before_a_superheated_inlet():
    design = replace(DESIGN, hot=water_changing_phase())
    reading = {"hot_in": 220 + C, "hot_out": 90 + C, "cold_in": 30 + C, "cold_out": 80 + C, "cold_flow": 25}
    assert result_of(reading | {"hot_pressure": 1e6}, design)["lmtd"] == pytest.approx(
        ht.LMTD(179.88, 179.88, 30, 80), abs=0.02
    )
    assert result_of(reading, design)["lmtd"] == pytest.approx(ht.LMTD(220, 220, 30, 80))


def test_steam_flow_gives_the_duty_only_where_the_other_side_is_unmetered():
    design = replace(DESIGN, hot=Stream(changes_phase=True, latent_heat=Curve.constant(2e6)))
    reading = {"hot_in": 450, "hot_flow": 2.0, "cold_in": 300, "cold_out": 350}
    assert result_of(reading, design)["duty"] == pytest.approx(4e6)
    assert result_of(reading | {"cold_flow": 25}, design)["duty"] == pytest.approx(25 * 4000 * 50)


def test_sides_that_agree_give_their_mean():
    reading = {"hot_in": 420, "hot_out": 380, "hot_flow": 20, "cold_in": 300, "cold_out": 321, "cold_flow": 25}
    result = result_of(reading)
    assert result["duty"] == pytest.approx((2.0e6 + 2.1e6) / 2)
    assert result["mismatch"] == pytest.approx(-0.1 / 2.05)


@pytest.mark.parametrize("gone", ["hot_in", "hot_out", "cold_in", "cold_out", "hot_flow", "cold_flow"])
def test_any_one_missing_value_is_closed_from_the_other_side(gone):
    reading = exact_reading(rf=3e-4, hot_load=0.7, cold_load=0.5)
    del reading[gone]
    result = result_of(reading)
    assert (result["rf"], result["flags"]) == (pytest.approx(3e-4), [])


def test_a_missing_outlet_is_found_with_cp_against_temperature():
    design = replace(DESIGN, hot=replace(DESIGN.hot, cp=Curve.through([(300, 2000), (500, 3000)])))
    # From 450 K to 400 K the mean cp is 2,625, so 20 kg/s gives 2.625 MW.
    reading = {"hot_in": 450, "hot_flow": 20, "cold_in": 300, "cold_out": 326.25, "cold_flow": 25}
    assert result_of(reading, design)["lmtd"] == pytest.approx(ht.LMTD(450, 400, 300, 326.25), abs=0.01)


def test_a_volume_flow_needs_a_density():
    reading = exact_reading(2e-4) | {"hot_flow": np.nan, "cold_flow": np.nan, "hot_volume_flow": 20 / 800}
    assert result_of(reading)["flags"] == ["missing"]
    with_density = replace(DESIGN, hot=replace(DESIGN.hot, density=Curve.constant(800)))
    assert result_of(reading, with_density)["rf"] == pytest.approx(2e-4)


@pytest.mark.parametrize(("hot", "cold"), [(0.4, 0.4), (1.3, 0.5), (0.5, 1.2)])
def test_turndown_is_not_fouling(hot, cold):
    result = result_of(exact_reading(0, hot, cold))
    assert result["rf"] == pytest.approx(0, abs=1e-12)
    assert result["lost_duty"] == pytest.approx(0, abs=1e-3)


def test_plugging_is_not_fouling():
    assert result_of(exact_reading(1e-4, open_share=0.85) | {"open_share": 0.85})["rf"] == pytest.approx(1e-4)


def test_lost_duty_is_that_of_a_clean_exchanger_at_the_same_inlets_less_the_actual():
    clean, dirty = (20 * 0.8 * 2500 * (423.15 - exact_reading(rf, 0.8)["hot_out"]) for rf in (0, 5e-4))
    assert result_of(exact_reading(5e-4, 0.8))["lost_duty"] == pytest.approx(clean - dirty)
    assert cost_per_day(1e6, rate_per_mwh=10, heater_efficiency=0.8) == pytest.approx(300)


def test_lost_duty_against_condensing_steam():
    design = replace(DESIGN, hot=Stream(changes_phase=True))
    actual, clean = (1e5 * 100 * (1 - np.exp(-u * 100 / 1e5)) for u in (400, 500))
    reading = {"hot_in": 400, "cold_in": 300, "cold_out": 300 + actual / 1e5, "cold_flow": 25}
    assert result_of(reading, design)["lost_duty"] == pytest.approx(clean - actual)


def test_the_stated_uncertainty_matches_the_scatter_that_such_sensors_give():
    rows = with_noise([exact_reading(3e-4)] * 2000, kelvin=0.5, share=0.01)
    results = results_of(rows, rules=Rules(temperature_uncertainty=0.5, flow_uncertainty=0.01))
    assert results["rf_uncertainty"].median() == pytest.approx((1 / results["u"]).std(), rel=0.1)
