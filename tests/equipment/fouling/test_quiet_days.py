"""Without new inputs an assessment is carried over from day to day, and still equals one made afresh."""

from datetime import timedelta

import numpy as np
import pytest

from equipment.cleaning.models import Cleaning
from equipment.economics.models import CleaningTerms
from equipment.fouling import working_out
from equipment.fouling.assessments import bring_up_to_date, current_assessment, mark_stale
from equipment.fouling.models import Assessment, FoulingSettings
from equipment.fouling.readings import store_readings
from equipment.fouling.verification import check_assessments
from equipment.register.models import Exchanger
from tests.factories import TODAY, add_readings, daily_readings, ramp, system


@pytest.fixture
def workings(monkeypatch):
    calls, assess = [], working_out.assess
    monkeypatch.setattr(working_out, "assess", lambda *given: calls.append(1) or assess(*given))
    return calls


def noisy(shares):
    return list(shares + np.random.default_rng(1).normal(0, 0.004, len(shares)))


def states_while_nothing_happens(exchanger, clock, days=18):
    states = []
    for _ in range(days):
        clock.shift(timedelta(days=1))
        bring_up_to_date(Exchanger.objects.all())
        states.append(current_assessment(exchanger).state)
        assert list(check_assessments()) == []
    return states


@pytest.mark.parametrize(
    ("shares", "expected"),
    [
        (ramp(0.0, 0.3, 150), {"ok"}),
        (ramp(0.0, 0.67, 200), {"ok", "due_soon"}),
        (ramp(0.0, 0.98, 200), {"due_soon"}),
        (ramp(0.0, 1.2, 200), {"due"}),
        (ramp(0.0, 0.01, 3), set()),
    ],
)
def test_it_follows_the_calendar(exchanger, clock, shares, expected):
    add_readings(exchanger, noisy(shares))
    assert set(states_while_nothing_happens(exchanger, clock)) == {*expected, "no_data"}


@pytest.mark.parametrize("by_cost", [False, True])
@pytest.mark.parametrize("cost", [300, 3_000, 12_000])
@pytest.mark.parametrize("shares", [ramp(0.0, 0.25, 100), ramp(0.0, 0.8, 300) + ramp(0.0, 0.04, 15)])
def test_so_does_the_cheapest_date(exchanger, clock, shares, cost, by_cost):
    FoulingSettings.objects.create(site=exchanger.site, due_at_cheapest_date=by_cost)
    CleaningTerms.objects.create(exchanger=exchanger, cleaning_cost=cost, downtime_days=0)
    assert add_readings(exchanger, noisy(shares)).cheapest_date
    states_while_nothing_happens(exchanger, clock, days=15)


def test_tomorrows_reading_and_next_weeks_cleaning_count_from_their_days(exchanger, clock):
    Cleaning.objects.create(exchanger=exchanger, date=TODAY + timedelta(days=7))
    readings = daily_readings(noisy(ramp(0.0, 0.3, 150)), ending=TODAY + timedelta(days=1))
    store_readings(exchanger, readings, source="a test", by=system())
    assert states_while_nothing_happens(exchanger, clock, days=8) == ["ok"] * 6 + ["no_data"] * 2


def test_a_quiet_night_works_nothing_out(exchanger, clock, workings):
    add_readings(exchanger, noisy(ramp(0.0, 0.3, 150)))
    clock.shift(timedelta(days=2))
    assert (current_assessment(exchanger).as_of, len(workings)) == (TODAY + timedelta(days=2), 1)


def test_a_stale_one_is_worked_out_and_not_carried_over(exchanger, clock):
    add_readings(exchanger, noisy(ramp(0.0, 0.3, 150)))
    exchanger.readings.all().delete()
    mark_stale([exchanger])
    clock.shift(timedelta(days=1))
    bring_up_to_date(Exchanger.objects.all())
    stored = Assessment.objects.get()
    assert (stored.as_of, stored.state, stored.is_stale) == (TODAY + timedelta(days=1), "no_data", False)
