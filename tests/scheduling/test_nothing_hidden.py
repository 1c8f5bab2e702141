"""Work that is late, or was never done, must not read as fine wherever a planner or a manager looks."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from inspections.records import workflow as approval
from scheduling.orders import workflow
from scheduling.orders.deferrals import ask_deferral, decide_deferral
from scheduling.orders.models import Priority
from scheduling.scheduler.passes import run_pass
from tests.factories import TODAY, days_ago, system
from tests.files import pdf_text
from tests.inspections.support import add_point, survey
from tests.scheduling.support import add_order, add_plan, complete, fresh


def overdue_inspections(api):
    return api().get("/api/v1/dashboard/figures/").json()["overdue_inspections"]


class TestAVoidedRecord:
    @pytest.fixture
    def record(self, exchanger):
        return survey(add_point(exchanger), days_ago(1), 9)

    @pytest.mark.parametrize("basis", ["fixed", "floating"])
    def test_leaves_its_plans_inspection_overdue(self, exchanger, record, api, basis):
        add_plan(exchanger, every="2 years", basis=basis, template="thickness-survey")
        complete(*run_pass().raised, inspection=record)
        approval.void_inspection(record, "It was of E-2", by=system())
        (again,) = run_pass().raised
        assert (again.due, overdue_inspections(api), run_pass().raised) == (days_ago(10), 1, [])

    def test_does_not_if_the_plan_has_been_done_since(self, exchanger, record):
        add_plan(exchanger, every="10 days", template="thickness-survey")
        complete(*run_pass(days_ago(5)).raised, days_ago(1), inspection=record)
        complete(*run_pass().raised, inspection=survey(add_point(exchanger, "S-2"), TODAY, 9))
        approval.void_inspection(record, "It was of E-2", by=system())
        assert run_pass().raised == []

    def test_nor_if_only_a_correction_of_it_is_dropped(self, exchanger, record, cast):
        add_plan(exchanger, every="2 years", template="thickness-survey")
        approval.approve_inspection(record, by=cast.inspector)
        copy = approval.submit_inspection(approval.correct_inspection(record, "Typo", by=system()), by=system())
        complete(*run_pass().raised, inspection=copy)
        approval.void_inspection(copy, "It was no typo", by=system())
        assert run_pass().raised == []

    def test_is_told_once_of_an_inspection_that_a_planner_ordered(self, exchanger, record, cast):
        complete(add_order(exchanger, template="thickness-survey"), inspection=record)
        approval.void_inspection(record, "It was of E-2", by=system())
        run_pass(), run_pass()
        for user in (cast.planner, cast.inspector):
            assert "reopen the order" in user.receipts.get(notice__kind="order.flagged").notice.text


@pytest.mark.parametrize("others", [0, 10])
def test_home_counts_the_overdue_orders_even_if_more_urgent_ones_fill_its_list(exchanger, pages, others):
    for _ in range(others):
        add_order(exchanger, priority=Priority.HIGH)
    assert "show=overdue" not in pages().get("/").text
    add_order(exchanger, due=days_ago(40))
    assert 'show=overdue">1 overdue<' in pages("manager").get("/").text


def test_an_exchangers_overview_and_the_backlog_say_that_an_order_is_overdue(exchanger, pages):
    add_order(exchanger, due=days_ago(40))
    assert "40 days overdue" in pages().get(exchanger.get_absolute_url()).text
    figures = pages("manager").get("/dashboard/").context["dashboard"].figures()
    assert [figure.name for figure in figures if figure.is_bad] == ["Backlog"]


@pytest.mark.parametrize("path", ["/work-orders/", "/work-orders/board/", "/work-orders/calendar/?month=2026-09"])
def test_an_order_that_is_scheduled_after_it_is_due_says_so(exchanger, pages, path):
    order = workflow.plan_order(add_order(exchanger, due=days_ago(-70)), {"scheduled_on": days_ago(-70)}, by=system())
    assert "after it is due" not in pages().get(path).text
    workflow.plan_order(order, {"scheduled_on": days_ago(-80)}, by=system())
    assert "after it is due" in pages().get(path).text


def test_the_calendar_counts_an_overdue_order_that_is_scheduled_for_a_later_month(exchanger, pages):
    workflow.plan_order(add_order(exchanger, due=days_ago(5)), {"scheduled_on": days_ago(-80)}, by=system())
    assert ">1 overdue<" in pages().get("/work-orders/calendar/").text


def test_the_dashboard_and_the_report_say_when_plans_dates_are_not_being_counted(exchanger, pages, clock):
    def warns():
        client = pages("manager")
        texts = client.get("/dashboard/").text, pdf_text(client.get("/dashboard/report.pdf").getvalue())
        return {"scheduler is not running" in " ".join(text.split()) for text in texts}

    assert warns() == {True}
    run_pass()
    assert warns() == {False}
    clock.shift(timedelta(days=3))
    assert warns() == {True}


class TestThePriorityOfARepair:
    @pytest.fixture
    def repair(self, exchanger):
        survey(add_point(exchanger), days_ago(1), 4)
        (order,) = run_pass().raised
        assert order.priority == Priority.URGENT
        return order

    def test_cannot_be_lowered_on_a_page_in_bulk_or_in_the_api(self, repair, cast, pages, api):
        with pytest.raises(ValidationError, match="keeps its priority"):
            workflow.plan_order(repair, {"priority": Priority.HIGH}, by=cast.planner)
        pages().post(reverse("orders:bulk"), {"orders": repair.pk, "priority": Priority.LOW})
        answer = api().patch(f"/api/v1/work-orders/{repair.pk}/", {"priority": Priority.LOW}, format="json")
        assert (answer.status_code, fresh(repair).priority) == (400, Priority.URGENT)

    def test_is_the_planners_while_an_inspectors_deferral_holds(self, repair, cast):
        ask_deferral(repair, until=days_ago(-30), reason="Derated", by=cast.planner)
        decide_deferral(repair, approve=True, by=cast.inspector)
        assert workflow.plan_order(repair, {"priority": Priority.LOW}, by=cast.planner).priority == Priority.LOW
        survey(add_point(repair.exchanger, "S-2"), TODAY, 3)
        run_pass()
        assert fresh(repair).priority == Priority.URGENT
        with pytest.raises(ValidationError, match="keeps its priority"):
            workflow.plan_order(repair, {"priority": Priority.LOW}, by=cast.planner)

    def test_of_any_other_urgent_order_is_the_planners(self, exchanger, cast):
        order = add_order(exchanger, priority=Priority.URGENT)
        assert workflow.plan_order(order, {"priority": Priority.LOW}, by=cast.planner).priority == Priority.LOW
