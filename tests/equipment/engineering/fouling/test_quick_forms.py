"""The array arithmetic that is written for speed, against `ht` and pandas."""

from dataclasses import replace

import ht
import numpy as np
import pandas as pd
import pytest

from equipment.engineering.curves import Curve
from equipment.engineering.effectiveness import Arrangement, Pattern
from equipment.engineering.fouling import analysis, sensors
from equipment.engineering.fouling.daily import roll_up
from equipment.engineering.fouling.design import History, Rules
from equipment.engineering.mean_temperature import log_mean
from tests.equipment.engineering.fouling.support import DESIGN, frame_of, result_of, results_of, with_noise
from tests.factories import exact_reading

MEAN_DIFFERENCES = {
    Arrangement(): ht.LMTD,
    Arrangement(Pattern.PARALLEL): lambda *ends: ht.LMTD(*ends, counterflow=False),
    Arrangement(Pattern.TEMA_E): lambda *ends: ht.LMTD(*ends) * ht.F_LMTD_Fakheri(*ends),
    Arrangement(Pattern.TEMA_E, in_series=2): lambda *ends: ht.LMTD(*ends) * ht.F_LMTD_Fakheri(*ends, shells=2),
}


@pytest.mark.parametrize("arrangement", MEAN_DIFFERENCES)
@pytest.mark.parametrize(("cold_out", "cold_flow"), [(328.0, 25.0), (353.0, 12.5), (328.0, np.nan)])
def test_uncertainty_follows_the_slopes_of_ua(arrangement, cold_out, cold_flow):
    def log_ua(ends):
        duty = np.nanmean([20 * 2500 * (ends[0] - ends[1]), cold_flow * 4000 * (ends[3] - ends[2])])
        return np.log(duty / MEAN_DIFFERENCES[arrangement](*ends))

    ends = np.array([423.0, 373.0, 303.0, cold_out])
    slopes = [(log_ua(ends + step) - log_ua(ends - step)) / 0.02 for step in 0.01 * np.eye(4)]
    expected = np.sqrt(0.2**2 * np.sum(np.square(slopes)) + 0.02**2 / (1 if np.isnan(cold_flow) else 2))
    row = dict(zip(("hot_in", "hot_out", "cold_in", "cold_out"), ends, strict=True))
    found = result_of(row | {"hot_flow": 20.0, "cold_flow": cold_flow}, replace(DESIGN, arrangement=arrangement))
    assert found["rf_uncertainty"] * found["u"] == pytest.approx(expected, rel=1e-4)


def test_uncertainty_allows_for_a_specific_heat_that_changes():
    def enthalpy(kelvin, slope):
        return 2000 * kelvin + slope * (kelvin - 300) ** 2 / 2

    def log_ua(ends):
        duty = 20 * (enthalpy(ends[0], 5) - enthalpy(ends[1], 5)) + 45 * (enthalpy(ends[3], 20) - enthalpy(ends[2], 20))
        return np.log(duty / ht.LMTD(*ends))

    ends = np.array([423.0, 373.0, 303.0, 327.0])
    slopes = [(log_ua(ends + step) - log_ua(ends - step)) / 0.02 for step in 0.01 * np.eye(4)]
    hot, cold = (Curve.through([(300, 2000), (500, 2000 + 200 * slope)]) for slope in (5, 20))
    design = replace(
        DESIGN, arrangement=Arrangement(), hot=replace(DESIGN.hot, cp=hot), cold=replace(DESIGN.cold, cp=cold)
    )
    row = dict(zip(("hot_in", "hot_out", "cold_in", "cold_out"), ends, strict=True))
    found = result_of(row | {"hot_flow": 20.0, "cold_flow": 45.0}, design)
    assert found["rf_uncertainty"] * found["u"] == pytest.approx(
        np.sqrt(0.04 * np.sum(np.square(slopes)) + 2e-4), rel=1e-4
    )


def test_spikes_are_those_that_rolling_medians_show():
    values = pd.Series(np.random.default_rng(1).standard_cauchy(500))
    values[[1, 498]] = 500
    earlier = values.shift(1).rolling(3, min_periods=1).median()
    later = values[::-1].shift(1).rolling(3, min_periods=1).median()[::-1]
    far = np.maximum(6 * values.diff().abs().rolling(41, center=True, min_periods=1).median(), 4)
    expected = (values - np.maximum(earlier, later) > far) | (np.minimum(earlier, later) - values > far)
    assert expected.sum() > 10
    assert sensors.spikes(values.to_numpy(), np.ones(500)).tolist() == expected.tolist()


def test_the_calibration_alone_gives_the_same_results_again():
    readings = frame_of(with_noise([exact_reading(1e-4)] * 100))
    readings.loc[27:34, "cold_in"], readings.loc[59, "hot_in"] = 303.0, np.nan
    readings.loc[60, ["hot_flow", "cold_flow"]] *= 0.3
    readings.loc[90] = readings.loc[90].to_dict() | exact_reading(2e-3)
    whole = analysis.analyse(readings, DESIGN, Rules(), History())
    assert whole.results["flags"][[27, 34, 90]].all()
    pd.testing.assert_frame_equal(analysis.evaluate(readings, DESIGN, Rules(), whole.calibration), whole.results)


def test_days_of_any_size_give_their_medians():
    results = results_of(with_noise([exact_reading(1e-4)] * 400))
    days = np.repeat([5, 2, 3, 9, 10], [1, 2, 3, 94, 300])
    results = results.assign(day=days, flags=np.where(np.arange(400) % 7 == 0, 4, 0))
    expected = results["rf"].where(results["flags"] == 0).groupby(days).median()
    pd.testing.assert_series_equal(
        roll_up({name: column.to_numpy() for name, column in results.items()})["rf"], expected
    )


@pytest.mark.parametrize("too_many", range(1, 14))
def test_frozen_readings_are_those_in_long_enough_groups_of_equal_values(too_many):
    values = pd.Series(np.repeat([1.0, 2.0, 1.0, 3.0, 2.0], [1, 7, 2, 11, 4]))
    sizes = values.groupby(values.ne(values.shift()).cumsum()).transform("size")
    found = sensors.frozen(values.to_numpy(), 86_400.0 * values.index.to_numpy(), too_many)
    assert found.tolist() == (sizes >= max(too_many, 2)).tolist()


@pytest.mark.parametrize("apart", [1e-14, 1e-11, 1e-8, 1e-5])
def test_the_log_mean_of_close_ends_loses_no_digits(apart):
    # The series of the mean of 40 and 40 + d is 40 + d/2 − d²/480 + …
    assert log_mean(40 + apart, 40)[0] == pytest.approx(40 + apart / 2 - apart**2 / 480, rel=1e-15, abs=0)
