"""An exchanger's first readings are assessed from the rows at hand, just as if they had been read back."""

import pandas as pd
import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from equipment.engineering.fouling.screening import CHANNELS
from equipment.fouling import digests, inputs
from equipment.fouling.assessments import first_assessments
from equipment.fouling.readings import store_readings, store_readings_of_each
from equipment.register.plugs import TubeHistory
from tests.factories import daily_readings, ramp, system

READINGS = daily_readings(ramp(0.1, 0.8, 250))


@pytest.fixture
def assessed(monkeypatch):
    frames, of_all = [], digests.of_all
    monkeypatch.setattr(digests, "of_all", lambda *given: frames.append(pd.DataFrame(given[1])) or of_all(*given))
    return frames


def store(exchanger, readings):
    store_readings_of_each({exchanger: readings}, source="a test", by=system(), assess=True)


def test_the_rows_at_hand_are_what_reading_back_would_give(exchanger, assessed):
    readings = READINGS.copy()
    readings.iloc[3, 0], readings.iloc[5, 1] = 1e30, None
    with CaptureQueriesContext(connection) as queries:
        store(exchanger, readings)
    assert not [each for each in queries if '"fouling_reading"."hot_in"' in each["sql"]]
    read_back = inputs.readings_columns(exchanger.readings.all(), TubeHistory(exchanger))
    pd.testing.assert_frame_equal(assessed[0], pd.DataFrame(read_back), check_exact=True)


def test_the_work_makes_no_query_before_it_has_its_result(exchanger):
    store_readings(exchanger, READINGS[:1], source="a test", by=system())
    work = first_assessments({exchanger.pk: READINGS.reindex(columns=list(CHANNELS)).assign(bad_value=False)})
    with CaptureQueriesContext(connection) as queries:
        work()
    first = next(each["sql"] for each in queries if not each["sql"].startswith(("BEGIN", "SAVEPOINT")))
    assert first.startswith("SELECT")
    assert 'FROM "fouling_assessment"' in first


def test_a_correction_before_the_commit_is_not_missed(exchanger, assessed):
    with transaction.atomic():
        store(exchanger, READINGS)
        store(exchanger, READINGS[:1].assign(hot_in=444.0))
    assert assessed[-1]["hot_in"][0] == 444.0


def test_earlier_readings_are_not_missed(exchanger, assessed):
    store(exchanger, READINGS[:10])
    store(exchanger, READINGS[10:])
    assert len(assessed[-1]) == 250
