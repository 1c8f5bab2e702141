"""On PostgreSQL, work on many exchangers meets a lock that someone else holds on one of them."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.processes import wait_for
from tests.services.plant import readings_file

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("large")]
WAITING = "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"


def test_a_pass_holds_no_assessment_while_it_waits_for_another(large):
    large.run("import", "readings", large.write("readings.csv", readings_file(100)))
    large.sql("UPDATE fouling_assessment SET inputs_version = inputs_version + 1")
    stale = "SELECT exchanger_id FROM fouling_assessment WHERE inputs_version <> analysed_version"
    with ThreadPoolExecutor() as pool, large.connect() as other, other.transaction():
        other.execute("SELECT FROM fouling_assessment WHERE exchanger_id = 2 FOR UPDATE")
        passing = pool.submit(large.run, "schedule")
        wait_for(lambda: large.count(WAITING), "the pass to wait")
        assert large.sql(stale) == [(2,)]
        other.execute("SELECT FROM fouling_assessment WHERE exchanger_id = 1 FOR UPDATE NOWAIT")
    passing.result()
    assert large.sql(stale) == []
