"""Work on a fixed plan that is done ahead of its date. Today is 2026-06-30."""

from datetime import date, timedelta

import pytest

from scheduling.orders.models import WorkOrder
from scheduling.plans.outlook import preview
from scheduling.scheduler.passes import run_pass
from tests.factories import TODAY, days_ago
from tests.scheduling.support import add_plan, complete
from tests.scheduling.test_shutdowns import add_all, add_shutdown, ahead, proposed

day = date.fromisoformat


def dates(until):
    return [str(row["due"]) for row in preview(day(until))]


@pytest.mark.parametrize("in_a_shutdown", [True, False])
@pytest.mark.parametrize(
    ("every", "first_due", "expected"),
    [
        ("1 year", "2026-07-30", ["2027-07-30", "2028-07-30"]),
        ("1 year", "2026-07-31", ["2027-06-30", "2028-06-30"]),
        ("2 years", "2027-05-19", ["2028-06-30"]),
        ("7200 hours", "2026-07-02", ["2027-04-26", "2028-02-20"]),  # 300 days each
        ("1 year or 12000 hours", "2027-01-01", ["2027-06-30", "2028-06-30"]),
    ],
)
def test_the_dates_are_kept_only_by_calendar_work_that_is_a_little_early(
    exchanger, north, every, first_due, expected, in_a_shutdown
):
    lead = 0 if in_a_shutdown else (day(first_due) - TODAY).days
    add_plan(exchanger, every=every, first_due=day(first_due), lead_days=lead)
    complete((add_all(add_shutdown(north, 0)) if in_a_shutdown else run_pass().raised)[0])
    assert dates("2028-08-01") == expected
    for due in expected:
        assert [str(order.due) for order in run_pass(day(due)).raised] == [due]
    assert dates("2028-08-01") == expected


def test_the_new_dates_are_fixed_in_their_turn_until_the_planner_gives_others(exchanger, north, clock):
    add_plan(exchanger, every="1 year", first_due=date(2026, 12, 1))
    complete(add_all(add_shutdown(north, 0))[0])
    clock.shift(timedelta(days=375))
    complete(run_pass().raised[0], date(2027, 7, 10))
    assert dates("2029-12-31") == ["2028-06-30", "2029-06-30"]
    add_plan(exchanger, every="1 year", first_due=date(2028, 3, 1))
    assert dates("2029-12-31") == ["2028-03-01", "2029-03-01"]


def test_a_first_date_given_after_a_booked_job_starts_the_plan_afresh(exchanger, north):
    add_plan(exchanger, every="1 year", first_due=date(2026, 12, 1))
    complete(add_all(add_shutdown(north, 0))[0])
    add_plan(exchanger, every="1 year", first_due=date(2027, 3, 1))
    assert dates("2027-12-31") == ["2027-03-01"]


def test_work_done_more_than_an_interval_early_is_due_again_before_its_own_date(exchanger):
    add_plan(exchanger, every="1 week", first_due=ahead(20), lead_days=20)
    complete(run_pass().raised[0])
    assert ([order.due for order in run_pass().raised], run_pass().raised) == ([ahead(7)], [])


def test_orders_raised_ahead_and_all_done_at_once_leave_no_gap(exchanger):
    plan = add_plan(exchanger, every="1 week", first_due=TODAY, lead_days=21)
    for order in run_pass().raised:
        complete(order)
    expected = ["2026-07-07", "2026-07-14", "2026-07-21"]
    assert dates("2026-07-28") == [*expected, "2026-07-28"]
    assert ([str(order.due) for order in run_pass().raised], run_pass().raised) == (expected, [])
    assert WorkOrder.objects.filter(occurrences__plan=plan).count() == 7
    assert [order.due for order in run_pass(ahead(7)).raised] == [ahead(28)]


@pytest.mark.parametrize(("age", "following", "advised"), [(40, 800, False), (40, 720, True), (200, 800, True)])
def test_a_job_just_done_is_ticked_only_if_that_carries_it_to_the_next_shutdown(
    exchanger, north, age, following, advised
):
    add_plan(exchanger, every="2 years", first_due=None, last_done=days_ago(age), template="bundle-pull")
    (line,) = proposed(add_shutdown(north, 0, following=ahead(following))).values()
    assert (line.is_advised, "due again" in line.remark) == (advised, not advised)


def test_a_job_booked_for_a_later_shutdown_shows_on_the_date_that_early_work_gives_it(exchanger, north):
    add_plan(exchanger, every="1 year", first_due=date(2026, 12, 1))
    (first,) = add_all(add_shutdown(north, 0))
    (second,) = add_all(add_shutdown(north, 300))
    complete(first)
    assert (second.due, dates("2027-12-31")) == (date(2027, 12, 1), ["2027-06-30"])
    assert (run_pass(date(2027, 6, 30)).raised, WorkOrder.objects.open().get().due) == ([], date(2027, 6, 30))
