import re
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from cmms.tables.problems import TableError
from equipment.fouling.assessments import current_assessment
from scheduling.orders import cleanings, deferrals, entries, job_templates, raising, workflow
from scheduling.orders.models import Status, WorkOrder
from scheduling.orders.settings import update_settings
from scheduling.spares.models import Spare
from tests.factories import TODAY, add_exchanger, days_ago, dump, load, system
from tests.files import pdf_text, png
from tests.scheduling.support import add_order, add_spare, checks_of, complete, fresh


@pytest.fixture
def order(exchanger):
    return add_order(exchanger)


def test_an_order_goes_through_every_state_by_the_api(order, api):
    url, planner, technician = f"/api/v1/work-orders/{order.pk}/", api(), api("technician")
    steps = [
        planner.post(f"{url}approve/"),
        planner.patch(url, {"scheduled_on": TODAY, "assignee": "technician"}),
        technician.post(f"{url}start/"),
        technician.post(f"{url}hold/", {"reason": "No crane"}),
        technician.post(f"{url}start/"),
        technician.post(f"{url}complete/", {"date": TODAY, "hours": 3, "downtime_hours": 5}),
        planner.post(f"{url}close/"),
    ]
    expected = ["approved", "scheduled", "in-progress", "on-hold", "in-progress", "completed", "closed"]
    assert [step.data["status"] for step in steps] == expected
    assert (steps[-1].data["labour"][0]["who"], steps[-1].data["downtime_hours"]) == ("technician", 5)


_OPEN = {"requested", "approved", "scheduled", "in-progress", "on-hold"}
STEPS = {
    "approve": (workflow.approve_order, {"requested"}),
    "start": (workflow.start_order, {"approved", "scheduled", "on-hold"}),
    "hold": (lambda order, by: workflow.hold_order(order, "Rain", by=by), {"in-progress"}),
    "complete": (complete, _OPEN),
    "close": (workflow.close_order, {"completed"}),
    "cancel": (lambda order, by: workflow.cancel_work_order(order, "Not wanted", by=by), _OPEN),
}


@pytest.mark.parametrize("name", STEPS)
def test_each_step_is_taken_from_its_own_states_alone_and_never_by_a_reader(order, cast, name):
    step, allowed = STEPS[name]
    for status in Status.values:
        WorkOrder.objects.update(status=status, completed_on=TODAY)
        for stranger in (cast.manager, cast.outsider):
            with pytest.raises(PermissionDenied):
                step(order, by=stranger)
        if status in allowed:
            assert step(order, by=cast.planner).status != status
        else:
            with pytest.raises(ValidationError):
                step(order, by=cast.planner)


def test_cost_is_labour_spares_and_other_cost_at_the_prices_of_the_day(exchanger, north, cast):
    update_settings(north, {"labour_rate": Decimal(60)}, by=system())
    gasket = add_spare(exchanger, unit_cost=Decimal("120.50"), minimum=4)
    order = add_order(exchanger, template="bundle-pull")
    entries.book_labour(order, {"date": TODAY, "who": "Rigger", "hours": 2.5, "rate": Decimal(80)}, by=cast.technician)
    done = complete(order, hours=10, spares={gasket: 2}, cost=Decimal(1000), by=cast.technician)
    assert done.cost == Decimal(200 + 600 + 241 + 1000)
    assert "3 in stock" in cast.planner.receipts.get(notice__kind="spare.low").notice.text
    Spare.objects.update(unit_cost=999)
    assert entries.set_spare(order, spare=gasket, used=1, by=system()).cost == Decimal("1920.50")
    assert entries.remove_labour(order.labour.first(), by=system()).cost == Decimal("1720.50")
    assert Spare.objects.get().stock == 4
    workflow.close_order(order, by=system())
    with pytest.raises(ValidationError, match="final"):
        entries.set_spare(order, spare=gasket, used=0, by=system())


def test_a_refused_completion_takes_nothing_from_the_store(exchanger):
    gasket, order = add_spare(exchanger, stock=1), add_order(exchanger, template="plugging")
    with pytest.raises(ValidationError, match="stock of GK-1 Part is 1"):
        complete(order, spares={gasket: 2}, tubes="1-1")
    with pytest.raises(ValidationError, match="not a tube"):
        complete(order, spares={gasket: 1}, hours=2, tubes="the top one")
    assert (Spare.objects.get().stock, order.labour.count(), fresh(order).is_open) == (1, 0, True)


def test_a_template_takes_the_spares_that_fit_and_names_what_the_store_lacks(exchanger, north, south):
    add_spare(exchanger), add_spare(add_exchanger(north, "E-2"), "GK-2")
    order = add_order(exchanger, template="Tube plugging")
    assert [(str(line), line.needed, line.short) for line in order.spares.all()] == [
        ("plug", 2, 2),
        ("GK-1 Part", 1, 0),
    ]
    entries.set_spare(order, spare=add_spare(exchanger, "PL", kind="plug"), by=system())
    assert [(str(line), line.needed) for line in order.spares.all()] == [("PL Part", 2), ("GK-1 Part", 1)]
    with pytest.raises(ValidationError, match="another site"):
        entries.set_spare(order, spare=add_spare(add_exchanger(south)), used=1, by=system())


def test_every_shipped_template_is_valid_and_reaches_its_order_whole(exchanger, north):
    templates = job_templates.templates_of(north)
    for code, template in templates.items():
        template.full_clean()
        order = fresh(add_order(exchanger, template=code))
        assert (checks_of(order), order.safety, order.tools) == (
            template.checklist.split("\n"),
            template.safety,
            template.tools,
        )
        assert order.hours == template.hours > 0
    steps = [check.partition(":")[0] for check in templates["corrective-repair"].checklist.split("\n")]
    assert steps == ["Stop", "Look over", "Dismantle", "Inspect", "Diagnose", "Repair", "Reassemble"]


def test_a_site_changes_a_template_for_itself_and_for_new_orders_only(exchanger, north, south, api):
    before, url = add_order(exchanger, template="hydrotest"), f"/api/v1/job-templates/{north.pk}/"
    api().patch(url, {"code": "hydrotest", "checklist": "Our way"})
    assert checks_of(add_order(exchanger, template="hydrotest")) == ["Our way"] != checks_of(before)
    assert job_templates.templates_of(south)["hydrotest"].checklist != "Our way"
    assert "quantity and a part" in api().patch(url, {"name": "Regasket", "spares": "gaskets"}).text
    assert api().patch(url, {"name": "Regasket", "spares": "2 gaskets"}).data["code"] == "regasket"
    assert api().patch(url, {"name": "regasket"}).status_code == 400


def test_choosing_a_solvent_brings_the_chemical_safety_steps(north):
    exchanger = add_exchanger(north, tube_material="TP316L", shell_material="TP316L")
    order = cleanings.raise_cleaning_order(current_assessment(exchanger), by=system())
    assert "jetting" in order.safety
    cleanings.plan_cleaning(order, {"side": "tube", "solvent": "sulfamic"}, by=system())
    assert ("jetting" in fresh(order).safety, "face shield" in fresh(order).safety) == (False, True)
    assert any("neutralised" in check for check in checks_of(order))


def test_the_same_failed_check_adds_to_its_open_follow_up(exchanger):
    for note in ("Drips", "Runs"):
        complete(add_order(exchanger, template="operator-round"), results=["failed", *["passed"] * 3], notes=note)
    follow_up = WorkOrder.objects.open().get()
    assert ("Drips" in follow_up.evidence["reason"], "Runs" in follow_up.comments.get().text) == (True, True)


def test_a_deferral_needs_a_reason_and_a_second_person_and_keeps_the_first_date(order, cast, api):
    url = f"/api/v1/work-orders/{order.pk}/"
    assert api().post(f"{url}defer/", {"until": days_ago(-40)}).status_code == 400
    assert api().post(f"{url}defer/", {"until": days_ago(-5), "reason": "Earlier"}).status_code == 400
    for days in (40, 70):
        assert api().post(f"{url}defer/", {"until": days_ago(-days), "reason": "No crane"}).status_code == 200
        assert fresh(order).due < days_ago(-days)
        for role in ("planner", "technician"):
            assert api(role).post(f"{url}decide-deferral/", {"approve": True}).status_code == 403
        found = api("inspector").post(f"{url}decide-deferral/", {"approve": True}).data
        assert (found["due"], found["original_due"]) == (str(days_ago(-days)), str(days_ago(-10)))
    assert [each["decided_by"] for each in found["deferrals"]] == ["inspector"] * 2
    deferrals.ask_deferral(order, until=days_ago(-99), reason="Again", by=cast.technician)
    assert deferrals.decide_deferral(order, approve=False, by=cast.planner).due == days_ago(-70)


def test_an_approved_due_date_cannot_be_edited_round_the_deferral(order, api):
    url = f"/api/v1/work-orders/{order.pk}/"
    assert api().patch(url, {"due": days_ago(-12), "scheduled_on": days_ago(-30)}).status_code == 200
    assert "only be changed by a deferral" in api().patch(url, {"due": days_ago(-30)}).text
    assert api().patch(url, {"scheduled_on": None}).data["status"] == "approved"


@pytest.mark.parametrize("days_later", [0, 40])
def test_a_fault_or_a_follow_up_can_be_brought_forward_but_only_deferred(exchanger, api, clock, days_later):
    fault = raising.report_fault(exchanger, title="Drips", by=system())
    done = complete(add_order(exchanger, checklist=raising.unanswered(["Dry"])), results=["failed"])
    clock.shift(timedelta(days=days_later))
    for order in (fault, done.follow_ups.get()):
        url = f"/api/v1/work-orders/{order.pk}/"
        assert "only be changed by a deferral" in api().patch(url, {"due": days_ago(-365)}).text
        assert api().patch(url, {"due": days_ago(-1)}).data["due"] == "2026-07-01"


def test_a_typed_date_is_free_until_it_is_missed_or_a_deferral_is_asked_for(exchanger, cast, clock):
    mistyped, missed, refused = (add_order(exchanger, due=days_ago(days)) for days in (365, -1, -10))
    later = {"due": days_ago(-30)}
    assert workflow.plan_order(mistyped, later, by=cast.planner).due == days_ago(-30)
    deferrals.ask_deferral(refused, until=days_ago(-30), reason="No crane", by=cast.planner)
    deferrals.decide_deferral(refused, approve=False, by=cast.inspector)
    clock.shift(timedelta(days=2))
    for order in (missed, refused):
        with pytest.raises(ValidationError, match="only be changed by a deferral"):
            workflow.plan_order(order, later, by=cast.planner)


@pytest.mark.parametrize("role", ["manager", "inspector", "technician"])
def test_anyone_reports_a_fault_with_a_photo_but_cannot_approve_it(exchanger, pages, cast, role):
    values = {"exchanger": exchanger.pk, "title": "Steam at the flange", "priority": 1}
    assert pages("outsider").post("/report-a-fault/", values).status_code == 200
    bad = pages(role).post("/report-a-fault/", values | {"file": SimpleUploadedFile("a.png", b"no picture")})
    assert ("cannot be decoded" in bad.text, WorkOrder.objects.count()) == (True, 0)
    pages(role).post("/report-a-fault/", values | {"file": SimpleUploadedFile("a.png", png())})
    order = WorkOrder.objects.get()
    assert (order.status, order.source, order.due, order.photos.count()) == ("requested", "corrective", TODAY, 1)
    assert cast.planner.receipts.get().notice.is_alarm
    assert pages(role).post(f"/work-orders/{order.pk}/approve/").status_code == 403


def test_bulk_planning_changes_all_of_the_orders_or_none(exchanger, south, pages, cast):
    orders = [add_order(exchanger, due=days_ago(-days)) for days in (5, 9)]
    ids, client = [order.pk for order in orders], pages()
    client.post("/work-orders/bulk/", {"orders": ids, "assignee": cast.technician.pk, "shift_days": -2})
    planned = [(days_ago(-3), cast.technician, "scheduled"), (days_ago(-7), cast.technician, "scheduled")]
    assert [(each.scheduled_on, each.assignee, each.status) for each in map(fresh, orders)] == planned
    assert cast.technician.receipts.count() == 2
    finished, elsewhere = complete(add_order(exchanger)), add_order(add_exchanger(south))
    for values in ({"orders": [*ids, finished.pk]}, {"orders": [*ids, elsewhere.pk]}, {"assignee": cast.outsider.pk}):
        answer = client.post("/work-orders/bulk/", {"orders": ids, "scheduled_on": TODAY, **values}, follow=True)
        assert "Nothing was changed" in answer.text
    assert [fresh(order).scheduled_on for order in orders] == [days_ago(-3), days_ago(-7)]


def test_a_refused_bulk_plan_names_the_order_and_keeps_what_was_entered(exchanger, south, pages, cast):
    cast.planner.sites.add(south)
    picked, _other = add_order(exchanger), add_order(exchanger)
    values = {"orders": [picked.pk], "assignee": cast.outsider.pk, "scheduled_on": "2027-03-04"}
    client = pages()
    page = client.post("/work-orders/bulk/", values, follow=True).text
    assert f"at North, such as {picked}." in page
    assert re.findall(r'aria-label="Pick ([^"]+)" checked', page) == [str(picked)]
    assert 'value="2027-03-04"' in page
    assert 'value="2027-03-04"' not in client.get("/work-orders/").text


def test_moving_an_overdue_order_to_a_day_that_is_still_past_is_pointed_out(exchanger, pages):
    old, recent = (add_order(exchanger, due=days_ago(days)) for days in (4, 3))
    answer = pages().post("/work-orders/bulk/", {"orders": [old.pk, recent.pk], "shift_days": 3}, follow=True)
    assert f"Scheduled for a day that is past: {old}." in answer.text


def test_the_list_exports_a_cost_as_a_number_beside_its_currency(exchanger, pages):
    complete(add_order(exchanger), cost=Decimal("1234.56"))
    heading, row = pages().get("/work-orders/list.csv?show=done").text.splitlines()
    assert heading.endswith(",Cost,Currency")
    assert row.endswith(",1234.56,USD")


def test_the_job_pack_has_what_the_crew_needs_and_keeps_text_as_text(exchanger, pages):
    add_spare(exchanger, location="Rack 4")
    order = add_order(exchanger, title="<b>Pull</b> & look", template="bundle-pull")
    entries.add_photo(order, "a.png", png(), "The east end", by=system())
    entries.add_comment(order, "Mind the <crane>", by=system())
    text = pdf_text(pages("technician").get(f"/work-orders/{order.pk}/job-pack.pdf").content)
    for words in ("<b>Pull</b> & look", "not been approved", "match-marked", "Rack 4", "Bundle puller", "The east end"):
        assert words in text
    assert "Mind the <crane>" in text


def test_spares_are_imported_with_what_they_fit_received_and_counted(exchanger, north, api):
    add_exchanger(north, "E-2")
    load("spares", "Part No,Description,type,On hand,min,price,fits\nG1,Gasket,Gasket,1,2,10.5,e-1; E-2\n")
    (low,) = api().get("/api/v1/spares/?level=low&tag=E-2").data["results"]
    url = f"/api/v1/spares/{low['id']}/stock/"
    assert api("technician").post(url, {"action": "receive", "quantity": 4}).data["stock"] == 5
    assert api("technician").post(url, {"action": "count", "quantity": 3}).data["is_low"] is False
    assert (dump("spares")[0]["fits"], dump("spares")[0]["unit_cost"]) == ("E-1; E-2", 10.5)
    with pytest.raises(TableError, match="no exchanger “E-9”"):
        load("spares", "code,name,fits\nG2,Gasket,E-9\n")
