import json
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import call_command
from django.db import IntegrityError, transaction

from cmms.tables.problems import TableError
from equipment.register.services import update_exchanger
from scheduling import scheduler
from scheduling.models import Plan, WorkOrder
from scheduling.plans import save_plan
from scheduling.services import cancel_work_order, complete_job, complete_work_order
from tests.factories import TODAY, add_exchanger, days_ago, dump, load, system

HEADER = "name,tag,every,first_due,basis,lead_days\n"


def add_plan(exchanger, by=None, **values):
    values = {"name": "Round", "every": "1 month", "first_due": days_ago(10), **values}
    return save_plan(exchanger, values, by=by or system()).plan


def orders():
    return [(row["tag"], row["due"]) for row in dump("work-orders")]


def test_each_exchanger_of_a_plan_gets_its_own_date_once_and_a_retired_one_gets_none(north):
    *_, retired = (add_exchanger(north, tag) for tag in "ABC")
    load(
        "plans", HEADER + "R,A,3 months,2026-06-30,fixed,\nR,B,3 months,2026-07-05,floating,5\nR,C,1 day,2026-06-01,,\n"
    )
    update_exchanger(retired, {"status": "retired"}, by=system())
    for _ in range(2):
        scheduler.run_pass()
    assert orders() == [("A", "2026-06-30"), ("B", "2026-07-05")]
    assert load("plans", dump("plans", "csv")).unchanged == 3


def test_a_name_is_the_same_plan_whatever_its_spaces(exchanger):
    first = add_plan(exchanger, name="Daily\N{NO-BREAK SPACE} round")
    assert (first.name, add_plan(exchanger, name="daily round").pk) == ("Daily round", first.pk)


def test_the_database_holds_one_order_for_an_occurrence(exchanger):
    add_plan(exchanger)
    (order,) = scheduler.run_pass().raised
    order.pk = None
    with pytest.raises(IntegrityError), transaction.atomic():
        order.save()


def test_a_month_off_raises_one_daily_order_and_records_the_others_as_missed(exchanger):
    add_plan(exchanger, every="1 day", first_due=days_ago(30))
    (order,) = scheduler.run_pass().raised
    assert (order.due, order.evidence["missed"]) == (TODAY, [str(days_ago(age)) for age in range(30, 0, -1)])


def test_a_preview_lists_the_dates_and_writes_nothing(exchanger, capsys):
    add_plan(exchanger, first_due=date(2026, 1, 31))
    call_command("schedule", "--as-of", "2026-01-01", "--preview-until", "2026-03-31", "--json")
    found = [(row["plan"], row["tag"], row["due"]) for row in json.loads(capsys.readouterr().out)]
    assert found == [("Round", "E-1", due) for due in ("2026-01-31", "2026-02-28", "2026-03-31")]
    assert orders() == []


def test_overdue_work_is_completed_with_its_checklist_and_a_failed_check_raises_a_follow_up(exchanger, pages):
    add_plan(exchanger, basis="floating", checklist="No leaks\n\nVents clear\n")
    (order,) = scheduler.run_pass().raised
    client, url = pages("technician"), f"/work-orders/{order.pk}/complete/"
    assert "Vents clear" in client.get(order.get_absolute_url()).text
    assert client.post(url, {"date": days_ago(2), "check_0": "failed"}).status_code == 200
    client.post(url, {"date": days_ago(2), "check_0": "failed", "check_1": "passed", "notes": "Drips at N2"})
    follow_up = WorkOrder.objects.open().get()
    assert (follow_up.source, follow_up.title) == ("corrective", "Put right: No leaks")
    assert "Drips at N2" in follow_up.evidence["reason"]
    assert [each.due for each in scheduler.run_pass(date(2026, 7, 28)).raised] == [date(2026, 7, 28)]
    assert not exchanger.cleanings.exists()


def test_the_api_keeps_a_plan_and_completes_its_order(exchanger, api):
    values = {"exchanger": exchanger.pk, "name": "R", "every": "weekly", "first_due": TODAY, "checklist": "Look"}
    plan = api().post("/api/v1/plans/", values).data
    assert api().get(f"/api/v1/plans/{plan['id']}/dates/?until=2026-07-07").json() == ["2026-06-30", "2026-07-07"]
    url = f"/api/v1/work-orders/{scheduler.run_pass().raised[0].pk}/complete-job/"
    assert api().post(url, {"date": TODAY}).status_code == 400
    assert api().post(url, {"date": TODAY, "results": ["passed"]}).data["status"] == "completed"


def test_one_form_puts_a_plan_on_many_exchangers(north, pages):
    chosen = [add_exchanger(north, tag).pk for tag in "AB"]
    values = {"name": "R", "every": "2 wk", "first_due": TODAY, "basis": "fixed", "lead_days": 0}
    assert pages().post("/plans/add/", values | {"exchangers": chosen}, follow=True).text.count("2026-07-14") == 2


def test_a_cancelled_order_is_not_raised_again_and_a_paused_plan_raises_none(exchanger):
    add_plan(exchanger, basis="floating")
    cancel_work_order(scheduler.run_pass().raised[0], "Unit is down", by=system())
    assert scheduler.run_pass().raised == []
    add_plan(exchanger, basis="floating", paused=True)
    assert scheduler.run_pass(date(2027, 1, 1)).raised == []


@pytest.mark.usefixtures("expects_logged_errors")
def test_one_bad_plan_does_not_stop_the_others(exchanger):
    Plan.objects.filter(pk=add_plan(exchanger, name="A").pk).update(every="often")
    add_plan(exchanger, name="B")
    report = scheduler.run_pass()
    assert ([order.title for order in report.raised], report.failed) == (["B"], [exchanger])


def test_bad_input_is_named(exchanger, cast):
    with pytest.raises(TableError, match="“often” is not"):
        load("plans", HEADER + "R,E-1,often,2026-06-30,,\n")
    with pytest.raises(PermissionDenied):
        add_plan(exchanger, by=cast.manager)
    add_plan(exchanger)
    (order,) = scheduler.run_pass().raised
    with pytest.raises(ValidationError, match="future"):
        complete_job(order, date=days_ago(-1), by=system())
    with pytest.raises(ValidationError, match="not a cleaning order"):
        complete_work_order(order, {"date": TODAY}, by=system())
