"""No exchanger here has readings, so a day in service is 24 hours."""

import pytest

from scheduling.orders.workflow import cancel_work_order
from scheduling.scheduler.passes import run_pass
from tests.factories import days_ago, system
from tests.scheduling.support import add_plan, complete


@pytest.mark.parametrize("basis", ["fixed", "floating"])
def test_the_hours_run_count_from_the_last_work_while_an_order_is_overdue_or_cancelled(exchanger, pages, basis):
    plan = add_plan(exchanger, every="240 hours", first_due=None, last_done=days_ago(25), basis=basis)
    (first,) = run_pass(days_ago(15)).raised
    assert "It has run 600 of 240 hours" in pages().get(plan.get_absolute_url()).text
    complete(first, days_ago(15))
    (second,) = run_pass().raised
    assert "It has run 360 of 240 hours" in pages().get(plan.get_absolute_url()).text
    cancel_work_order(second, "No crew", by=system())
    assert "It has run 360 of 240 hours" in pages().get(plan.get_absolute_url()).text
