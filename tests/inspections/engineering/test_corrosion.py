import math
from datetime import date, timedelta

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from inspections.engineering.corrosion import Basis, Measurement, Rules, life_of, sift


def on(day, thickness, **flags):
    return Measurement(date(day, 1, 1) if isinstance(day, int) else date.fromisoformat(day), thickness, **flags)


def life(readings, t_min=0.2, rules=None, **options):
    rules = rules or Rules(assumed_rate=0.005)
    return life_of(sift(readings, None, rules)[0], t_min, rules, **options)


def test_worked_case_of_life_and_interval():
    found = life([on(2001, 0.7), on(2006, 0.6), on(2011, 0.5)])
    assert (found.rate, found.remaining, found.interval) == pytest.approx((0.02, 15, 7.5), rel=1e-3)
    assert abs((found.next_inspection - date(2018, 7, 2)).days) <= 1


def test_worked_case_in_which_the_long_term_rate_governs():
    found = life([on(1983, 0.375), on(1993, 0.295), on(2003, 0.255)])
    assert [rate.value for rate in found.rates.values()] == pytest.approx([0.006, 0.004], rel=1e-3)
    assert (found.basis, found.rate) == (Basis.LONG_TERM, pytest.approx(0.006))


def test_the_short_term_rate_governs_when_it_is_greater_unless_overridden():
    readings = [on(2000, 0.5), on(2016, 0.48), on(2020, 0.4)]
    assert (life(readings).basis, life(readings).rate) == (Basis.SHORT_TERM, pytest.approx(0.02))
    assert life(readings, override=0.01).remaining == pytest.approx(20)


def test_several_readings_on_one_date_count_by_their_minimum():
    assert life([on(2016, 0.5), on(2020, 0.46), on(2020, 0.42), on(2020, 0.45)]).latest.thickness == 0.42


@pytest.mark.parametrize(("recent", "earlier"), [("2019-07-02", 2016), ("2019-07-01", 2019)])
def test_readings_under_six_months_apart_give_no_rate_between_them(recent, earlier):
    found = life([on(2010, 0.6), on(2016, 0.5), on(recent, 0.47), on(2020, 0.46)])
    assert found.rates[Basis.SHORT_TERM].earlier.day.year == earlier


def test_one_reading_uses_nominal_at_installation_or_else_an_assumed_rate():
    assert life([on(2020, 0.42)], as_installed=on(2012, 0.5)).rate == pytest.approx(0.01)
    for found in (life([on(2020, 0.42)]), life([on(2020, 0.52)], as_installed=on(2012, 0.5))):
        assert (found.basis, found.rate, found.interval) == (Basis.ASSUMED, 0.005, 2)


def test_apparent_growth_is_no_loss_and_no_loss_is_still_inspected():
    found = life([on(2016, 0.5), on(2020, 0.52)])
    assert (found.rate, found.has_grown, found.remaining, found.interval) == (0, True, math.inf, 10)


def test_growth_over_a_tenth_is_not_used_until_it_is_rechecked():
    first, high = on(2016, 0.5), on(2020, 0.56)
    assert sift([first, high], None, Rules()) == ([first], [high])
    assert sift([first, on(2020, 0.55)], None, Rules())[1] == []
    assert sift([first, on(2020, 0.56, rechecked=True)], None, Rules())[1] == []


def test_a_first_reading_far_above_nominal_is_not_used_either():
    assert sift([on(2020, 4.9)], 0.5, Rules())[0] == []


@pytest.mark.parametrize(("remaining", "interval"), [(30, 10), (12, 6), (4, 2), (3, 2), (1.5, 1.5), (0, 0), (-1, 0)])
def test_the_interval_follows_the_remaining_life(remaining, interval):
    found = life([on(2020, 0.5)], t_min=0.5 - 0.01 * remaining, override=0.01)
    assert (found.interval, found.at_minimum) == (pytest.approx(interval), remaining <= 0)


def test_a_site_may_cap_the_interval():
    assert life([on(2016, 0.5), on(2020, 0.5)], rules=Rules(longest_interval=5)).interval == 5


def test_without_a_minimum_there_is_a_rate_but_no_date():
    found = life([on(2016, 0.5), on(2020, 0.46)], t_min=None)
    assert (found.rate, found.remaining, found.next_inspection) == (pytest.approx(0.01), None, None)


histories = st.lists(st.tuples(st.integers(1, 2500), st.floats(-0.04, 0.15)), min_size=1, max_size=6)


def series(steps):
    day, thickness, readings = date(1990, 1, 1), 1.0, []
    for days, loss in steps:
        day, thickness = day + timedelta(days=days), thickness * (1 - loss)
        readings.append(Measurement(day, thickness))
    return readings


@given(histories, st.floats(0.01, 0.99), st.floats(0.1, 0.9))
def test_a_thinner_wall_never_gives_a_later_date(steps, factor, t_min):
    *earlier, last = series(steps)
    thicker, thinner = (life([*earlier, Measurement(last.day, last.thickness * share)], t_min) for share in (1, factor))
    assert thinner.next_inspection <= thicker.next_inspection
    assert thinner.remaining <= thicker.remaining


@given(histories, st.floats(0.1, 0.9), st.floats(0, 0.3))
def test_a_higher_minimum_never_gives_a_later_date(steps, t_min, more):
    assert life(series(steps), t_min + more).next_inspection <= life(series(steps), t_min).next_inspection


@given(histories, st.floats(0.1, 0.9))
def test_the_next_inspection_never_falls_after_the_wall_is_gone(steps, t_min):
    found = life(series(steps), t_min)
    assume(found.reaches_minimum)
    assert found.latest.day <= found.next_inspection <= found.reaches_minimum


@given(histories, st.randoms())
def test_the_order_of_the_readings_does_not_matter(steps, random):
    readings = series(steps)
    assert life(random.sample(readings, len(readings))) == life(readings)
