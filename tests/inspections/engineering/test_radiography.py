import pytest
from hypothesis import given
from hypothesis import strategies as st

from inspections.engineering.radiography import PLANAR, Advice, Flaw, advice, objections

MM = 1e-3


def slag(start, length, width=0.5, **options):
    return Flaw("slag", start * MM, length * MM, width * MM, **options)


def judge(flaws, thickness, spot=False, **film):
    return advice(objections(flaws, thickness * MM, spot=spot, **film))


@pytest.mark.parametrize("kind", PLANAR)
@pytest.mark.parametrize("spot", [False, True])
def test_a_planar_flaw_of_any_size_is_rejected(kind, spot):
    assert judge([Flaw(kind, 0, 1 * MM, 1 * MM)], 50, spot) == "reject"


@pytest.mark.parametrize(
    ("spot", "thickness", "longest"),
    [
        (False, 10, 6),
        (False, 19, 6),
        (False, 30, 10),
        (False, 57, 19),
        (False, 90, 19),
        (True, 6, 6),
        (True, 15, 10),
        (True, 40, 19),
    ],
)
def test_the_longest_elongated_flaw_that_passes(spot, thickness, longest):
    assert [judge([slag(0, length)], thickness, spot) for length in (longest, longest + 0.1)] == ["accept", "reject"]


def test_a_rounded_flaw_is_the_interpreters_call_and_one_of_unknown_width_is_elongated():
    assert judge([slag(0, 9, width=3)], 10) == "review"
    assert judge([Flaw("slag", 0, 9 * MM)], 10) == "reject"


@pytest.mark.parametrize(
    ("spot", "starts", "expected"),
    [
        (False, [0, 20, 40], "reject"),
        (False, [0, 20], "accept"),  # 8 mm in all
        (False, [0, 28, 56], "reject"),  # gaps of exactly six times the longest
        (False, [0, 29, 58], "accept"),
        (False, [0, 10, 130], "accept"),  # the third is beyond 12t
        (False, [0, 10, 100], "reject"),  # one wide gap does not excuse a narrow one
        (True, [0, 15, 30], "reject"),
        (True, [0, 16, 32], "review"),  # gaps of exactly three times the longest, but over t in all
        (True, [0, 16], "accept"),
        (True, [0, 10, 70], "review"),  # the third is beyond 6t, but the others are close
    ],
)
def test_aligned_groups_of_4_mm_flaws_in_a_10_mm_weld(spot, starts, expected):
    assert judge([slag(start, 4) for start in starts], 10, spot) == expected


def test_flaws_that_are_not_in_line_are_no_group():
    assert judge([slag(0, 4), slag(20, 4), slag(40, 4, in_line=False)], 10) == "accept"


@pytest.mark.parametrize(
    ("density", "gamma", "expected"),
    [
        (1.8, False, "accept"),
        (1.7, False, "reshoot"),
        (1.9, True, "reshoot"),
        (2.0, True, "accept"),
        (4.0, True, "accept"),
        (4.1, False, "reshoot"),
    ],
)
def test_film_density(density, gamma, expected):
    assert judge([], 10, density=density, is_gamma=gamma) == expected


flaws = st.builds(slag, st.integers(0, 200), st.integers(1, 12), st.sampled_from([0.2, 1]))


@given(st.lists(flaws, max_size=6), flaws, st.integers(5, 40), st.booleans())
def test_one_more_flaw_never_improves_the_suggestion(found, another, thickness, spot):
    order = list(Advice)
    assert order.index(judge([*found, another], thickness, spot)) >= order.index(judge(found, thickness, spot))
