"""No exchanger here has readings, so a day in service is 24 hours."""

from datetime import timedelta

import pytest

from cmms import history
from equipment.register.services import update_exchanger
from scheduling.orders.models import WorkOrder
from scheduling.orders.workflow import cancel_work_order
from scheduling.plans.outlook import preview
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


def set_status(exchanger, status):
    update_exchanger(exchanger, {"status": status}, by=system())


def test_going_out_of_service_keeps_the_hours_that_were_run(exchanger, pages):
    plan = add_plan(exchanger, every="1000 hours", first_due=None, last_done=days_ago(40))
    set_status(exchanger, "out-of-service")
    assert "It has run 960 of 1,000 hours" in pages().get(plan.get_absolute_url()).text
    assert [row["due"] for row in preview(days_ago(-10))] == [days_ago(-2)]


def test_a_standby_is_not_counted_as_run_once_it_has_ended_and_does_not_slow_the_forecast(exchanger, pages, clock):
    plan = add_plan(exchanger, every="480 hours", first_due=None, last_done=days_ago(10))
    set_status(exchanger, "standby")
    clock.shift(timedelta(days=100))
    set_status(exchanger, "in-service")
    clock.shift(timedelta(days=2))
    # Ten days before it, the day that it ended, and two more. Seven are left.
    assert "It has run 312 of 480 hours" in pages().get(plan.get_absolute_url()).text
    assert [row["due"] for row in preview(days_ago(-110))] == [days_ago(-109)]


def test_the_status_of_another_record_in_its_history_is_not_the_exchangers(exchanger, pages):
    plan = add_plan(exchanger, every="480 hours", first_due=None, last_done=days_ago(10))
    history.record(exchanger, system(), "Approved the order", {"status": ("requested", "approved")}, of=WorkOrder)
    assert "It has run 240 of 480 hours" in pages().get(plan.get_absolute_url()).text
