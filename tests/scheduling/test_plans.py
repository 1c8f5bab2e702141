import json
from datetime import UTC, date, datetime

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import call_command
from django.db import IntegrityError, transaction

from cmms.accounts.models import Site
from cmms.tables.problems import TableError
from equipment.fouling.readings import store_readings
from equipment.register.services import update_exchanger
from scheduling.orders.completion import complete_work_order
from scheduling.orders.models import WorkOrder
from scheduling.orders.workflow import cancel_work_order, plan_order
from scheduling.plans.models import Occurrence, Plan
from scheduling.plans.outlook import preview
from scheduling.scheduler.passes import run_pass
from tests.factories import TODAY, add_exchanger, daily_readings, days_ago, dump, load, system
from tests.scheduling.support import add_plan, checks_of, complete

HEADER = "name,tag,every,first_due,basis,lead_days\n"


def orders():
    return [(row["tag"], row["due"]) for row in dump("work-orders")]


def test_each_exchanger_of_a_plan_gets_its_own_date_once_and_a_retired_one_gets_none(north):
    *_, retired = (add_exchanger(north, tag) for tag in "ABC")
    load(
        "plans", HEADER + "R,A,3 months,2026-06-30,fixed,\nR,B,3 months,2026-07-05,floating,5\nR,C,1 day,2026-06-01,,\n"
    )
    update_exchanger(retired, {"status": "retired"}, by=system())
    for _ in range(2):
        run_pass()
    assert orders() == [("A", "2026-06-30"), ("B", "2026-07-05")]
    assert load("plans", dump("plans", "csv")).unchanged == 3


def test_a_name_is_the_same_plan_whatever_its_spaces(exchanger):
    first = add_plan(exchanger, name="Daily\N{NO-BREAK SPACE} round")
    assert (first.name, add_plan(exchanger, name="daily round").pk) == ("Daily round", first.pk)


def test_the_database_holds_one_order_for_an_occurrence(exchanger):
    plan = add_plan(exchanger)
    (order,) = run_pass().raised
    with pytest.raises(IntegrityError), transaction.atomic():
        Occurrence.objects.create(plan=plan, due=order.due, order=order)


def test_a_month_off_raises_one_daily_order_and_records_the_others_as_missed(exchanger):
    add_plan(exchanger, every="1 day", first_due=days_ago(30))
    (order,) = run_pass().raised
    missed = list(Occurrence.objects.filter(order=None).values_list("due", flat=True))
    assert (order.due, missed) == (TODAY, [days_ago(age) for age in range(30, 0, -1)])


def test_a_preview_lists_the_dates_and_writes_nothing(exchanger, capsys):
    add_plan(exchanger, first_due=date(2026, 1, 31))
    call_command("schedule", "--as-of", "2026-01-01", "--preview-until", "2026-03-31", "--json")
    found = [(row["plan"], row["tag"], row["due"]) for row in json.loads(capsys.readouterr().out)]
    assert found == [("Round", "E-1", due) for due in ("2026-01-31", "2026-02-28", "2026-03-31")]
    assert orders() == []


def test_overdue_work_is_completed_with_its_checklist_and_a_failed_check_raises_a_follow_up(exchanger, pages):
    add_plan(exchanger, basis="floating", checklist="No leaks\n\nVents clear\n")
    (order,) = run_pass().raised
    client, url = pages("technician"), f"/work-orders/{order.pk}/complete/"
    assert "Vents clear" in client.get(order.get_absolute_url()).text
    assert client.post(url, {"date": days_ago(2), "check_0": "failed"}).status_code == 200
    client.post(url, {"date": days_ago(2), "check_0": "failed", "check_1": "passed", "notes": "Drips at N2"})
    follow_up = WorkOrder.objects.open().get()
    assert (follow_up.source, follow_up.title) == ("corrective", "Put right: No leaks")
    assert "Drips at N2" in follow_up.evidence["reason"]
    assert [each.due for each in run_pass(date(2026, 7, 28)).raised] == [date(2026, 7, 28)]
    assert not exchanger.cleanings.exists()


def test_the_api_keeps_a_plan_and_completes_its_order(exchanger, api):
    values = {"exchanger": exchanger.pk, "name": "R", "every": "weekly", "first_due": TODAY, "checklist": "Look"}
    plan = api().post("/api/v1/plans/", values).data
    assert api().get(f"/api/v1/plans/{plan['id']}/dates/?until=2026-07-07").json() == ["2026-06-30", "2026-07-07"]
    url = f"/api/v1/work-orders/{run_pass().raised[0].pk}/complete-job/"
    assert api().post(url, {"date": TODAY}).status_code == 400
    assert api().post(url, {"date": TODAY, "results": ["passed"]}).data["status"] == "completed"


def test_one_form_puts_a_plan_on_many_exchangers(north, pages):
    chosen = [add_exchanger(north, tag).pk for tag in "AB"]
    values = {"name": "R", "every": "2 wk", "first_due": TODAY, "basis": "fixed", "lead_days": 0, "priority": 3}
    assert pages().post("/plans/add/", values | {"exchangers": chosen}, follow=True).text.count("2026-07-14") == 2


def test_a_cancelled_order_is_not_raised_again_and_a_paused_plan_raises_none(exchanger):
    add_plan(exchanger, basis="floating")
    cancel_work_order(run_pass().raised[0], "Unit is down", by=system())
    assert run_pass().raised == []
    add_plan(exchanger, basis="floating", paused=True)
    assert run_pass(date(2027, 1, 1)).raised == []


@pytest.mark.usefixtures("expects_logged_errors")
def test_one_bad_plan_does_not_stop_the_others(exchanger):
    Plan.objects.filter(pk=add_plan(exchanger, name="A").pk).update(every="often")
    add_plan(exchanger, name="B")
    report = run_pass()
    assert ([order.title for order in report.raised], report.failed) == (["B"], [exchanger])


def test_bad_input_is_named(exchanger, cast):
    with pytest.raises(TableError, match="“often” is not"):
        load("plans", HEADER + "R,E-1,often,2026-06-30,,\n")
    with pytest.raises(PermissionDenied):
        add_plan(exchanger, by=cast.manager)
    add_plan(exchanger)
    (order,) = run_pass().raised
    with pytest.raises(ValidationError, match="future"):
        complete(order, days_ago(-1))
    with pytest.raises(ValidationError, match="Check the year"):
        complete(order, date(2016, 6, 30))
    with pytest.raises(ValidationError, match="does not record a cleaning"):
        complete_work_order(order, {"date": TODAY, "solvent": "edta"}, by=system())
    for columns, cells, cause in (
        ("", "", "first due"),
        (",template", ",nap", "no job template"),
        (",absorbs", ",Q", "no plan"),
    ):
        with pytest.raises(TableError, match=cause):
            load("plans", f"name,tag,every,first_due{columns}\nR,E-1,1 year,{TODAY if columns else ''}{cells}\n")


def test_a_retry_after_a_crash_half_way_raises_the_order_once(exchanger, monkeypatch, expects_logged_errors):
    add_plan(exchanger)
    with monkeypatch.context() as patch:
        patch.setattr(Occurrence, "save", lambda *args, **options: 1 / 0)
        assert (run_pass().failed, orders()) == ([exchanger], [])
    run_pass(), run_pass()
    assert orders() == [("E-1", str(days_ago(10)))]


@pytest.mark.parametrize(
    ("zone", "before", "after"),
    [
        ("Pacific/Auckland", (2026, 9, 26, 11, 59), (2026, 9, 26, 12, 1)),
        ("America/Santiago", (2026, 9, 6, 3, 59), (2026, 9, 6, 4, 1)),  # where that day has no midnight
        ("America/Los_Angeles", (2026, 11, 1, 6, 59), (2026, 11, 1, 7, 1)),
    ],
)
def test_an_order_comes_when_the_sites_own_day_begins_even_as_its_clocks_change(exchanger, clock, zone, before, after):
    Site.objects.update(time_zone=zone)
    due = {"Pacific/Auckland": date(2026, 9, 27)}.get(zone, date(*after[:3]))
    add_plan(exchanger, every="1 week", first_due=due)
    clock.move_to(datetime(*before, tzinfo=UTC))
    assert run_pass().raised == []
    clock.move_to(datetime(*after, tzinfo=UTC))
    assert [order.due for order in run_pass().raised] == [due]
    assert [(row["due"] - due).days for row in preview(days_ago(-400))][:3] == [0, 7, 14]


def test_an_order_has_its_templates_checklist_and_then_the_plans_own(exchanger):
    add_plan(exchanger, template="Operator round", checklist="Steam trap is cycling")
    (order,) = run_pass().raised
    assert (checks_of(order)[0][:7], checks_of(order)[-1], order.hours) == ("No leak", "Steam trap is cycling", 0.25)


def test_running_hours_come_from_the_readings(exchanger, pages):
    readings = daily_readings([0.1] * 30)
    readings.iloc[5:15, readings.columns.get_indexer(["hot_flow", "cold_flow"])] = 0.0
    store_readings(exchanger, readings, source="a test", by=system())
    plan = add_plan(exchanger, every="240 hours", first_due=None, last_done=days_ago(30), basis="floating")
    # Five days of running, ten stopped, and five more.
    assert [order.due for order in run_pass().raised] == [days_ago(10)]
    # It has run on for the ten days since.
    assert "It has run 480 of 240 hours" in pages().get(plan.get_absolute_url()).text


@pytest.fixture
def nested(exchanger):
    """A monthly check, and a longer job three days after its second date."""
    rows = "Long,E-1,6 months,2026-08-03,0,Open it,short\nShort,E-1,1 month,2026-06-30,5,Look,\n"
    load("plans", "name,tag,every,first_due,lead_days,checklist,absorbs\n" + rows)
    assert [order.title for order in run_pass().raised] == ["Short"]


@pytest.mark.usefixtures("nested")
def test_a_longer_job_absorbs_the_shorter_one_due_with_it():
    expected = [("Short", "06-30"), ("Long", "08-03"), ("Short", "08-30")]
    assert [(row["plan"], f"{row['due']:%m-%d}") for row in preview(date(2026, 8, 31))] == expected
    (order,) = run_pass(date(2026, 7, 25)).raised
    assert (order.title, checks_of(order), run_pass(date(2026, 8, 4)).raised) == ("Long", ["Open it", "Look"], [])
    assert [(row["plan"], f"{row['due']:%m-%d}") for row in preview(date(2026, 8, 31))] == expected


@pytest.mark.usefixtures("nested")
def test_the_shorter_job_comes_back_if_the_longer_is_cancelled():
    cancel_work_order(run_pass(date(2026, 7, 25)).raised[0], "No crane", by=system())
    assert [(order.title, order.due) for order in run_pass(date(2026, 7, 26)).raised] == [("Short", date(2026, 7, 30))]
    assert run_pass(date(2026, 7, 27)).raised == []


def test_a_job_with_a_record_of_its_own_is_not_absorbed_and_a_longer_one_cannot_be(exchanger):
    add_plan(exchanger, name="Survey", template="thickness-survey")
    add_plan(exchanger, name="Pull", every="1 year", template="bundle-pull", absorbs="Survey")
    assert len(run_pass().raised) == 2
    with pytest.raises(ValidationError, match="not a shorter plan"):
        add_plan(exchanger, name="Survey", absorbs="Pull")


def test_one_edit_reaches_a_plans_other_exchangers_which_keep_their_dates(north, pages):
    first, second = (add_plan(add_exchanger(north, tag), first_due=days_ago(age)) for tag, age in (("A", 1), ("B", 2)))
    values = {"name": "Round", "every": "2 months", "first_due": TODAY, "basis": "fixed", "lead_days": 0, "priority": 3}
    pages().post(f"/plans/{first.pk}/edit/", values | {"everywhere": "on"})
    assert list(Plan.objects.values_list("every", "first_due")) == [("2 months", TODAY), ("2 months", second.first_due)]


@pytest.mark.parametrize("basis", ["fixed", "floating"])
def test_a_plan_goes_on_after_its_hours_came_before_its_first_date(exchanger, clock, basis):
    add_plan(exchanger, every="1 year or 240 hours", last_done=days_ago(10), first_due=days_ago(-300), basis=basis)
    complete(run_pass().raised[0])
    assert [order.due for order in run_pass(days_ago(-10)).raised] == [days_ago(-10)]


@pytest.mark.parametrize("basis", ["fixed", "floating"])
@pytest.mark.parametrize("corrected", [date(2026, 7, 8), date(2026, 7, 12)])
def test_correcting_the_date_moves_the_open_order_and_raises_no_second(exchanger, basis, corrected):
    for first_due in (date(2026, 7, 10), corrected):
        add_plan(exchanger, every="1 year", first_due=first_due, lead_days=30, basis=basis)
        run_pass()
    complete(WorkOrder.objects.get())
    assert (run_pass().raised, orders()) == ([], [("E-1", str(corrected))])


def test_a_shorter_interval_invents_no_missed_dates(exchanger):
    add_plan(exchanger, every="1 year", first_due=days_ago(280))
    run_pass()
    add_plan(exchanger, every="1 week", first_due=days_ago(280))
    assert ([order.due for order in run_pass().raised], Occurrence.objects.filter(order=None).count()) == ([TODAY], 0)


def test_floating_work_done_more_than_an_interval_early_counts_on_from_that_day(exchanger):
    add_plan(exchanger, every="1 week", first_due=days_ago(-14), lead_days=20, basis="floating")
    for _ in range(3):
        complete(run_pass().raised[0])
    assert [due for _, due in orders()] == [str(days_ago(-days)) for days in (14, 7, 7)]


@pytest.mark.usefixtures("nested")
def test_the_shorter_job_comes_back_if_the_longer_is_put_off():
    plan_order(run_pass(date(2026, 7, 25)).raised[0], {"scheduled_on": date(2026, 12, 1)}, by=system())
    assert [(order.title, order.due) for order in run_pass(date(2026, 7, 26)).raised] == [("Short", date(2026, 7, 30))]


def test_a_long_stop_raises_the_longer_job_once(exchanger):
    add_plan(exchanger, name="A", first_due=days_ago(200), basis="floating")
    add_plan(exchanger, name="B", every="6 months", first_due=days_ago(200), absorbs="A")
    assert sorted(order.title for order in run_pass().raised) == ["A", "B"]


@pytest.mark.parametrize("basis", ["fixed", "floating"])
@pytest.mark.parametrize(
    "corrected", [{"first_due": None, "last_done": date(2020, 1, 10)}, {"first_due": date(2025, 1, 10)}]
)
def test_corrected_dates_that_make_the_first_order_overdue_move_it_back(exchanger, basis, corrected):
    add_plan(exchanger, every="5 years", first_due=date(2027, 10, 3), lead_days=500, basis=basis)
    run_pass()
    add_plan(exchanger, every="5 years", **corrected)
    run_pass()
    assert orders() == [("E-1", "2025-01-10")]


def test_only_an_inspector_can_cancel_a_planned_inspection_once_it_is_overdue(exchanger, cast):
    add_plan(exchanger, every="5 years", template="internal-inspection")
    (order,) = run_pass().raised
    with pytest.raises(PermissionDenied):
        cancel_work_order(order, "No crew", by=cast.planner)
    assert cancel_work_order(order, "Done under another order", by=cast.inspector).status == "cancelled"
