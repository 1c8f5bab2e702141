"""An alarm ends only when something as good as its evidence, and as well signed, says so."""

import hashlib

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command

from cmms.tables.kinds import Options
from cmms.tables.services import import_file
from equipment.register.bundles import record_plugs, replace_bundle
from equipment.register.services import revise_datasheet
from inspections.examinations.results import examination_of
from inspections.failures.services import save_failure, void_failure
from inspections.failures.transfer import FAILURES
from inspections.radiography.services import record_repair, save_weld
from inspections.records import workflow
from inspections.records.models import Finding, Inspection
from inspections.records.services import close_finding, save_part
from inspections.thickness.services import Entry, override_rate, retire_point, set_readings
from tests.factories import days_ago, load, system
from tests.files import pdf_text
from tests.inspections.support import MM, add_point, draft, standings, status, survey
from tests.inspections.test_examinations import FAILING, examine
from tests.inspections.test_radiography import campaign
from tests.inspections.test_thickness import CYLINDER
from tests.scheduling.support import add_order, complete

LEAKED = [("Pressure test", "alarm")]


@pytest.fixture
def approve(cast):
    return lambda record: workflow.approve_inspection(record, by=cast.inspector)


@pytest.fixture
def weld(exchanger):
    return save_weld(exchanger, None, {"name": "LS-1", "thickness": 10 * MM}, by=system())


def repair(weld, age):
    record_repair(weld, {"position": "A", "date": days_ago(age), "description": "Rewelded"}, by=system())


def test_one_repair_does_not_answer_the_flaw_that_is_found_after_it_on_the_same_day(weld, exchanger):
    campaign(weld, 9, A="rejected")
    repair(weld, 5)
    campaign(weld, 5, A="rejected")
    assert standings(exchanger) == [("Welds", "alarm")]
    campaign(weld, 2, A="accepted")
    assert standings(exchanger) == [("Welds", "alarm")]
    repair(weld, 5)
    assert standings(exchanger) == []


def test_a_flaw_can_be_found_repaired_and_cleared_in_one_day(weld, exchanger):
    campaign(weld, 5, A="rejected")
    repair(weld, 5)
    campaign(weld, 5, A="accepted")
    assert standings(exchanger) == []


def test_an_approved_rejection_is_cleared_only_by_an_approved_shot(weld, exchanger, approve):
    approve(campaign(weld, 9, A="rejected"))
    repair(weld, 5)
    again = campaign(weld, 2, A="accepted")
    assert "awaits approval" in exchanger.concerns.get().message
    approve(again)
    assert standings(exchanger) == []


def test_an_approved_failure_is_cleared_only_by_an_approved_pass(exchanger, approve):
    approve(examine(exchanger, "pressure-test", 9, leak_seen=True))
    again = examine(exchanger, "pressure-test", 2)
    assert (standings(exchanger), "awaits approval" in exchanger.concerns.get().message) == (LEAKED, True)
    approve(again)
    assert standings(exchanger) == []


def test_an_unapproved_failure_in_between_is_no_way_round_an_approved_one(exchanger, weld, approve):
    approve(examine(exchanger, "pressure-test", 9, leak_seen=True))
    examine(exchanger, "pressure-test", 5, leak_seen=True)
    examine(exchanger, "pressure-test", 2)
    approve(campaign(weld, 9, A="rejected"))
    campaign(weld, 5, A="rejected")
    repair(weld, 4)
    campaign(weld, 2, A="accepted")
    assert sorted(standings(exchanger)) == [*LEAKED, ("Welds", "warning")]


class TestACorrection:
    def test_that_clears_an_alarm_does_so_only_once_approved(self, exchanger, cast, approve):
        leaked = approve(examine(exchanger, "pressure-test", 9, leak_seen=True))
        copy = workflow.correct_inspection(leaked, "No leak", by=cast.planner)
        save_part(copy, examination_of(copy), {"leak_seen": False}, by=cast.planner)
        workflow.submit_inspection(copy, by=cast.planner)
        assert standings(exchanger) == LEAKED
        workflow.return_inspection(copy, "It did leak", by=cast.inspector)
        assert standings(exchanger) == LEAKED
        approve(workflow.submit_inspection(copy, by=cast.planner))
        assert (standings(exchanger), Inspection.objects.get(pk=leaked.pk).is_superseded) == ([], True)

    def test_cannot_clear_one_by_being_changed_after_it_is_returned(self, exchanger, cast, approve):
        point = add_point(exchanger)
        copy = workflow.correct_inspection(approve(survey(point, days_ago(9), 4)), "Typo", by=cast.planner)
        workflow.submit_inspection(copy, by=cast.planner)
        workflow.return_inspection(copy, "Look again", by=cast.planner)
        set_readings(copy, {point: Entry([9 * MM], True)}, by=cast.planner)
        assert status(exchanger, "thickness")["state"] == "alarm"
        workflow.submit_inspection(copy, by=cast.planner)
        assert status(exchanger, "thickness")["state"] == "alarm"
        approve(copy)
        assert status(exchanger, "thickness")["state"] == "ok"

    def test_reopens_the_closed_finding_that_it_changes_and_no_other(self, exchanger, cast, approve):
        record = draft(exchanger)
        set_readings(record, {add_point(exchanger): Entry([9 * MM], False)}, by=system())
        found = [save_part(record, Finding(inspection=record), {"description": each}, by=system()) for each in "AB"]
        approve(workflow.submit_inspection(record, by=system()))
        for finding in found:
            close_finding(finding, "Painted", by=cast.inspector)
        copy = workflow.correct_inspection(record, "It was a crack", by=system())
        changed, same = copy.findings.all()
        save_part(copy, changed, {"severity": "critical", "recommendation": "Shut down"}, by=system())
        save_part(copy, same, {"description": "B"}, by=system())
        workflow.submit_inspection(copy, by=system())
        assert standings(exchanger) == [("Critical finding", "alarm")]
        assert list(copy.findings.exclude(closure=None)) == [same]


HELIUM = {"medium": "helium", "detection": "tracer-gas"}


@pytest.mark.parametrize(
    ("method", "failed", "too_little", "enough"),
    [
        ("test-drilling", {}, {"through": True, "plugged": True, "depth": 2 * MM}, {"depth": 6 * MM}),
        ("pressure-test", {"pressure": 2e5}, {"pressure": 2e5}, {"pressure": 2e6}),
        ("pressure-test", {"hold": 1}, {"hold": 1}, {"hold": 600}),
        ("pressure-test", {"hold": 7200}, {"hold": 3600}, {"hold": 7200}),
        ("leak-test", HELIUM, HELIUM | {"medium": "water"}, HELIUM),
        ("leak-test", HELIUM, HELIUM | {"detection": "sight"}, HELIUM),
    ],
)
def test_a_later_pass_has_to_be_as_searching_as_the_failure(exchanger, method, failed, too_little, enough):
    revise_datasheet(exchanger, {"shell_design_pressure": 2e6}, by=system())
    examine(exchanger, method, 9, **FAILING[method] | failed)
    examine(exchanger, method, 5, **too_little)
    assert "not searching enough" in exchanger.concerns.get().message
    examine(exchanger, method, 2, **enough)
    assert standings(exchanger) == []


@pytest.mark.parametrize(
    "answer",
    [
        lambda exchanger: replace_bundle(exchanger, {"installed_on": days_ago(2)}, by=system()),
        lambda exchanger: load("tubes", f"tag,date,row,tube,wall_loss [%]\nE-1,{days_ago(2)},1,1,5\n"),
    ],
)
def test_a_bad_pulled_tube_is_not_answered_by_a_good_one(exchanger, answer):
    examine(exchanger, "pulled-tube", 9, cracking=True)
    examine(exchanger, "pulled-tube", 5, row=9, tube=9)
    assert standings(exchanger) == [("Pulled-tube examination", "warning")]
    answer(exchanger)
    assert "Pulled-tube examination" not in dict(standings(exchanger))


@pytest.mark.parametrize(("of_side", "state"), [(1.5e6, "ok"), (1.51e6, "ok"), (3e6, "warning")])
def test_a_component_that_a_rerating_has_left_behind_is_not_ok(exchanger, of_side, state):
    survey(add_point(exchanger, **CYLINDER), days_ago(9), 9)
    revise_datasheet(exchanger, {"shell_design_pressure": of_side}, by=system())
    assert status(exchanger, "thickness")["state"] == state
    assert bool(standings(exchanger)) == (state == "warning")


def test_status_tells_of_a_failed_examination_from_its_day_on(exchanger, weld, capsys):
    survey(add_point(exchanger), days_ago(20), 9)
    examine(exchanger, "pressure-test", 9, leak_seen=True)
    campaign(weld, 5, A="rejected")
    assert status(exchanger, "defects", days_ago(10)) is None
    assert "LS-1" not in status(exchanger, "defects", days_ago(6))["reason"]
    call_command("status")
    (line,) = (each for each in capsys.readouterr().out.splitlines() if "defects" in each)
    assert all(words in line for words in ("alarm", "It leaked", "LS-1 needs repair"))


def test_the_report_of_a_void_record_says_so_and_the_issued_one_is_kept(exchanger, cast, approve, pages, api):
    record = approve(examine(exchanger, "pressure-test", 9))
    workflow.void_inspection(record, "The gauge was faulty", by=cast.inspector)
    for client, url in (
        (pages(), f"/inspections/{record.pk}/report.pdf"),
        (api(), f"/api/v1/inspections/{record.pk}/report/"),
    ):
        text = pdf_text(client.get(url).getvalue())
        assert text.index("VOID") < text.index("The gauge was faulty") < text.index("Sign-offs")
        assert hashlib.sha256(client.get(f"{url}?as_issued=true").getvalue()).hexdigest() == record.report.sha256


def test_a_rate_override_lapses_when_the_reading_that_it_was_judged_on_is_corrected(exchanger, cast, approve):
    point = add_point(exchanger)
    survey(point, "2021-06-30", 10)
    last = approve(survey(point, "2025-06-30", 9))
    override_rate(point, 0.05 * MM, "Inhibited since", by=cast.inspector)
    assert status(exchanger, "thickness")["rate_basis"] == "override"
    copy = workflow.correct_inspection(last, "Misread", by=system())
    workflow.submit_inspection(set_readings(copy, {point: Entry([6 * MM])}, by=system()), by=system())
    assert status(exchanger, "thickness")["rate_mm_per_year"] == pytest.approx(1)
    override_rate(point, 0.05 * MM, "Inhibited since", by=cast.inspector)
    assert exchanger.concerns.get(topic="Wall thickness").due.year == 2035


def test_a_reading_is_refused_at_a_point_where_it_would_not_count(exchanger):
    point = add_point(exchanger)
    retire_point(point, "Under a clamp", by=system())
    with pytest.raises(ValidationError, match="is retired"):
        survey(point, days_ago(1), 3)


class TestALeak:
    UNREPAIRED = [("Failure", "warning")]

    @pytest.fixture
    def leak(self, exchanger):
        save_failure(exchanger, None, {"date": days_ago(4), "mode": "IHT"}, by=system())
        leak = save_failure(exchanger, None, {"date": days_ago(3), "mode": "ELP"}, by=system())
        assert standings(exchanger) == self.UNREPAIRED
        assert "external leak" in status(exchanger, "defects")["reason"]
        return leak

    @pytest.mark.parametrize("values", [{"repair": "New gasket"}, {"mode": "SER"}])
    def test_stands_until_its_record_says_otherwise(self, exchanger, leak, values):
        save_failure(exchanger, leak, values, by=system())
        assert standings(exchanger) == []

    def test_stands_while_its_order_is_open(self, exchanger, leak):
        save_failure(exchanger, leak, {"work_order": (order := add_order(exchanger))}, by=system())
        assert standings(exchanger) == self.UNREPAIRED
        complete(order)
        assert standings(exchanger) == []

    def test_goes_with_its_record(self, exchanger, leak):
        void_failure(leak, "Another unit's", by=system())
        assert standings(exchanger) == []

    def test_comes_back_if_the_import_of_its_repair_is_undone(self, exchanger, leak):
        content = f"tag,date,mode,repair\nE-1,{leak.date},ELP,Welded\n".encode()
        outcome = import_file(FAILURES, "repairs.csv", content, Options(), by=system(), dry_run=False)
        assert standings(exchanger) == []
        call_command("undo", outcome.id)
        assert standings(exchanger) == self.UNREPAIRED


def test_no_plug_limit_passes_a_tube_that_is_about_to_leak(exchanger):
    load("tubes", f"tag,date,row,tube,wall_loss [%]\nE-1,{days_ago(2)},1,1,88\n")
    revise_datasheet(exchanger, {"plug_limit": 0.9}, by=system())
    assert status(exchanger, "tubes").items() >= {"state": "alarm", "to_plug": 1}.items()


@pytest.mark.parametrize(("plugged_days_ago", "is_alarm"), [(9, True), (2, False)])
def test_a_tube_that_a_probe_has_gone_through_is_not_taken_for_plugged(exchanger, plugged_days_ago, is_alarm):
    load("tubes", f"tag,date,row,tube,wall_loss [%]\nE-1,{days_ago(2)},1,1,95\n")
    record_plugs(exchanger, [(1, 1)], days_ago(plugged_days_ago), by=system())
    assert (("Tubes", "alarm") in standings(exchanger)) == is_alarm
