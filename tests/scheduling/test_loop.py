from datetime import timedelta

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from equipment.cleaning.services import void_cleaning
from equipment.fouling.assessments import current_assessment
from equipment.register.extensions import status_of_each
from equipment.register.services import update_exchanger
from scheduling.orders.completion import complete_work_order
from scheduling.orders.models import WorkOrder
from scheduling.orders.workflow import cancel_work_order
from scheduling.scheduler import passes, tasks
from scheduling.scheduler.models import SchedulerPass
from scheduling.scheduler.passes import run_pass
from tests.factories import TODAY, add_exchanger, add_readings, days_ago, dump, ramp, system
from tests.inspections.support import add_point, survey
from tests.scheduling.support import passing


@pytest.fixture
def order(exchanger):
    add_readings(exchanger, ramp(0, 1.2, 61), ending=days_ago(8))
    (raised,) = run_pass().raised
    return raised


def test_a_due_unit_gets_one_order_with_its_evidence_however_many_passes_run(order, north):
    add_readings(add_exchanger(north, "FINE"), ramp(0, 0.1, 60))
    tasks.run_scheduler.delay()
    run_pass(as_of=days_ago(9))
    (row,) = dump("work-orders")
    assert (
        row.items() >= {"tag": "E-1", "source": "predictive", "due": str(days_ago(18)), "status": "requested"}.items()
    )
    assert order.evidence["rf"] == pytest.approx(0.0006)


def test_the_database_itself_refuses_a_second_open_order(order):
    order.pk = None
    with pytest.raises(IntegrityError), transaction.atomic():
        order.save()


def test_completing_logs_the_cleaning_starts_a_run_and_shows_what_came_back(order, exchanger, pages, api):
    client, url = pages("technician"), order.get_absolute_url()
    client.post(
        f"{url}complete/",
        {"date": days_ago(7), "side": "both", "method": "hydroblast", "other_cost": "900"} | passing(order),
    )
    assert exchanger.cleanings.values_list("method", "cost").get() == ("hydroblast", 900)
    assert "first good reading" in client.get(url).text
    assert (current_assessment(exchanger).state, run_pass().raised) == ("no_data", [])

    assert add_readings(exchanger, [0.2] * 7).state == "ok"
    before, after = 1 / (0.002 + 1.18 * 0.0005), 1 / 0.0021
    share = (after - before) / (500 - before)
    assert f'id="recovered">{share * 100:.0f}\N{NO-BREAK SPACE}%' in client.get(url).text
    recovery = api().get(f"/api/v1/work-orders/{order.pk}/recovery/").data
    assert recovery == pytest.approx({"u_before": before, "u_after": after, "share": share})
    assert run_pass(as_of=days_ago(8)).raised == []


def test_a_cleaning_that_did_not_work_gets_a_new_order(order, exchanger):
    complete_work_order(order, {"date": days_ago(7)}, by=system())
    add_readings(exchanger, [1.15] * 7)
    assert len(run_pass().raised) == 1


def test_a_voided_cleaning_leaves_the_unit_due_and_ordered_again(order):
    void_cleaning(complete_work_order(order, {"date": days_ago(7)}, by=system()).cleaning, "Not done", by=system())
    assert len(run_pass().raised) == 1


def test_an_order_is_completed_once_and_not_in_the_future(order, api):
    client, url = api(), f"/api/v1/work-orders/{order.pk}/complete/"
    assert "future" in client.post(url, {"date": TODAY + timedelta(days=1)}).text
    assert "still fouled" in client.post(url, {"date": days_ago(300)}).text
    assert client.post(url, {"date": TODAY}).data["status"] == "completed"
    assert "already been completed" in client.post(url, {"date": days_ago(1)}).text
    assert order.exchanger.cleanings.count() == 1


def test_a_cancelled_order_is_not_raised_again_except_by_the_planner(order, exchanger, pages):
    cancel_work_order(order, "Waits for the turnaround", by=system())
    assert run_pass().raised == []
    for _ in range(2):
        pages().post(f"/exchangers/{exchanger.pk}/work-orders/raise/")
    assert WorkOrder.objects.open().count() == 1


def test_retired_equipment_gets_no_order(exchanger):
    add_readings(exchanger, [1.5] * 9)
    update_exchanger(exchanger, {"status": "retired"}, by=system())
    assert run_pass().raised == []


@pytest.mark.usefixtures("expects_logged_errors")
def test_one_bad_record_does_not_stop_the_pass_and_is_shown(north, pages, monkeypatch):
    for tag in ("A-BAD", "B-DUE"):
        add_readings(add_exchanger(north, tag), [1.5] * 9)
    assess = passes.assessment_on
    monkeypatch.setattr(passes, "assessment_on", lambda each, day: 1 / 0 if "BAD" in each.tag else assess(each, day))
    assert [order.exchanger.tag for order in run_pass().raised] == ["B-DUE"]
    assert "could not assess A-BAD" in pages().get("/").text
    assert "could not assess A-BAD" in pages().get("/notices/").text
    assert "A-BAD" not in pages("outsider").get("/").text


def test_home_says_when_the_scheduler_last_ran_and_when_it_has_stopped(pages, clock):
    assert "has not run yet" in pages().get("/").text
    run_pass()
    assert "last ran 2026-06-30 20:00 UTC" in pages().get("/").text
    clock.shift(timedelta(hours=3))
    pages().post("/work-orders/check/")
    assert "seems to have stopped" in pages().get("/").text
    assert SchedulerPass.objects.count() == 1


def test_check_now_is_limited_to_the_planners_sites(exchanger, api):
    add_readings(exchanger, [1.5] * 9)
    assert api("outsider").post("/api/v1/scheduler/run/").data["raised"] == []
    assert api("technician").post("/api/v1/scheduler/run/").status_code == 403
    assert len(api().post("/api/v1/scheduler/run/").data["raised"]) == 1


def test_a_pass_and_a_status_take_no_more_queries_for_more_sound_exchangers(north):
    def queries(tags):
        for tag in tags:
            add_readings(exchanger := add_exchanger(north, tag), [0.1] * 30)
            survey(add_point(exchanger), days_ago(1), 10)
        run_pass()
        with CaptureQueriesContext(connection) as captured:
            count = run_pass().assessed
            states = [each["fouling"]["state"] for each in status_of_each(list(north.exchangers.with_details()))]
        assert states == ["ok"] * count
        return count, len(captured)

    few, more = queries("AB"), queries("CDE")
    assert (few[0], more) == (2, (5, few[1]))
