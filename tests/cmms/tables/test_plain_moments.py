"""The quick way to read the plainest time stamps gives what the careful way does."""

from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmms.tables.cell_columns import CellColumn
from cmms.tables.problems import TableError
from equipment.fouling.models import Reading
from tests.factories import load

FORMS = ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S"]
MOMENTS = st.datetimes(datetime(1900, 1, 1), datetime(2200, 1, 1))  # noqa: DTZ001


def moments_of(cells):
    return CellColumn.of(np.arange(len(cells)), cells).plain_moments()


@given(st.lists(st.builds(datetime.strftime, MOMENTS, st.sampled_from(FORMS)), min_size=1))
def test_they_are_read_as_python_reads_them(cells):
    assert moments_of(cells).tolist() == [datetime.fromisoformat(cell) for cell in cells]


@pytest.mark.parametrize(
    "odd",
    [
        "2026-02-30 06:00",
        "2026-03-11 24:00",
        "2026-03-11 06:00+01",
        "2026-03-11 06:00 PM",
        "11/03/2026 06:00",
        "",
        46000.5,
    ],
)
def test_one_other_cell_leaves_the_column_to_the_careful_way(odd):
    assert moments_of(["2026-03-11 06:00", odd]) is None


@pytest.mark.usefixtures("without_assessments", "exchanger")
class TestInAFile:
    def test_a_zone_in_the_heading_applies(self):
        load("readings", "tag,time (UTC-06:00),hot_in [K]\nE-1,2026-03-11 06:00,400\n")
        assert Reading.objects.get().time.isoformat() == "2026-03-11T12:00:00+00:00"

    def test_an_absurd_year_is_refused(self):
        with pytest.raises(TableError, match="in the year 226"):
            load("readings", "tag,time,hot_in [K]\nE-1,2026-03-11 06:00,400\nE-1,0226-03-11 07:00,400\n")
