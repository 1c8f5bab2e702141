"""Whatever way an alarm ends, an inspector has done it or has to confirm it."""

from datetime import timedelta
from types import SimpleNamespace

import pytest

from cmms.tables.models import Upload
from cmms.tables.undo import undo_import
from equipment.register import components
from equipment.register.bundles import record_plugs, replace_bundle
from equipment.register.services import revise_datasheet, update_exchanger
from inspections.examinations.results import examination_of
from inspections.radiography.models import Indication
from inspections.radiography.services import record_repair, save_weld
from inspections.records import methods, workflow
from inspections.records.models import Finding
from inspections.records.services import remove_part, save_part, update_inspection
from inspections.records.verification import check_concerns
from inspections.thickness.models import Point
from inspections.thickness.services import Entry, set_readings, update_point
from scheduling.orders.workflow import cancel_work_order
from scheduling.scheduler.passes import run_pass
from tests.factories import TODAY, add_exchanger, days_ago, load, system
from tests.inspections.support import MM, add_point, draft, standings, status, survey
from tests.inspections.test_examinations import examine
from tests.inspections.test_never_wrongly_ok import thinning_shell
from tests.inspections.test_radiography import campaign, shoot

WALLS = "tag,component,point,date,thickness [mm],t_min [mm],rechecked\n"
THIN = WALLS + f"E-1,Shell,S-1,{days_ago(5)},4.8,5,\n"
RECHECKED = WALLS + f"E-1,Shell,S-1,{TODAY},6,,yes\n"
OLD = WALLS + "E-1,Shell,S-1,2010-06-01,6,5,\n"  # at the assumed 0.125 mm a year, its life ran out in 2018


@pytest.fixture
def exchanger(north):
    return add_exchanger(north, tube_count=20)


def undo(outcome, by):
    undo_import(Upload.objects.get(pk=outcome.id), by=by)


def tube_test(first, age=5, by=None):
    rows = (f"E-1,{days_ago(age)},1,{tube},{first if tube == 1 else 'NDD'}\n" for tube in range(1, 21))
    return load("tubes", "tag,date,row,tube,wall_loss [%]\n" + "".join(rows), by=by)


def waiting(exchanger):
    return [each.topic for each in exchanger.referrals.waiting()]


def returned(record, by):
    return workflow.return_inspection(record, "Look again", by=by)


def thin_point(exchanger):
    point = add_point(exchanger)
    return SimpleNamespace(point=point, record=survey(point, days_ago(5), 4.8))


def undo_a_survey(exchanger, by):
    undo(load("thickness", THIN, by=by), by)


def undo_a_tube_test(exchanger, by):
    undo(tube_test(85, by=by), by)


def rewrite_a_reading(exchanger, by):
    thin = thin_point(exchanger)
    set_readings(returned(thin.record, by), {thin.point: Entry([8.4 * MM])}, by=by)


def enter_a_recheck(exchanger, by):
    survey(thin_point(exchanger).point, TODAY, 6, rechecked=True, by=by)


def import_a_recheck(exchanger, by):
    load("thickness", THIN, by=by)
    load("thickness", RECHECKED, by=by)


def measure_a_wall_whose_life_is_used_up(exchanger, by):
    survey(point := add_point(exchanger), "2010-06-01", 6)
    survey(point, TODAY, 5.9, by=by)


def explain_away_a_sharp_drop(exchanger, by):
    first = survey(point := add_point(exchanger), days_ago(30), 10)
    survey(point, days_ago(5), 8)
    update_inspection(returned(first, by), {"date": days_ago(3000)}, by=by)


def record_a_new_bundle(exchanger, by):
    tube_test(85)
    replace_bundle(exchanger, {"installed_on": TODAY}, by=by)


def import_a_test_that_finds_it_plugged(exchanger, by):
    tube_test(85)
    returned(exchanger.inspections.get(), system())
    tube_test("PLG", age=1, by=by)


def rewrite_a_failed_test(exchanger, by):
    record = returned(examine(exchanger, "pressure-test", 5, leak_seen=True), by)
    save_part(record, examination_of(record), {"leak_seen": False}, by=by)


def move_a_failed_test_before_a_pass(exchanger, by):
    examine(exchanger, "pressure-test", 9)
    update_inspection(
        returned(examine(exchanger, "pressure-test", 5, leak_seen=True), by), {"date": days_ago(20)}, by=by
    )


def remove_a_critical_finding(exchanger, by):
    record = returned(examine(exchanger, "pressure-test", 5), by)
    values = {"severity": "critical", "description": "A bulge", "recommendation": "Shut down"}
    remove_part(record, save_part(record, Finding(inspection=record), values, by=system()), by=by)


def rejected_weld(exchanger):
    weld = save_weld(exchanger, None, {"name": "LS-1", "thickness": 10 * MM}, by=system())
    return weld, campaign(weld, 9, A="rejected")


def repair(weld, by):
    record_repair(weld, {"position": "A", "date": days_ago(5), "description": "Rewelded"}, by=by)


def rewrite_a_rejection(exchanger, by):
    record = returned(rejected_weld(exchanger)[1], by)
    save_part(record, record.shots.get(), {"decision": "accepted"}, by=by)


def repair_a_weld_and_pass_it(exchanger, by):
    weld, _ = rejected_weld(exchanger)
    repair(weld, by)
    assert (standings(exchanger), waiting(exchanger)) == ([("Welds", "warning")], [])
    shoot(record := draft(exchanger, "radiography"), weld, "A", "accepted")
    workflow.submit_inspection(record, by=by)


def record_a_repair_behind_a_pass(exchanger, by):
    weld, _ = rejected_weld(exchanger)
    campaign(weld, 2, A="accepted")
    repair(weld, by)


WAYS = {
    undo_a_survey: "Wall thickness",
    undo_a_tube_test: "Tubes",
    rewrite_a_reading: "Wall thickness",
    enter_a_recheck: "Wall thickness",
    import_a_recheck: "Wall thickness",
    measure_a_wall_whose_life_is_used_up: "Wall thickness",
    explain_away_a_sharp_drop: "Wall thickness",
    record_a_new_bundle: "Tubes",
    import_a_test_that_finds_it_plugged: "Tubes",
    rewrite_a_failed_test: "Pressure test",
    move_a_failed_test_before_a_pass: "Pressure test",
    remove_a_critical_finding: "Critical finding",
    rewrite_a_rejection: "Welds",
    repair_a_weld_and_pass_it: "Welds",
    record_a_repair_behind_a_pass: "Welds",
}


@pytest.mark.parametrize(("way", "topic"), WAYS.items())
def test_what_a_planner_ends_is_referred(exchanger, cast, way, topic):
    way(exchanger, cast.planner)
    assert (waiting(exchanger), status(exchanger, "defects")["state"]) == ([topic], "warning")
    assert (topic, "warning") in standings(exchanger)
    assert list(check_concerns()) == []


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("who", ["inspector", "command line"])
def test_what_an_inspector_or_the_command_line_ends_is_not(exchanger, cast, way, who):
    way(exchanger, cast.inspector if who == "inspector" else system())
    assert (waiting(exchanger), status(exchanger, "defects")) == ([], None)


def test_a_past_day_that_an_unconfirmed_edit_has_made_ok_shows_the_referral(exchanger, cast):
    update_point(thin_point(exchanger).point, {"t_min": 2 * MM}, by=cast.planner)
    assert status(exchanger, "thickness", days_ago(1))["state"] != "alarm"
    assert "An inspector must confirm it" in status(exchanger, "defects", days_ago(1))["reason"]


def test_a_raised_plug_limit_is_referred_until_it_is_put_back(exchanger, cast):
    tube_test(70)
    revise_datasheet(exchanger, {"plug_limit": 0.75}, by=cast.planner)
    assert (status(exchanger, "tubes")["to_plug"], waiting(exchanger)) == (0, ["Tubes"])
    revise_datasheet(exchanger, {"plug_limit": 0.6}, by=cast.planner)
    assert (status(exchanger, "tubes")["to_plug"], waiting(exchanger)) == (1, [])


def test_an_edit_that_lets_a_wall_hold_its_pressure_again_is_referred(exchanger, cast):
    components.save_component(exchanger, thinning_shell(exchanger).component, {"stress": 200e6}, by=cast.planner)
    assert waiting(exchanger) == ["Pressure rating"]


def test_plugging_the_tube_is_the_repair_and_needs_no_inspector(exchanger, cast):
    tube_test(85)
    record_plugs(exchanger, [(1, 1)], TODAY, by=cast.technician)
    assert standings(exchanger) == []


def test_a_finding_can_be_reworded_or_made_graver_but_not_lighter(exchanger, cast):
    record, by = returned(examine(exchanger, "pressure-test", 5), cast.planner), cast.planner
    values = {"severity": "major", "description": "A bulge", "recommendation": "Shut down"}
    finding = save_part(record, Finding(inspection=record), values, by=by)
    save_part(record, finding, {"description": "A large bulge", "severity": "critical"}, by=by)
    assert waiting(exchanger) == []
    save_part(record, finding, {"severity": "major"}, by=by)
    assert waiting(exchanger) == ["Critical finding"]


def test_a_crack_that_is_accepted_against_the_rules_awaits_approval(exchanger, cast):
    weld = save_weld(exchanger, None, {"name": "LS-1", "thickness": 10 * MM}, by=system())
    shot = shoot(record := draft(exchanger, "radiography"), weld, "A", "accepted", decision_note="A film scratch")
    save_part(record, Indication(shot=shot), {"kind": "crack", "start": 0.0, "length": 9 * MM}, by=system())
    workflow.submit_inspection(record, by=cast.planner)
    assert standings(exchanger) == [("Welds", "warning")]
    workflow.approve_inspection(record, by=cast.inspector)
    assert standings(exchanger) == []


def test_a_correction_does_not_clear_one_point_behind_anothers_alarm(exchanger, cast):
    points, record = [add_point(exchanger, name) for name in ("S-1", "S-2")], draft(exchanger)
    set_readings(record, dict.fromkeys(points, Entry([4 * MM])), by=system())
    workflow.approve_inspection(workflow.submit_inspection(record, by=system()), by=cast.inspector)
    copy = workflow.correct_inspection(record, "Typo", by=cast.planner)
    workflow.submit_inspection(set_readings(copy, {points[0]: Entry([9 * MM])}, by=cast.planner), by=cast.planner)
    assert "S-1 (Shell), S-2 (Shell)" in status(exchanger, "thickness")["reason"]


@pytest.mark.parametrize("way", [enter_a_recheck, import_a_recheck, repair_a_weld_and_pass_it])
def test_approving_the_record_confirms_what_it_ended(exchanger, cast, pages, way):
    way(exchanger, cast.planner)
    record = exchanger.referrals.get().inspection
    assert "Approving this record confirms" in pages("inspector").get(record.get_absolute_url()).text
    workflow.approve_inspection(record, by=cast.inspector)
    assert (status(exchanger, "defects"), exchanger.referrals.get().confirmed_by) == (None, cast.inspector)


def test_but_not_a_minimum_that_came_in_the_same_file(exchanger, cast):
    thin_point(exchanger)
    load("thickness", WALLS + f"E-1,Shell,S-1,{TODAY},4.8,3,\n", by=cast.planner)
    workflow.approve_inspection(exchanger.inspections.get(date=TODAY), by=cast.inspector)
    assert waiting(exchanger) == ["Wall thickness"]


@pytest.mark.parametrize("tab", ["inspections", "thickness", "tubes", "welds"])
def test_no_tab_reads_plainly_ok_while_a_referral_waits(exchanger, cast, pages, tab):
    enter_a_recheck(exchanger, cast.planner)
    assert "An inspector must confirm it" in pages().get(f"/exchangers/{exchanger.pk}/{tab}/").text


class TestPuttingItBack:
    def test_withdraws_the_referral(self, exchanger, cast):
        point = thin_point(exchanger).point
        for t_min, standing in ((3, "warning"), (5, "alarm"), (3, "warning")):
            update_point(point, {"t_min": t_min * MM}, by=cast.planner)
            assert standings(exchanger) == [("Wall thickness", standing)]

    def test_does_so_where_the_file_is_imported_again(self, exchanger, cast):
        undo_a_survey(exchanger, cast.planner)
        load("thickness", THIN, by=cast.planner)
        assert standings(exchanger) == [("Wall thickness", "alarm")]

    def test_does_so_for_a_raised_pressure_only_once_it_is_as_low_as_it_was(self, exchanger, cast):
        revise_datasheet(exchanger, {"shell_design_pressure": 1e6}, by=system())
        survey(add_point(exchanger), days_ago(5), 9.9)
        for pressure, count in ((2e6, 1), (3e6, 1), (2e6, 1), (None, 1), (1e6, 0)):
            revise_datasheet(exchanger, {"shell_design_pressure": pressure}, by=cast.planner)
            assert len(waiting(exchanger)) == count

    def test_can_itself_be_undone(self, exchanger, cast):
        update_point(thin_point(exchanger).point, {"t_min": 3 * MM}, by=cast.planner)
        outcome = load("thickness", THIN, by=cast.planner)
        assert waiting(exchanger) == []
        undo(outcome, cast.planner)
        assert waiting(exchanger) == ["Wall thickness"]

    def test_is_not_done_by_an_alarm_on_another_reading(self, exchanger, cast):
        point = thin_point(exchanger).point
        update_point(point, {"t_min": 3 * MM}, by=cast.planner)
        workflow.void_inspection(survey(point, TODAY, 0.48, by=cast.planner), "A typo", by=cast.inspector)
        assert waiting(exchanger) == ["Wall thickness"]

    def test_is_not_done_by_an_undo_that_leaves_the_alarm_ended(self, exchanger, cast):
        point = thin_point(exchanger).point
        outcome = load("thickness", RECHECKED, by=cast.planner)
        update_point(point, {"t_min": 3 * MM}, by=cast.planner)
        undo(outcome, cast.planner)
        assert exchanger.referrals.get().message.count("An inspector must confirm") == 1


class TestAFirstLoad:
    PARTS = "tag,component,design_pressure [barg],assumed_rate_m_per_year [mm/year]\nE-1,Shell,20,0.01\n"
    LATER = WALLS + f"E-1,Shell,S-1,{TODAY},5.9,5,\n"

    @pytest.mark.parametrize(("kind", "content"), [("components", PARTS), ("thickness", LATER)])
    @pytest.mark.parametrize(("days_later", "is_referred"), [(0, False), (2, True)])
    def test_may_come_in_any_order(self, exchanger, cast, clock, kind, content, days_later, is_referred):
        revise_datasheet(exchanger, {"shell_design_pressure": 1e6}, by=system())
        load("thickness", OLD, by=cast.planner)
        assert standings(exchanger) == [("Wall thickness", "alarm")]
        clock.shift(timedelta(days=days_later))
        load(kind, content, by=cast.planner)
        assert ("Wall thickness", "alarm") not in standings(exchanger)
        assert bool(waiting(exchanger)) is is_referred

    def test_of_tube_tests_may_come_one_by_one(self, exchanger, cast):
        tube_test(85, age=900, by=cast.planner)
        tube_test("PLG", by=cast.planner)
        assert standings(exchanger) == []

    def test_is_no_time_to_lower_a_minimum_unseen(self, exchanger, cast):
        load("thickness", OLD, by=cast.planner)
        load("thickness", OLD.replace(",6,5,", ",6,1,"), by=cast.planner)
        assert (Point.objects.get().t_min, waiting(exchanger)) == (pytest.approx(1 * MM), ["Wall thickness"])


@pytest.mark.parametrize(
    "change",
    [
        lambda point: update_point(point, {"t_min": 3 * MM}, by=system()),
        lambda point: revise_datasheet(point.exchanger, {"shell_design_pressure": 1e6}, by=system()),
        lambda point: load("thickness", RECHECKED),
    ],
)
def test_a_change_works_the_concerns_out_once(exchanger, monkeypatch, change):
    point, calls = thin_point(exchanger).point, []
    monkeypatch.setattr(methods, "result_listeners", [calls.append])
    change(point)
    assert len(calls) == 1


class TestRetiring:
    def test_by_import_or_form_tells_of_the_alarm(self, exchanger, cast, pages):
        thin_point(exchanger)
        (note,) = load("exchangers", "tag,status\nE-1,retired\n").notes
        assert all(words in note for words in ("E-1 is retired", "below its minimum at S-1"))
        assert load("exchangers", "tag,status\nE-1,in-service\n").notes == []
        form = {"tag": "E-1", "site": exchanger.site_id, "criticality": "medium", "status": "retired"}
        assert "E-1 is retired, so" in pages().post(f"/exchangers/{exchanger.pk}/edit/", form, follow=True).text

    def test_and_returning_to_service_brings_back_the_alarm_its_order_and_a_referral(self, exchanger, cast, pages):
        thin_point(exchanger)
        rewrite_a_failed_test(exchanger, cast.planner)
        (order,), before = run_pass().raised, standings(exchanger)
        update_exchanger(exchanger, {"status": "retired"}, by=cast.planner)
        cancel_work_order(order, "It is retired", by=cast.planner)
        assert (run_pass().raised, "below its minimum" in pages().get("/inspections/attention/").text) == ([], False)
        load("exchangers", "tag,status\nE-1,in-service\n", by=cast.planner)
        assert ([each.title for each in run_pass().raised], standings(exchanger)) == ([order.title], before)
        assert all(words in pages().get("/").text for words in ("below its minimum", "An inspector must confirm"))
