from datetime import UTC, date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from django.db import IntegrityError, transaction

from cmms.bulk import insert_frame, upsert_frame, writing_frame
from cmms.tables import batches
from equipment.fouling.models import Reading
from tests.factories import add_exchanger

START = datetime(1999, 12, 31, 23, 58, tzinfo=UTC)


@pytest.mark.parametrize("count", [3, 199, 450, 2_001])
def test_rows_written_in_bulk_are_those_that_django_would_write(north, count):
    exchanger = add_exchanger(north, "E-1")
    rows = [
        (START + timedelta(seconds=1.5 * at), 300 + at / 7, None if at % 3 else -0.25 * at, at % 2 == 0)
        for at in range(count)
    ]
    names = ["time", "hot_in", "hot_flow", "bad_value"]
    frame = pd.DataFrame(rows, columns=names).assign(exchanger_id=exchanger.pk, cold_in=np.nan)
    insert_frame(Reading, frame.iloc[1:].assign(hot_flow=9.0, cold_in=280.0))
    upsert_frame(Reading, frame, key=["exchanger_id", "time"])
    assert list(exchanger.readings.order_by("time").values_list(*names)) == rows
    assert exchanger.readings.filter(time__in=[row[0] for row in rows], cold_in=None).count() == count


def minutes_of(exchanger, count=60_000):
    times = pd.date_range(START, periods=count, freq="min")
    return pd.DataFrame({"time": times, "hot_in": 300.0, "bad_value": False, "exchanger_id": exchanger.pk})


def test_a_query_made_while_rows_are_being_written_sees_them_all(exchanger):
    with writing_frame(Reading, minutes_of(exchanger)):
        assert exchanger.readings.count() == 60_000


@pytest.mark.parametrize("work", [lambda: None, Reading.objects.count], ids=["no query", "a query"])
def test_a_row_that_is_refused_meanwhile_fails_the_block_and_keeps_nothing(exchanger, work):
    rows = minutes_of(exchanger)
    with (
        pytest.raises(IntegrityError, match=r"(?i)unique"),
        transaction.atomic(),
        writing_frame(Reading, pd.concat([rows, rows[:1]])),
    ):
        work()
    assert not exchanger.readings.exists()


def test_a_block_that_fails_takes_the_rows_back(exchanger):
    with pytest.raises(KeyError), transaction.atomic(), writing_frame(Reading, minutes_of(exchanger)):
        raise KeyError
    assert not exchanger.readings.exists()


def test_a_batch_that_an_earlier_version_noted_can_be_read():
    earlier = {"columns": ["hot_in", "bad_value"], "times": [0, 60_000_000], "digests": [2**63 + 5, 7]}
    written, before = batches.unpacked(earlier | {"before": {"60000000": [300.0, False]}})
    assert (written.tolist(), written.index[0].date()) == ([5, 7], date(1970, 1, 1))
    assert before.to_dict("index") == {datetime(1970, 1, 1, 0, 1, tzinfo=UTC): {"hot_in": 300.0, "bad_value": False}}
