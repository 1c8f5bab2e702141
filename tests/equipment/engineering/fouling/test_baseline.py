from dataclasses import replace

import numpy as np
import pytest

from equipment.engineering.fouling.analysis import analyse
from equipment.engineering.fouling.design import Design, History, Rules
from equipment.engineering.fouling.limits import rf_limit
from tests.equipment.engineering.fouling.support import DESIGN, NO_FILMS, day, frame_of, verdict_of, with_noise
from tests.factories import LIMIT, exact_reading, ramp


def baseline_of(rows, design, history=None, per_day=1):
    return analyse(frame_of(rows, per_day), design, Rules(), history or History()).calibration.baseline


def test_a_marked_period_comes_first_then_the_datasheet_then_the_first_days():
    rows = [exact_reading(2e-4)] * 10 + [exact_reading(2.5e-4)] * 10
    marked = baseline_of(rows, DESIGN, History(clean_period=(day(12), day(15))))
    assert (marked.source, marked.u_clean) == ("clean_period", pytest.approx(1 / 0.00225))
    assert (baseline_of(rows, DESIGN).source, baseline_of(rows, DESIGN).u_clean) == ("datasheet", 500)
    learned = baseline_of(rows, replace(DESIGN, u_clean=None))
    assert (learned.source, learned.u_clean, learned.period) == (
        "first_days",
        pytest.approx(1 / 0.0022),
        (day(0), day(4)),
    )


def test_a_baseline_learned_at_part_load_is_stated_at_design_flow():
    assert baseline_of([exact_reading(0, 0.6, 0.7)] * 5, replace(DESIGN, u_clean=None)).u_clean == pytest.approx(500)


def test_data_that_starts_dirty_takes_its_baseline_from_after_a_cleaning():
    rows = [exact_reading(share * LIMIT) for share in ramp(0.7, 1.0, 30) + [0] * 6 + ramp(0, 1.1, 60)]
    design = replace(DESIGN, u_clean=None)
    assert baseline_of(rows, design).source == "after_cleaning"
    assert verdict_of(rows, design).state == "due"


def test_a_wilson_plot_finds_both_film_coefficients():
    rows = [exact_reading(0, hot, cold) for hot in (0.4, 0.7, 1, 1.3) for cold in (0.4, 0.8, 1.3)]
    baseline = baseline_of(rows, replace(NO_FILMS, u_clean=None), per_day=12)
    assert baseline.films == "wilson"
    assert baseline.u_clean == pytest.approx(500, rel=1e-3)
    assert baseline.film_resistance == pytest.approx({"hot": 1 / 800, "cold": 1 / 2000}, rel=2e-3)


def test_steady_flows_give_an_even_split():
    baseline = baseline_of(with_noise([exact_reading(0)] * 20), NO_FILMS, per_day=4)
    assert (baseline.films, baseline.film_resistance) == ("even_split", {"hot": 0.001, "cold": 0.001})


def swinging_flows(days):
    return [(1 + 0.2 * np.sin(n / 2.1) * (n > 5), 1 + 0.2 * np.cos(n / 3.3) * (n > 5)) for n in range(days)]


def test_a_poor_flow_correction_is_tuned_on_the_exchangers_own_history():
    loads = swinging_flows(200) + [(0.45, 1.0)] * 30
    rows = with_noise([exact_reading(LIMIT * n / 400, *load) for n, load in enumerate(loads)], share=0.005)
    assert baseline_of(rows, NO_FILMS).tuned
    # Untuned, the even split would overstate Rf by 31 % of the limit at this turndown.
    assert verdict_of(rows, NO_FILMS).rf == pytest.approx(LIMIT * 229 / 400, abs=0.05 * LIMIT)


def test_a_sound_flow_correction_is_left_alone():
    rows = with_noise(
        [exact_reading(LIMIT * n / 400, *load) for n, load in enumerate(swinging_flows(200))], share=0.005
    )
    assert not baseline_of(rows, DESIGN).tuned


@pytest.mark.parametrize(
    ("given", "limit", "source"),
    [
        ({"rf_limit": 1e-4, "u_service": 400, "fouling_allowance": 3e-4}, 1e-4, "entered"),
        ({"u_service": 400, "fouling_allowance": 3e-4}, 1 / 400 - 1 / 500, "service_u"),
        ({"u_service": 600, "fouling_allowance": 3e-4}, 3e-4, "allowances"),
        ({}, 1 / 375 - 1 / 500, "share_of_clean"),
    ],
)
def test_where_the_limit_comes_from(given, limit, source):
    found = rf_limit(Design(**given), u_clean=500)
    assert (found.value, found.source) == (pytest.approx(limit), source)
