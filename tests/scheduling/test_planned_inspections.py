"""A planner alone cannot make a planned inspection stop showing as overdue."""

import pytest
from django.core.exceptions import PermissionDenied

from scheduling.orders.deferrals import ask_deferral, decide_deferral
from scheduling.orders.job_templates import save_template
from scheduling.orders.settings import set_policy
from scheduling.orders.workflow import cancel_work_order
from scheduling.plans.occurrences import book_ahead
from scheduling.scheduler.passes import run_pass
from tests.factories import TODAY, days_ago, system
from tests.scheduling.support import add_order, add_plan, fresh

INSPECTION = {"name": "Internal", "every": "4 years", "template": "internal-inspection", "lead_days": 30}


@pytest.mark.parametrize("planned", [True, False])
def test_a_deferral_does_not_let_a_planner_cancel_an_overdue_inspection(exchanger, cast, planned):
    if planned:
        add_plan(exchanger, **INSPECTION)
    order = run_pass().raised[0] if planned else add_order(exchanger, template="hydrotest", due=days_ago(10))
    ask_deferral(order, until=days_ago(-1), reason="No crew", by=cast.technician)
    decide_deferral(order, approve=True, by=cast.planner)
    with pytest.raises(PermissionDenied):
        cancel_work_order(order, "No crew", by=cast.planner)


@pytest.mark.parametrize("days_left", [0, 20])
def test_skipping_a_plans_inspection_takes_an_inspector_before_it_is_overdue_too(exchanger, cast, days_left):
    add_plan(exchanger, **INSPECTION, first_due=days_ago(-days_left))
    (order,) = run_pass().raised
    with pytest.raises(PermissionDenied):
        cancel_work_order(order, "No crew", by=cast.planner)
    assert cancel_work_order(order, "Seen last month", by=cast.inspector).status == "cancelled"


def test_a_planner_cancels_a_booking_or_a_request_that_is_not_late_and_inspectors_are_told(exchanger, cast):
    plan = add_plan(exchanger, **INSPECTION, first_due=days_ago(-200))
    for order in (book_ahead(plan, TODAY, plan.first_due, by=system()), add_order(exchanger, template="hydrotest")):
        cancel_work_order(order, "No room", by=cast.planner)
    assert cast.inspector.receipts.filter(notice__kind="order.cancelled").count() == 2
    assert [order.due for order in run_pass(days_ago(-170)).raised] == [days_ago(-200)]


@pytest.mark.parametrize("basis", ["fixed", "floating"])
@pytest.mark.parametrize("paused", [True, False])
def test_a_stopped_plan_gets_one_order_once_its_inspection_is_overdue(exchanger, api, pages, paused, basis):
    plan = add_plan(exchanger, **INSPECTION | {"every": "1 month"}, first_due=days_ago(1), paused=paused, basis=basis)
    add_plan(exchanger, template="general-check", paused=paused)
    set_policy(exchanger, "combined" if paused else "corrective", by=system())
    assert "2026-06-29 overdue" in pages().get(plan.get_absolute_url()).text
    assert run_pass(days_ago(1)).raised == []
    assert [(order.title, order.due) for order in run_pass().raised] == [("Internal", days_ago(1))]
    assert api().get("/api/v1/dashboard/figures/").data["overdue_inspections"] == 1
    assert run_pass(days_ago(-100)).raised == []


def test_a_sites_own_templates_say_which_paused_plans_are_inspections(exchanger, north):
    for code, records in (("hydrotest", ""), ("general-check", "inspection")):
        save_template(north, code, {"records": records, "inspection_method": ""}, by=system())
        add_plan(exchanger, name=code, template=code, paused=True)
    assert [order.title for order in run_pass().raised] == ["general-check"]


def test_a_later_first_date_does_not_move_an_overdue_inspection(exchanger):
    add_plan(exchanger, **INSPECTION)
    (order,) = run_pass().raised
    add_plan(exchanger, **INSPECTION, first_due=days_ago(-365))
    assert fresh(order).due == days_ago(10)
