"""Our array relations against `ht`'s scalar ones."""

import ht
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from equipment.engineering.arrays import floats
from equipment.engineering.effectiveness import Arrangement, Pattern, effectiveness
from equipment.engineering.mean_temperature import correction_factor, lmtd, log_mean
from equipment.engineering.tema import shell_arrangement

# `ht` loses precision beside the removable poles, and takes care only exactly on them.
ratios = st.floats(0.05, 8).filter(lambda r: all(r == pole or abs(r - pole) > 1e-3 for pole in (0.25, 0.5, 1, 2, 3, 4)))
ntus = st.floats(0.05, 4)


def basic(subtype):
    return lambda r, ntu: ht.temperature_effectiveness_basic(r, ntu, subtype)


def split_shell(letter, passes, hot_in_shell):
    relation = getattr(ht, f"temperature_effectiveness_TEMA_{letter}")
    if hot_in_shell:
        return lambda r, ntu: relation(r, ntu, passes)
    return lambda r, ntu: relation(1 / r, ntu * r, passes) / r


def plates(hot, cold):
    return lambda r, ntu: ht.temperature_effectiveness_plate(r, ntu, hot, cold)


CASES = {
    "counterflow": (Arrangement(), basic("counterflow")),
    "parallel": (Arrangement(Pattern.PARALLEL), basic("parallel")),
    "crossflow": (Arrangement(Pattern.CROSSFLOW), basic("crossflow")),
    "hot mixed": (Arrangement(Pattern.CROSSFLOW_HOT_MIXED), basic("crossflow, mixed 1")),
    "cold mixed": (Arrangement(Pattern.CROSSFLOW_COLD_MIXED), basic("crossflow, mixed 2")),
    "both mixed": (Arrangement(Pattern.CROSSFLOW_MIXED), basic("crossflow, mixed 1&2")),
    "E": (shell_arrangement("E", 2, 1, True), lambda r, ntu: ht.temperature_effectiveness_TEMA_E(r, ntu, 2)),
    "F with two passes": (shell_arrangement("F", 2, 1, True), basic("counterflow")),
    "X": (shell_arrangement("X", 1, 1, True), basic("crossflow")),
    "K with one pass": (shell_arrangement("K", 1, 1, False), basic("crossflow, mixed 2")),
    **{
        f"{letter}{passes} hot in {'shell' if in_shell else 'tubes'}": (
            shell_arrangement(letter, passes, 1, in_shell),
            split_shell(letter, passes, in_shell),
        )
        for letter, passes in [("G", 1), ("G", 2), ("H", 1), ("H", 2), ("J", 1), ("J", 2), ("J", 4)]
        for in_shell in (True, False)
    },
    **{
        f"plates {hot}/{cold}": (Arrangement(Pattern.PLATE, plate_passes=(hot, cold)), plates(hot, cold))
        for hot, cold in [(1, 1), (1, 2), (2, 1), (1, 3), (1, 4), (2, 2), (2, 3), (2, 4), (4, 2)]
    },
}


def ends(hot_in, hot_out, cold_in, cold_out):
    return tuple(map(floats, (hot_in, hot_out, cold_in, cold_out)))


@pytest.mark.parametrize("name", CASES)
@given(r=ratios, ntu=ntus)
def test_effectiveness_agrees_with_ht(name, r, ntu):
    arrangement, reference = CASES[name]
    assume(r * ntu < 12)
    assert effectiveness(arrangement, r, ntu)[0] == pytest.approx(reference(r, ntu), rel=1e-5)


@pytest.mark.parametrize("name", CASES)
@given(r=ratios, ntu=st.floats(0.05, 1.5))
def test_f_times_lmtd_gives_back_the_ntu_that_ht_started_from(name, r, ntu):
    arrangement, reference = CASES[name]
    ntu /= max(r, 1)
    p = reference(r, ntu)
    temperatures = ends(400, 400 - 100 * p, 300, 300 + 100 * p * r)
    mean_difference = correction_factor(arrangement, *temperatures) * lmtd(arrangement, *temperatures)
    assert 100 * p / mean_difference[0] == pytest.approx(ntu, rel=1e-4)


@given(r=ratios, ntu=st.floats(0.05, 2.5), shells=st.integers(1, 6))
def test_f_of_e_shells_in_series_agrees_with_ht(r, ntu, shells):
    arrangement = shell_arrangement("E", 2, shells, True)
    p = effectiveness(arrangement, r, ntu / max(r, 1))[0]
    temperatures = (400, 400 - 100 * p, 300, 300 + 100 * p * r)
    assume(r != 1)
    assert correction_factor(arrangement, *ends(*temperatures))[0] == pytest.approx(
        ht.F_LMTD_Fakheri(*temperatures, shells=shells), rel=1e-6
    )


@given(r=st.floats(0.05, 0.99), ntu=ntus, shells=st.integers(2, 6))
def test_effectiveness_of_e_shells_in_series_agrees_with_ht(r, ntu, shells):
    expected = ht.effectiveness_from_NTU(ntu, r, "S&T", n_shell_tube=shells)
    assert effectiveness(shell_arrangement("E", 2, shells, True), r, ntu)[0] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("shell", "passes", "shells", "expected"), [("E", 2, 1, 0.86693), ("E", 4, 2, 0.96955), ("F", 4, 1, 0.96955)]
)
def test_worked_case_of_f(shell, passes, shells, expected):
    arrangement = shell_arrangement(shell, passes, shells, True)
    assert correction_factor(arrangement, *ends(150, 100, 30, 90))[0] == pytest.approx(expected, abs=5e-6)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("pole", [0.25, 0.5, 1, 2, 3, 4])
def test_no_capacity_ratio_is_singular(name, pole):
    below, at, above = effectiveness(CASES[name][0], [pole - 1e-4, pole, pole + 1e-4], 1.0)
    assert at == pytest.approx((below + above) / 2, rel=1e-5)


def test_equal_end_differences_are_ordinary():
    temperatures = ends(100, 60, 20, 60)
    assert lmtd(Arrangement(), *temperatures)[0] == 40
    # At R = 1 and P = 0.5: √2 / ln((2 + √2)/(2 − √2)).
    assert correction_factor(Arrangement(Pattern.TEMA_E), *temperatures)[0] == pytest.approx(0.80228, abs=1e-5)
    assert log_mean(40, 40 + 1e-12)[0] == pytest.approx(40)


@pytest.mark.parametrize("name", CASES)
def test_crossed_temperatures_have_no_mean_difference(name):
    assert np.isnan(correction_factor(CASES[name][0], *ends(100, 20, 30, 60))[0])


@pytest.mark.parametrize("name", ["E", "both mixed", "J2 hot in shell", "plates 1/2", "parallel"])
def test_f_is_undefined_where_the_arrangement_cannot_reach_the_temperatures(name):
    assert np.isnan(correction_factor(CASES[name][0], *ends(100, 30, 20, 90))[0])
