import pytest

from scheduling.orders.cleanings import plan_cleaning
from scheduling.orders.entries import set_spare
from scheduling.orders.models import WorkOrder
from scheduling.orders.raising import unanswered
from scheduling.orders.workflow import cancel_work_order
from tests.factories import days_ago
from tests.inspections.support import add_point, survey
from tests.scheduling.field.phone import Taken
from tests.scheduling.support import add_order, add_spare, complete, fresh, passing

YESTERDAY = str(days_ago(1))
FILLED = {"check_0": "passed", "check_1": "failed", "hours": "2,5", "notes": "Stud snapped", "date": YESTERDAY}


def job(order, client):
    return Taken(client, f"/field/jobs/{order.pk}/")


@pytest.fixture
def order(exchanger):
    return add_order(exchanger, checklist=unanswered(["Dry", "Tight"]), safety="Isolate it first.")


def results(order):
    return {item["check"]: item["result"] for item in fresh(order).checklist}


def test_a_job_is_completed_on_the_day_that_it_was_filled_in(order, pages):
    taken = job(order, pages("technician"))
    assert "Isolate it first." in taken.page.text
    assert taken.send(outcome="complete", **FILLED | {"check_0": ""})["errors"] == {"check_0": ["Give a result."]}
    taken.send(photos=1, check_0="passed")
    taken.send(photos=1)
    assert (str(fresh(order).completed_on), fresh(order).notes) == (YESTERDAY, "Stud snapped")
    assert (order.labour.get().hours, order.photos.count(), order.follow_ups.get().title) == (
        2.5,
        1,
        "Put right: Tight",
    )


def test_an_unfinished_job_books_its_hours_and_keeps_the_rest_as_a_comment(order, pages):
    job(order, pages("technician")).send(outcome="leave-open", **FILLED)
    assert (fresh(order).is_open, order.labour.get().hours) == (True, 2.5)
    assert order.comments.get().text.splitlines()[1:] == ["Dry: Passed", "Tight: Failed", "Notes: Stud snapped"]
    assert "Stud snapped" in job(order, pages("planner")).page.text, "the next shift reads it"


@pytest.mark.parametrize("later", ["passed", "failed"])
def test_a_check_that_failed_in_an_unfinished_job_is_one_fault_whatever_follows(order, pages, cast, later):
    for _ in range(2):
        job(order, pages("technician")).send(outcome="leave-open", **FILLED)
    complete(order, results=["passed", later])
    fault = WorkOrder.objects.open().get()
    assert (fault.title, fault.follows, fault.due) == ("Put right: Tight", order, days_ago(-7))
    assert "Stud snapped" in fault.description
    assert cast.planner.receipts.filter(notice__title=fault.headline).count() == 1


def test_a_failed_check_is_reported_when_a_changed_job_is_left_open(order, pages):
    taken = job(order, pages("technician"))
    WorkOrder.objects.update(checklist=unanswered(["Dry", "Tight", "Painted"]))
    taken.send(outcome="complete", **FILLED)
    taken.choose("leave-open")
    assert (fresh(order).is_open, order.follow_ups.get().title) == (True, "Put right: Tight")


def test_a_job_that_was_completed_meanwhile_shows_both_and_still_gets_its_failed_check_seen(order, pages):
    taken = job(order, pages("technician"))
    complete(order, notes="All well")
    taken.send(photos=1, outcome="complete", **FILLED)
    ((mine, theirs),) = taken.sides()
    assert (mine[1], mine[-1], theirs) == (
        "Tight: Failed",
        "Notes: Stud snapped",
        ["Dry: Passed", "Tight: Passed", "All well"],
    )
    assert not order.photos.exists()
    taken.choose("comment", photos=1)
    assert (fresh(order).notes, order.labour.count(), order.photos.count()) == ("All well", 0, 1)
    assert "Stud snapped" in order.comments.get().text
    assert WorkOrder.objects.open().get().title == "Put right: Tight"


def test_a_cancelled_job_shows_why_and_takes_no_hours(order, pages, cast):
    taken = job(order, pages("technician"))
    cancel_work_order(order, "Unit is shut", by=cast.planner)
    (conflict,) = taken.send(outcome="complete", **FILLED)["conflicts"]
    assert (conflict["theirs"], list(dict(conflict["options"]))) == (["Unit is shut"], ["comment"])
    assert taken.choose("complete")["state"] == "conflict"


def test_answers_follow_their_checks_when_the_checklist_has_changed(order, pages):
    taken = job(order, pages("technician"))
    WorkOrder.objects.update(checklist=unanswered(["Painted", "Dry"]))
    taken.send(outcome="complete", **FILLED)
    assert taken.sides() == [(["Dry: Passed", "Tight: Failed"], ["Painted", "Dry"])]
    taken.choose("complete")
    assert results(order) == {"Painted": "not-checked", "Dry": "passed"}
    assert "Tight: Failed" in order.comments.get().text


def test_a_plan_or_a_spare_that_was_changed_meanwhile_is_not_overwritten_unasked(exchanger, pages, cast):
    spare, order = add_spare(exchanger), add_order(exchanger, template="mechanical-cleaning")
    plan_cleaning(order, {"side": "tube", "method": "hydroblast"}, by=cast.planner)
    taken, line = job(order, pages("technician")), order.spares.get(spare=spare)
    plan_cleaning(order, {"side": "shell", "method": "hydroblast"}, by=cast.planner)
    set_spare(order, spare=spare, used=3, by=cast.planner)
    taken.send(outcome="complete", **passing(order), **{f"spare_{line.pk}": "1"})
    assert taken.sides() == [(["Tube side"], ["Shell side"]), (["1"], ["3"])]
    taken.choose("mine", "theirs")
    assert (fresh(order).cleaning.side, order.spares.get(spare=spare).used) == ("tube", 3)


def test_a_sheet_is_read_in_the_language_that_it_was_drawn_in(exchanger, pages, cast):
    order = add_order(exchanger, template="mechanical-cleaning")
    plan_cleaning(order, {"side": "tube", "method": "hydroblast"}, by=cast.planner)
    taken = Taken(pages("technician"), f"/field/jobs/{order.pk}/", HTTP_ACCEPT_LANGUAGE="es")
    assert taken.values["method"] != "hydroblast"
    taken.headers = {}
    assert taken.send(outcome="complete", **passing(order))["state"] == "sent"
    assert fresh(order).cleaning.method == "hydroblast"


def test_a_job_tells_of_an_alarm_on_its_exchanger(order, exchanger, pages):
    survey(add_point(exchanger), days_ago(1), 4)
    assert "The wall is at or below its minimum" in job(order, pages("technician")).page.text


def test_only_those_who_may_log_a_cleaning_are_offered_to_complete_one(exchanger, pages):
    order = add_order(exchanger, template="mechanical-cleaning")
    offered = ['value="complete"' in job(order, pages(role)).page.text for role in ("technician", "inspector")]
    assert offered == [True, False]


def test_an_inspection_job_takes_the_survey_that_its_sender_has_since_submitted(exchanger, pages, cast):
    order = add_order(exchanger, template="thickness-survey")
    taken = job(order, pages("inspector"))
    assert list(taken.send(outcome="complete", **passing(order))["errors"]) == ["inspection"]
    record = survey(add_point(exchanger), days_ago(0), 9, by=cast.inspector)
    taken.send()
    assert fresh(order).inspection == record


def test_a_job_completed_with_no_check_made_warns_its_sender_and_the_planners(order, pages, cast):
    answer = job(order, pages("technician")).send(outcome="complete", check_0="not-checked", check_1="not-checked")
    warning = f"{order} was completed with none of its checks made."
    assert answer["warnings"] == [warning]
    assert warning in cast.planner.receipts.get(notice__kind="order.completed").notice.text
