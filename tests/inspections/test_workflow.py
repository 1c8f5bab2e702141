import hashlib
from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from cmms.accounts.models import User
from equipment.register.components import save_component
from inspections.records import services, workflow
from inspections.records.models import Finding, Inspection
from inspections.thickness.services import Entry, set_readings
from tests.factories import TODAY, dump, system
from tests.files import pdf_text, png
from tests.inspections.support import MM, add_point, draft, standings, status, survey

ALARM = [("Wall thickness", "alarm")]


@pytest.fixture
def point(exchanger):
    point = add_point(exchanger)
    survey(point, "2018-06-30", 9.2)
    survey(point, "2022-06-30", 9)
    return point


@pytest.fixture
def approver(north):
    user = User.objects.create(username="approver", role="inspector", password="!")
    user.sites.add(north)
    return user


@pytest.fixture
def approved(point, cast, approver):
    return workflow.approve_inspection(survey(point, TODAY, 4.5, by=cast.inspector), by=approver)


def test_a_draft_shows_its_meaning_but_counts_only_once_submitted_and_then_as_provisional(point, exchanger, pages):
    record = survey(point, TODAY, 4.5, submit=False)
    assert "at or below its minimum" in pages().get(record.get_absolute_url()).text
    assert standings(exchanger) == []
    workflow.submit_inspection(record, by=system())
    assert standings(exchanger) == ALARM
    assert status(exchanger, "thickness")["provisional"]
    assert "Inspect it now" in pages("manager").get("/").text


def test_an_empty_record_cannot_be_submitted(exchanger):
    with pytest.raises(ValidationError, match="needs its results"):
        workflow.submit_inspection(draft(exchanger), by=system())


def test_the_approver_is_a_second_person_unless_the_site_says_otherwise(point, cast, north):
    record = survey(point, TODAY, 8, by=cast.inspector)
    for user in (cast.inspector, cast.planner, cast.manager, cast.outsider):
        with pytest.raises(PermissionDenied):
            workflow.approve_inspection(record, by=user)
    with pytest.raises(PermissionDenied):
        services.update_settings(north, {"second_person_approves": False}, by=cast.inspector)
    services.update_settings(north, {"second_person_approves": False}, by=cast.administrator)
    assert workflow.approve_inspection(record, by=cast.inspector).status == "approved"


def test_whoever_edited_a_returned_record_cannot_approve_it_and_it_counted_all_along(point, exchanger, cast, approver):
    record = workflow.return_inspection(survey(point, TODAY, 4.5, by=cast.inspector), "Check S-1", by=approver)
    assert standings(exchanger) == ALARM
    assert workflow.may_approve(record, approver)
    with pytest.raises(ValidationError, match="void it"):
        set_readings(record, {point: Entry([])}, by=approver)
    set_readings(record, {point: Entry([8.5 * MM])}, by=approver)
    assert (standings(exchanger), workflow.may_approve(record, approver)) == ([], False)


def test_nobody_signs_what_has_changed_since_they_looked(point, cast, approver):
    record = survey(point, TODAY, 8, by=cast.inspector)
    seen = Inspection.objects.get(pk=record.pk).version
    workflow.return_inspection(record, "Typo", by=cast.inspector)
    set_readings(record, {point: Entry([8.9 * MM])}, by=cast.inspector)
    workflow.submit_inspection(record, by=cast.inspector)
    with pytest.raises(ValidationError, match="has changed"):
        workflow.approve_inspection(record, by=approver, seen_version=seen)


def test_an_approved_record_is_locked_on_every_path(approved, point, api, pages):
    client, pk = api("inspector"), approved.pk
    refusals = [
        client.patch(f"/api/v1/inspections/{pk}/", {"summary": "x"}),
        client.post("/api/v1/findings/", {"inspection": pk, "description": "x"}),
        client.post(
            "/api/v1/thickness-readings/", {"inspection": pk, "readings": [{"point": point.pk, "thicknesses": [0.009]}]}
        ),
        client.post("/api/v1/photos/", {"inspection": pk, "file": SimpleUploadedFile("a.png", png())}, "multipart"),
        pages("inspector").post(f"/inspections/{pk}/edit/", {"date": TODAY}),
    ]
    assert all("Make a correction instead" in response.text for response in refusals)


def test_the_issued_report_never_changes(approved, point, exchanger, pages, cast, clock):
    def report():
        return b"".join(pages().get(f"/inspections/{approved.pk}/report.pdf?as_issued"))

    issued = report()
    for words in ("E-1, UT thickness", "at or below its minimum at S-1", "4.50", "Approved by approver 2026-06-30"):
        assert words in pdf_text(issued)
    clock.shift(timedelta(days=3))
    save_component(exchanger, point.component, {"t_min": 2 * MM}, by=system())
    workflow.void_inspection(approved, "Wrong vessel", by=cast.inspector)
    assert report() == issued
    assert dump("inspections")[-1]["report_sha256"] == hashlib.sha256(issued).hexdigest()


def test_a_report_before_approval_says_so_and_has_the_findings_and_photos(point, pages):
    record = survey(point, TODAY, 8, submit=False)
    services.save_part(record, Finding(inspection=record), {"description": "Pits <b> & scale " * 400}, by=system())
    services.add_photo(record, "a.png", png(), "Inlet end", by=system())
    text = pdf_text(pages().get(f"/inspections/{record.pk}/report.pdf").content)
    assert all(words in text for words in ("DRAFT", "Pits <b> & scale", "Inlet end", "Not approved"))


class TestCorrection:
    @pytest.fixture
    def correction(self, approved, point, cast):
        correction = workflow.correct_inspection(approved, "Digits swapped", by=cast.inspector)
        assert correction.thickness_readings.get().thickness == pytest.approx(4.5 * MM)
        return set_readings(correction, {point: Entry([8.4 * MM])}, by=cast.inspector)

    def test_the_old_revisions_alarm_stands_until_the_new_one_is_approved(
        self, correction, approved, exchanger, cast, approver
    ):
        assert standings(exchanger) == ALARM
        with pytest.raises(ValidationError, match="in progress"):
            workflow.correct_inspection(approved, "Again", by=cast.inspector)
        workflow.submit_inspection(correction, by=cast.inspector)
        assert standings(exchanger) == ALARM
        workflow.approve_inspection(correction, by=approver)
        assert standings(exchanger) == []
        assert correction.number == f"{approved.number} rev. 1"
        assert approved.thickness_readings.get().thickness == pytest.approx(4.5 * MM)

    def test_voiding_it_before_approval_puts_the_old_one_back(self, correction, exchanger, cast):
        workflow.void_inspection(workflow.submit_inspection(correction, by=cast.inspector), "No", by=cast.inspector)
        assert standings(exchanger) == ALARM

    def test_voiding_it_after_approval_leaves_neither(self, correction, exchanger, cast, approver):
        workflow.approve_inspection(workflow.submit_inspection(correction, by=cast.inspector), by=approver)
        workflow.void_inspection(correction, "Wrong vessel", by=approver)
        assert [row["date"] for row in dump("thickness")] == ["2018-06-30", "2022-06-30"]


def test_only_an_approver_can_void_what_counts(approved, exchanger, cast):
    with pytest.raises(PermissionDenied):
        workflow.void_inspection(approved, "Inconvenient", by=cast.planner)
    workflow.void_inspection(approved, "Wrong vessel", by=cast.inspector)
    assert standings(exchanger) == []


@pytest.mark.parametrize(
    ("expires", "calibrated", "expected"),
    [
        ("2026-06-30", "2025-06-30", []),
        ("2026-06-29", "2025-06-30", ["certification"]),
        ("2027-01-01", "2025-06-29", ["calibration"]),
    ],
)
def test_lapsed_papers_are_warned_of(exchanger, expires, calibrated, expected):
    record = draft(
        exchanger, certification_expires=date.fromisoformat(expires), calibrated_on=date.fromisoformat(calibrated)
    )
    assert [warning.split()[2] for warning in services.warnings_of(record)] == expected


def test_a_future_date_is_named_and_the_rest_stays_in_the_form(exchanger, pages):
    page = (
        pages("inspector")
        .post(f"/exchangers/{exchanger.pk}/inspections/add/", {"date": "2026-07-01", "procedure": "UT-7"})
        .text
    )
    assert "in the future" in page
    assert 'value="UT-7"' in page


def test_a_photo_that_will_not_decode_is_named_and_the_caption_stays(exchanger, pages):
    record = draft(exchanger)
    page = (
        pages()
        .post(
            f"/inspections/{record.pk}/photos/add/",
            {"file": SimpleUploadedFile("cut.png", png()[:60]), "caption": "Inlet"},
        )
        .text
    )
    assert "“cut.png” cannot be decoded" in page
    assert 'value="Inlet"' in page


def test_a_critical_finding_stands_until_it_is_closed(point, exchanger, cast):
    record, values = (
        survey(point, "2026-01-05", 8.8, submit=False),
        {"severity": "critical", "description": "Cracked saddle"},
    )
    with pytest.raises(ValidationError, match="what should be done"):
        services.save_part(record, Finding(inspection=record), values, by=system())
    finding = services.save_part(
        record, Finding(inspection=record), values | {"recommendation": "Weld it"}, by=system()
    )
    workflow.submit_inspection(record, by=system())
    survey(point, TODAY, 8.8)
    assert standings(exchanger) == [("Critical finding", "alarm")]
    services.close_finding(finding, "Welded", by=cast.inspector)
    assert standings(exchanger) == []


def test_the_api_takes_a_survey_from_draft_to_report(point, exchanger, api):
    client = api("inspector")
    pk = client.post(
        "/api/v1/inspections/", {"exchanger": exchanger.pk, "method": "ut-thickness", "date": TODAY, "inspector": "A"}
    ).data["id"]
    client.post(
        "/api/v1/thickness-readings/",
        {"inspection": pk, "readings": [{"point": point.pk, "thicknesses": [0.0082, 0.008]}]},
    )
    assert client.post(f"/api/v1/inspections/{pk}/submit/").data["counts"]
    assert api("administrator").post(f"/api/v1/inspections/{pk}/approve/").data["approved_by"] == "administrator"
    assert b"".join(client.get(f"/api/v1/inspections/{pk}/report/")).startswith(b"%PDF")
    assert client.get(f"/api/v1/points/{point.pk}/life/").data["remaining_life_years"] == pytest.approx(12)
    assert (
        client.get(f"/api/v1/exchangers/{exchanger.pk}/status/").json()["thickness"]["next_inspection"] == "2032-06-29"
    )
