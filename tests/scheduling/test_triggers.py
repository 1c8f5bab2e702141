from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from equipment.fouling.readings import store_readings
from equipment.register.bundles import replace_bundle
from equipment.register.services import revise_datasheet, update_exchanger
from inspections.radiography import services as radiography
from inspections.radiography.models import Shot
from inspections.records import services as records
from inspections.records import workflow as approval
from inspections.records.models import Finding
from inspections.records.referrals import confirm
from inspections.thickness.services import update_point
from scheduling.notices.models import Notice
from scheduling.orders import deferrals, workflow
from scheduling.orders.models import Priority, WorkOrder
from scheduling.orders.settings import set_policy
from scheduling.scheduler.passes import run_pass
from tests.factories import LIMIT, TODAY, add_readings, daily_readings, days_ago, load, ramp, system
from tests.inspections.support import add_point, draft, status, survey
from tests.inspections.test_examinations import FAILING, examine
from tests.inspections.test_radiography import campaign
from tests.scheduling.support import add_order, add_plan, add_spare, complete, fresh


def raised(as_of=None):
    return run_pass(as_of).raised


@pytest.fixture
def soon(exchanger):
    """Rf gains 1 % of its limit a day and is at 70 %, so the limit is 30 days off."""
    add_readings(exchanger, ramp(0.1, 0.7, 61))
    (order,) = raised()
    return order


def move_limit(exchanger, share):
    revise_datasheet(exchanger, {"rf_limit": share * LIMIT}, by=system())
    assert raised() == []


def near(day, days_ahead):
    return abs((day - TODAY).days - days_ahead) <= 1


def test_a_unit_that_is_due_soon_is_ordered_for_its_forecast_date(soon):
    assert (soon.source, soon.trigger, near(soon.due, 30)) == ("predictive", "fouling", True)
    assert soon.evidence["rf"] == pytest.approx(0.7 * LIMIT, rel=0.01)
    assert "blind both sides" in soon.safety


def test_an_unscheduled_order_follows_the_prediction_both_ways_and_keeps_its_first_evidence(soon, exchanger):
    for share, days in ((0.8, 10), (1.9, 120)):
        move_limit(exchanger, share)
        order = fresh(soon)
        assert (abs((order.due - TODAY).days - days) <= days / 10, order.flag) == (True, "")
    assert (order.evidence["rf_limit"], "latest" in order.evidence) == (LIMIT, True)


def test_a_scheduled_order_keeps_its_day_and_is_flagged_once(soon, exchanger, cast):
    workflow.plan_order(soon, {"scheduled_on": days_ago(-20)}, by=cast.planner)
    move_limit(exchanger, 1.03)
    assert fresh(soon).flag == ""
    move_limit(exchanger, 0.8)
    raised()
    order = fresh(soon)
    assert (order.scheduled_on, near(order.due, 10), "has moved" in order.flag) == (days_ago(-20), True, True)
    assert cast.planner.receipts.filter(notice__kind="order.flagged").count() == 1
    assert workflow.plan_order(order, {"scheduled_on": days_ago(-5)}, by=cast.planner).flag == ""


def test_a_small_move_is_flagged_if_it_makes_the_scheduled_day_late(soon, exchanger):
    workflow.plan_order(soon, {"scheduled_on": soon.due}, by=system())
    move_limit(exchanger, 0.97)
    assert "has moved" in fresh(soon).flag


def test_a_deferred_order_keeps_its_approved_date_and_is_flagged(soon, exchanger, cast):
    deferrals.ask_deferral(soon, until=days_ago(-60), reason="Next stop", by=cast.planner)
    deferrals.decide_deferral(soon, approve=True, by=cast.inspector)
    move_limit(exchanger, 0.6)
    order = fresh(soon)
    assert (order.due, order.priority, "has moved" in order.flag) == (days_ago(-60), Priority.HIGH, True)


def test_losing_the_readings_changes_no_order(soon, clock):
    clock.shift(timedelta(days=40))
    raised()
    assert (fresh(soon).due, fresh(soon).flag, fresh(soon).is_open) == (soon.due, "", True)


def test_a_pass_for_an_earlier_day_does_not_move_an_order_back(soon):
    assert (raised(days_ago(45)), fresh(soon).due, fresh(soon).flag) == ([], soon.due, "")


def test_an_order_cancelled_while_due_soon_is_raised_again_once_it_is_due(soon, exchanger):
    workflow.cancel_work_order(soon, "Too early to say", by=system())
    assert raised() == []
    revise_datasheet(exchanger, {"rf_limit": 0.6 * LIMIT}, by=system())
    assert [order.priority for order in raised()] == [Priority.HIGH]


def test_a_cleaning_that_is_already_ordered_in_time_is_not_ordered_twice(exchanger):
    add_readings(exchanger, ramp(0.1, 0.7, 61))
    planned = add_order(exchanger, template="mechanical-cleaning", due=days_ago(-20))
    assert raised() == []
    workflow.plan_order(planned, {"scheduled_on": days_ago(-80)}, by=system())
    assert len(raised()) == 1


def test_pressure_drop_raises_a_cleaning(exchanger):
    revise_datasheet(exchanger, {"cold_dp_clean": 40e3, "cold_dp_allowed": 70e3}, by=system())
    readings = daily_readings([0.1] * 40).assign(cold_dp=ramp(45e3, 80e3, 40))
    store_readings(exchanger, readings, source="a test", by=system())
    assert [(order.trigger, order.is_cleaning) for order in raised()] == [("pressure-drop", True)]


def test_a_wall_at_minimum_raises_an_urgent_repair_and_an_alarm_without_waiting_for_approval(exchanger, cast):
    survey(add_point(exchanger), days_ago(2), 4.9)
    (order,) = raised()
    assert (order.trigger, order.priority, order.due) == ("thin-wall", Priority.URGENT, days_ago(2))
    assert ("S-1" in order.evidence["reason"], order.evidence["provisional"], raised()) == (True, True, [])
    assert cast.manager.receipts.get().notice.is_alarm


def test_a_thin_wall_that_outlasts_its_repair_order_is_ordered_again(exchanger, clock):
    survey(add_point(exchanger), days_ago(2), 4.9)
    complete(raised()[0])
    assert raised() == []
    clock.shift(timedelta(days=15))
    assert [order.trigger for order in raised()] == ["thin-wall"]


def test_the_next_inspection_is_ordered_from_remaining_life_and_completed_with_its_record(exchanger, cast):
    point = add_point(exchanger)
    # 0.5 mm a year with 2 mm to go is four years of life, and half of that ends in July 2026.
    survey(point, "2022-07-15", 8)
    old = survey(point, "2024-07-15", 7)
    assert raised(date(2026, 1, 1)) == []
    (order,) = raised()
    assert (order.trigger, abs(order.due - date(2026, 7, 15)).days <= 2) == ("inspection-due", True)
    for wrong in (None, old, examine(exchanger, "borescope", 0), survey(point, days_ago(1), 7, submit=False)):
        with pytest.raises(ValidationError, match="own inspection record"):
            complete(order, inspection=wrong)
    record = survey(point, TODAY, 6.9)
    raised()
    assert ("newer inspection" in fresh(order).flag, fresh(order).due) == (True, order.due)
    assert complete(order, inspection=record, by=cast.inspector).inspection == record


def test_a_survey_completes_its_own_order_even_when_the_next_is_close(exchanger):
    point = add_point(exchanger)
    survey(point, "2024-06-30", 8), survey(point, "2025-06-30", 6.6)
    (order,) = raised()
    record = survey(point, TODAY, 5.4)
    assert raised() == []
    complete(order, inspection=record)
    assert [each.due > TODAY for each in raised()] == [True]


def test_another_thin_point_is_a_new_alarm_though_an_order_is_open(exchanger, cast):
    survey(add_point(exchanger), TODAY, 4.9)
    (order,) = raised()
    survey(add_point(exchanger, "S-2"), TODAY, 3)
    assert (raised(), raised(), "S-2" in fresh(order).evidence["reason"]) == ([], [], True)
    assert [receipt.notice.is_alarm for receipt in cast.manager.receipts.all()] == [True, True]


def test_an_order_raised_by_a_pass_for_a_later_day_still_follows_todays_evidence(exchanger):
    add_readings(exchanger, ramp(0.1, 0.7, 61))
    (order,) = raised(days_ago(-5))
    move_limit(exchanger, 0.8)
    assert near(fresh(order).due, 10)


def test_tubes_to_plug_are_ordered_with_their_plugs_and_those_left_open_are_ordered_again(exchanger, cast):
    add_spare(exchanger, "PL", kind="plug", stock=9)
    load("tubes", f"tag,date,row,tube,wall_loss [%]\nE-1,{days_ago(3)},1,1,70\nE-1,{days_ago(3)},1,2,65\n")
    (order,) = raised()
    assert (order.evidence["tubes"], order.spares.get(spare__code="PL").needed) == (["1-1", "1-2"], 4)
    with pytest.raises(ValidationError, match="at least one tube"):
        complete(order)
    complete(order, tubes="1-1", by=cast.technician)
    assert (status(exchanger, "tubes")["plugged"], [each.evidence["tubes"] for each in raised()]) == (1, [["1-2"]])


@pytest.mark.parametrize(
    ("method", "trigger"), [("vibration", "vibration"), ("thermography", "hot-spot"), ("pressure-test", "examination")]
)
def test_a_result_over_its_limit_raises_one_order_however_often_it_is_measured(exchanger, method, trigger):
    examine(exchanger, method, 9)
    assert raised() == []
    record = examine(exchanger, method, 5, **FAILING[method])
    (order,) = raised()
    assert (order.trigger, order.evidence["url"]) == (trigger, record.get_absolute_url())
    examine(exchanger, method, 3, **FAILING[method])
    assert raised() == []
    examine(exchanger, method, 1)
    assert (raised(), "no longer" in fresh(order).flag) == ([], True)


def test_a_rejected_weld_raises_a_repair(exchanger):
    record, by = draft(exchanger, "radiography"), system()
    weld = radiography.save_weld(exchanger, None, {"name": "W1", "thickness": 0.01}, by=by)
    shot = {"weld": weld, "position": "0-1", "density": 2.5, "decision": "rejected", "decision_note": "A crack"}
    records.save_part(record, Shot(inspection=record), shot, by=by)
    approval.submit_inspection(record, by=by)
    assert [(order.trigger, order.priority) for order in raised()] == [("weld", Priority.URGENT)]


def test_a_finding_is_ordered_once_it_is_approved_and_only_once_through_a_correction(exchanger, cast, clock):
    record = survey(add_point(exchanger), days_ago(4), 9.9, submit=False)
    finding = {"severity": "major", "description": "Saddle is cracked", "recommendation": "Weld the saddle"}
    records.save_part(record, Finding(inspection=record), finding, by=system())
    approval.submit_inspection(record, by=system())
    assert raised() == []
    approval.approve_inspection(record, by=cast.inspector)
    (order,) = raised()
    assert (order.title, order.due, order.trigger) == ("Weld the saddle", days_ago(4 - 30), "finding")
    approval.submit_inspection(approval.correct_inspection(record, "Typo", by=system()), by=system())
    assert (raised(), fresh(order).flag) == ([], "")
    complete(order)
    clock.shift(timedelta(days=30))
    assert raised() == []


@pytest.mark.parametrize(
    ("policy", "expected"),
    [
        ("combined", {"thin-wall", "fouling", "plan"}),
        ("predictive", {"thin-wall", "fouling"}),
        ("preventive", {"thin-wall", "plan"}),
        ("corrective", {"thin-wall"}),
    ],
)
def test_the_policy_chooses_the_triggers_but_never_silences_a_thin_wall(exchanger, policy, expected):
    add_readings(exchanger, [1.5] * 9)
    survey(add_point(exchanger), TODAY, 4)
    add_plan(exchanger)
    set_policy(exchanger, policy, by=system())
    assert {order.trigger for order in raised()} == expected


def test_only_an_inspector_defers_or_cancels_integrity_work(exchanger, cast):
    survey(add_point(exchanger), TODAY, 4)
    (order,) = raised()
    deferrals.ask_deferral(order, until=days_ago(-9), reason="No crane", by=cast.technician)
    with pytest.raises(PermissionDenied):
        deferrals.decide_deferral(order, approve=True, by=cast.planner)
    with pytest.raises(PermissionDenied):
        workflow.cancel_work_order(order, "No budget", by=cast.planner)
    workflow.cancel_work_order(order, "Rerated instead", by=cast.inspector)
    assert "Rerated" in cast.planner.receipts.get(notice__kind=Notice.Kind.ORDER_CANCELLED).notice.text
    assert (WorkOrder.objects.open().count(), status(exchanger, "thickness")["state"]) == (0, "alarm")


def test_only_an_inspector_cancels_a_repair_that_an_unapproved_reading_seems_to_spare(exchanger, cast):
    survey(point := add_point(exchanger), days_ago(2), 4)
    (order,) = raised()
    survey(point, TODAY, 9, by=cast.planner, rechecked=True)
    raised()
    assert (fresh(order).flag, exchanger.referrals.waiting().count()) == ("", 1)
    with pytest.raises(PermissionDenied):
        workflow.cancel_work_order(order, "It is fine", by=cast.planner)


def test_plugging_is_not_called_needless_while_a_raised_plug_limit_waits_for_an_inspector(exchanger, cast):
    revise_datasheet(exchanger, {"tube_count": 20}, by=system())
    rows = (f"E-1,{TODAY},1,{tube},{70 if tube == 1 else 'NDD'}\n" for tube in range(1, 21))
    load("tubes", "tag,date,row,tube,wall_loss [%]\n" + "".join(rows))
    (order,) = (each for each in raised() if each.trigger == "tubes")
    revise_datasheet(exchanger, {"plug_limit": 0.75}, by=cast.planner)
    raised()
    assert fresh(order).flag == ""
    confirm(exchanger.referrals.get(), "The tubes are thicker than was thought", by=cast.inspector)
    raised()
    assert "no longer" in fresh(order).flag


def test_a_repair_that_was_cancelled_in_retirement_comes_back_with_the_exchanger(exchanger, cast):
    survey(add_point(exchanger), TODAY, 4)
    (order,) = raised()
    update_exchanger(exchanger, {"status": "retired"}, by=cast.planner)
    workflow.cancel_work_order(order, "It is retired", by=cast.planner)
    update_exchanger(exchanger, {"status": "in-service"}, by=cast.planner)
    assert [each.title for each in raised()] == [order.title]


def test_the_inspectors_hear_when_an_edited_minimum_ends_an_alarm(exchanger, cast):
    survey(point := add_point(exchanger), TODAY, 4)
    raised()
    update_point(point, {"t_min": 0.001}, by=cast.planner)
    raised()
    assert "must confirm" in cast.inspector.receipts.get(notice__kind=Notice.Kind.ORDER_FLAGGED).notice.text


def test_a_new_leak_is_not_put_off_by_the_deferral_of_an_old_one(exchanger, cast):
    examine(exchanger, "pressure-test", 3, leak_seen=True)
    (order,) = raised()
    deferrals.ask_deferral(order, until=days_ago(-200), reason="Next stop", by=cast.planner)
    deferrals.decide_deferral(order, approve=True, by=cast.inspector)
    assert (raised(), fresh(order).due, order.needs_shutdown) == ([], days_ago(-200), True)
    examine(exchanger, "pressure-test", 3, side="tube", leak_seen=True)
    assert (raised(), fresh(order).due, "no longer holds" in fresh(order).flag) == ([], days_ago(3), True)


def test_a_new_flaw_is_ordered_although_an_older_ones_repair_was_cancelled(exchanger, cast):
    weld = radiography.save_weld(exchanger, None, {"name": "LS-1", "thickness": 0.01}, by=system())
    campaign(weld, 9, A="rejected")
    workflow.cancel_work_order(*raised(), "Fit for service", by=cast.inspector)
    assert raised() == []
    campaign(weld, 2, B="rejected")
    assert "at A, B" in raised()[0].evidence["reason"]


def test_a_finding_that_is_corrected_to_critical_is_ordered_again(exchanger, cast):
    record = survey(add_point(exchanger), TODAY, 9, submit=False)
    records.save_part(
        record, Finding(inspection=record), {"description": "Rust", "recommendation": "Paint"}, by=system()
    )
    approval.approve_inspection(approval.submit_inspection(record, by=system()), by=cast.inspector)
    complete(*raised())
    copy = approval.correct_inspection(record, "It goes through", by=system())
    records.save_part(copy, copy.findings.get(), {"severity": "critical", "recommendation": "Replace"}, by=system())
    approval.submit_inspection(copy, by=system())
    assert [(order.title, order.priority) for order in raised()] == [("Replace", Priority.URGENT)]


def test_an_old_bundles_list_cannot_be_plugged_in_the_new_one(exchanger):
    load("tubes", f"tag,date,row,tube,wall_loss [%]\nE-1,{days_ago(9)},1,1,70\n")
    (order,) = raised()
    replace_bundle(exchanger, {"installed_on": days_ago(2)}, by=system())
    with pytest.raises(ValidationError, match="not those of the bundle"):
        complete(order, tubes="1-1")
    complete(order, days_ago(5), tubes="1-1")
    assert status(exchanger, "tubes")["plugged"] == 0
