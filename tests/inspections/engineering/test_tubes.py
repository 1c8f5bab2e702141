from datetime import date

import numpy as np
import pytest
from scipy.stats import gumbel_r

from equipment.engineering.materials import Family
from inspections.engineering import tubes
from inspections.engineering.corrosion import Rules
from inspections.engineering.tubes import Finding, Meaning

DAY = date(2024, 1, 1)


def plug(*losses, limit=0.6, next_year=2028):
    findings = [
        Finding(date(2024 - 4 * age, 1, 1), loss) for age, loss in zip(range(len(losses))[::-1], losses, strict=True)
    ]
    return tubes.prognosis(findings, limit, date(next_year, 1, 1), Rules()).plug


def test_the_worst_of_a_tubes_results_counts():
    assert tubes.worst_of(DAY, [(0.34, None), (0.61, None), (0.0, None)]) == Finding(DAY, 0.61)


def test_no_defect_in_part_of_a_tube_does_not_make_an_obstructed_one_sound():
    assert tubes.worst_of(DAY, [(0.0, None), (None, Meaning.UNTESTED)]) == Finding(DAY, None, Meaning.UNTESTED)


def test_a_tube_is_listed_at_the_limit_and_not_below():
    assert [plug(0.59), plug(0.6), plug(0.45, limit=0.4)] == [False, True, True]


def test_a_tube_is_listed_where_its_own_growth_would_reach_the_limit_before_the_next_test():
    assert [plug(0.3, 0.46), plug(0.3, 0.44), plug(0.3, 0.46, next_year=2026), plug(0.5, 0.5)] == [
        True,
        False,
        False,
        False,
    ]


def test_a_later_test_that_misses_a_flaw_does_not_clear_the_tube():
    assert plug(0.7, 0.0)


def test_the_gumbel_fit_agrees_with_scipy():
    sample = np.random.default_rng(1).gumbel(0.25, 0.05, 80)
    assert tubes.gumbel_fit(list(sample)) == pytest.approx(gumbel_r.fit(sample), rel=1e-5)


@pytest.mark.parametrize("tested", [15, 100])
def test_the_bound_on_the_worst_tube_holds_about_as_often_as_it_says(tested):
    bundles = np.random.default_rng(2).gumbel(0.2, 0.04, (600, 1000))
    estimates = [tubes.worst_tube(list(bundle[:tested]), 1000) for bundle in bundles]
    assert 0.92 <= np.mean([each.bound for each in estimates] >= bundles.max(axis=1)) <= 0.995
    assert np.median([each.likeliest for each in estimates]) == pytest.approx(0.2 + 0.04 * np.log(1000), rel=0.06)


def test_a_handful_of_indications_gives_no_estimate():
    assert tubes.worst_tube([0.0] * 200 + [0.2, 0.3, 0.4], 1000) is None


@pytest.mark.parametrize(
    ("method", "family", "words"),
    [
        ("eddy-current", Family.BRASS, None),
        ("eddy-current", Family.AUSTENITIC, None),
        ("remote-field", Family.CARBON_STEEL, None),
        ("flux-leakage", Family.DUPLEX, None),
        ("eddy-current", Family.CARBON_STEEL, "does not suit"),
        ("eddy-current", Family.FERRITIC, "does not suit"),
        ("eddy-current", Family.DUPLEX, "partial saturation"),
        ("remote-field", Family.TITANIUM, "for magnetic tubes"),
        ("iris", Family.COPPER, "no cracks"),
        ("eddy-current", None, "unchecked"),
    ],
)
def test_method_and_material(method, family, words):
    warning = tubes.unsuitable(method, family)
    assert words in warning if words else warning is None


def test_a_confirming_retest_does_not_hide_long_term_growth():
    assert plug(0.1, 0.5, 0.5)  # 5 % a year over eight years gives 70 % in four more
