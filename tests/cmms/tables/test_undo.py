from dataclasses import replace
from importlib.resources import files

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import CommandError, call_command

from cmms import history, registry
from cmms.accounts.models import Site
from cmms.accounts.services import create_site
from cmms.tables import journal
from cmms.tables.kinds import Outcome
from cmms.tables.models import InstrumentMapping, Upload
from cmms.tables.services import importable_kinds
from cmms.tables.undo import undo_import
from equipment.cleaning.services import log_cleaning
from equipment.fouling.assessments import current_assessment
from equipment.fouling.readings import log_reading
from equipment.register import bundles
from equipment.register.models import Exchanger
from equipment.register.services import record_plug_count, revise_datasheet
from inspections.records import workflow
from inspections.records.models import Inspection
from inspections.records.services import update_inspection
from tests.cmms.tables.support import at, readings
from tests.factories import TODAY, add_exchanger, add_readings, dump, load, ramp, system
from tests.inspections.support import status

SURVEY = "tag,point,date,thickness [mm],t_min [mm]\n"
TUBES = "tag,date,row,tube,wall_loss [%]\n"
LOG = "tag,time,hot_in [degC],hot_flow [kg/s]\n"


def imported(kind, content, **options):
    return Upload.objects.get(pk=load(kind, content, **options).id)


def undo(upload, by=None):
    return undo_import(upload, by=by or system())


def everything():
    """Every table but the history, the notices, the kept files, and the assessments' counters."""
    outliving = ("auditlog", "attachments", "notices", "contenttypes", "auth", "sessions", "tables")
    models = [each for each in apps.get_models(include_auto_created=True) if each._meta.app_label not in outliving]

    def rows(model):
        # Rebuilt rows come back under new ids.
        varying = {"version", "inputs_version", "analysed_version", *["id"] * (model._meta.label in journal.rebuilt)}
        names = [each.attname for each in model._meta.concrete_fields if each.name not in varying]
        return sorted(map(str, model._base_manager.values(*names)))

    return {model._meta.label: rows(model) for model in (*models, InstrumentMapping)}


def refusal_to_undo(upload):
    before = everything()
    with pytest.raises(ValidationError, match="Nothing was undone") as refused:
        undo(upload)
    assert everything() == before
    return refused.value.messages[0]


def test_every_kind_can_be_undone_to_the_last_row(north):
    create_site({"name": "Sample site (simulated)"}, by=system())
    steps = []
    for kind in ("exchangers", *sorted(importable_kinds().keys() - {"exchangers"})):
        steps.append((kind, everything(), imported(kind, (files("fixtures") / "samples" / f"{kind}.csv").read_bytes())))
        assert everything() != steps[-1][1], kind
    for kind, before, upload in reversed(steps):
        undo(upload)
        assert everything() == before, kind


def test_changed_values_are_put_back_and_the_history_tells_of_it(exchanger):
    load("readings", LOG + "E-1,2026-06-01,150,20\n")
    load("cleanings", "tag,date,cost\nE-1,2026-01-05,100.25\n")
    before = everything()
    uploads = [
        imported("readings", "tag,time,hot_in [degC],hot_flow [m3/h]\nE-1,2026-06-01,15,70\nE-1,2026-06-02,1e30,70\n"),
        imported("cleanings", "tag,date,cost,method\nE-1,2026-01-05,9,brush\n"),
        imported("exchangers", "tag,service,process_unit,area [m2]\nE-1,Other,New unit,5\n"),
    ]
    for upload in uploads:
        undo(upload)
    assert everything() == before
    assert history.entries_of(exchanger).first().changes_text == "Undid the import of file"
    with pytest.raises(ValidationError, match="already been undone"):
        undo(uploads[0])


def test_what_was_worked_out_from_the_file_goes_with_it(exchanger):
    assert add_readings(exchanger, ramp(0.1, 0.3, 30)).state == "ok"
    uploads = [
        imported("exchangers", "tag,rf_limit [m2*K/kW]\nE-1,0.1\n"),
        imported("thickness", SURVEY + "E-1,S-1,2026-03-01,3,4\n"),
    ]
    assert (current_assessment(exchanger).state, exchanger.concerns.get().level) == ("due", "alarm")
    for upload in uploads:
        undo(upload)
    assert (current_assessment(exchanger).state, exchanger.concerns.exists()) == ("ok", False)


def test_rows_that_were_skipped_or_were_there_already_are_left_alone(exchanger):
    load("cleanings", "tag,date\nE-1,2026-01-05\n")
    undo(
        imported(
            "cleanings",
            "tag,date,cost\nE-1,2026-01-05,\nE-1,2026-02-05,1\nE-1,2026-02-05,2\nE-1,2026-03-05,\n",
            skip_bad_rows=True,
        )
    )
    assert [row["date"] for row in dump("cleanings")] == ["2026-01-05"]


def test_a_new_site_goes_with_its_file_unless_it_has_been_taken_up(database):
    upload = imported("exchangers", "tag,site,process_unit\nE-1,East,Crude\nE-2,West,Crude\nE-3,Coast,Crude\n")
    load("exchangers", "tag,site,process_unit\nE-4,West,Crude\n")
    Site.objects.filter(name="Coast").update(time_zone="Europe/Madrid")
    undo(upload)
    assert list(map(str, Site.objects.all())) == ["Coast", "West"]
    assert list(Exchanger.objects.values_list("tag", "process_unit__name")) == [("E-4", "Crude")]


def test_links_are_put_back_and_a_later_one_is_kept(north):
    first = imported("exchangers", "tag\nE-1\nE-2\n")
    load("spares", "code,name,fits\nG-1,Gasket,E-1\n")
    before = everything()
    undo(imported("spares", "code,name,fits,stock,minimum\nG-1,Gasket,E-2,0,4\n"))
    assert everything() == before
    assert "the exchanger “E-1” has 1 later spare" in refusal_to_undo(first)


@pytest.mark.parametrize("says_so", [True, False])
def test_a_kind_that_writes_in_bulk_is_undone_only_if_it_says_so(exchanger, monkeypatch, says_so):
    def load_in_bulk(table, by):
        if says_so:
            journal.note_changing(Exchanger.objects.all())
        return Outcome(updated=Exchanger.objects.update(service="Changed in bulk"))

    monkeypatch.setitem(
        registry.table_kinds, "exchangers", replace(registry.table_kinds["exchangers"], load=load_in_bulk)
    )
    upload = imported("exchangers", "tag\nE-1\n")
    if says_so:
        undo(upload)
    else:
        assert "changed exchangers, which cannot be put back" in refusal_to_undo(upload)
    assert Exchanger.objects.get().service == ("" if says_so else "Changed in bulk")


class TestLaterWork:
    def test_a_corrected_reading_stands_but_one_added_between_does_not_stop_it(self, exchanger):
        upload = imported("readings", LOG + "E-1,2026-06-01,150,20\nE-1,2026-06-03,150,20\n")
        log_reading(exchanger, at("2026-06-02T00:00Z"), {"hot_in": 400.15}, by=system())
        later = imported("readings", LOG + "E-1,2026-06-03,151,20\n")
        assert "2026-06-03 00:00 UTC” has been changed" in refusal_to_undo(upload)
        undo(later)
        undo(upload)
        assert readings("hot_in") == [("2026-06-02 00:00", 127)]

    def test_an_exchanger_that_has_records_stays(self, north):
        upload = imported("exchangers", "tag\nE-7\nE-8\n")
        log_cleaning(Exchanger.objects.get(tag="E-8"), {"date": TODAY}, by=system())
        assert "the exchanger “E-8” has 1 later cleaning" in refusal_to_undo(upload)

    def test_a_later_datasheet_revision_stays(self, exchanger):
        upload = imported("exchangers", "tag,area [m2]\nE-1,5\n")
        revise_datasheet(exchanger, {"u_clean": 600.0}, by=system())
        assert "the exchanger “E-1” has been changed" in refusal_to_undo(upload)

    def test_a_later_count_of_plugs_keeps_its_tubes(self, exchanger):
        upload = imported("exchangers", "tag,tube_count\nE-1,200\n")
        record_plug_count(exchanger, date=TODAY, plugged=4, by=system())
        assert "count of plugged tubes" in refusal_to_undo(upload)

    def test_a_later_plug_keeps_the_layout_that_it_is_in(self, exchanger):
        upload = imported("tubes", TUBES + "E-1,2026-03-01,1,1,70\nE-1,2026-03-01,1,2,PLG\n")
        bundles.record_plugs(exchanger, [(1, 1)], TODAY, by=system())
        assert "such as 1-1" in refusal_to_undo(upload)
        bundles.withdraw_plugs(exchanger, [(1, 1)], by=system())
        undo(upload)
        assert (status(exchanger, "tubes"), exchanger.plugs.exists()) == (None, False)

    def test_a_record_that_someone_has_filled_in_stays(self, exchanger, cast):
        upload = imported("thickness", SURVEY + "E-1,S-1,2026-03-01,9,4\n")
        record = workflow.return_inspection(Inspection.objects.get(), "Name the inspector", by=cast.inspector)
        update_inspection(record, {"inspector": "Level 2"}, by=cast.inspector)
        assert "is now returned" in refusal_to_undo(upload)

    def test_approved_evidence_stays_whichever_file_it_came_from(self, exchanger, cast):
        datasheet = imported("exchangers", "tag,area [m2]\nE-1,5\n")
        first = imported("thickness", SURVEY + "E-1,S-1,2026-03-01,9,4\n")
        second = imported("thickness", SURVEY + "E-1,S-1,2026-03-01,8,\n")
        record = workflow.approve_inspection(Inspection.objects.get(), by=cast.inspector)
        assert all(f"“{record}” is now approved" in refusal_to_undo(upload) for upload in (first, second))
        assert f"{record} of E-1 has been approved since" in refusal_to_undo(datasheet)

    def test_nobody_can_sign_a_record_as_they_saw_it_before_the_undo(self, exchanger, cast):
        load("thickness", SURVEY + "E-1,S-1,2026-03-01,9,4\n")
        upload = imported("thickness", SURVEY + "E-1,S-1,2026-03-01,3,\n")
        seen = Inspection.objects.get()
        undo(upload)
        with pytest.raises(ValidationError, match="has changed since"):
            workflow.approve_inspection(seen, by=cast.inspector, seen_version=seen.version)


def test_who_may_undo(exchanger, cast, south):
    log = imported("readings", LOG + "E-1,2026-06-01,150,20\n", by=cast.inspector)
    survey = imported("thickness", SURVEY + "E-1,S-1,2026-03-01,3,4\n", by=cast.inspector)
    for upload, user in ((log, cast.technician), (log, cast.manager), (log, cast.outsider), (survey, cast.planner)):
        with pytest.raises(PermissionDenied):
            undo(upload, user)
    assert (undo(log, cast.planner).state, undo(survey, cast.inspector).state) == ("undone", "undone")
    add_exchanger(south, "E-2")
    both = imported("readings", LOG + "E-1,2026-06-01,150,20\nE-2,2026-06-01,150,20\n")
    assert both not in Upload.objects.visible_to(cast.planner)


def test_the_command_lists_imports_and_undoes_one(exchanger, tmp_path, capsys):
    (file := tmp_path / "june.csv").write_text(LOG + "E-1,2026-06-01,150,20\n")
    call_command("import", "readings", file)
    upload = Upload.objects.get()
    assert f"hxcmms undo {upload.pk}" in capsys.readouterr().err
    assert upload.file.read() == file.read_bytes()
    call_command("undo")
    assert "june.csv: 1 created" in capsys.readouterr().out
    call_command("undo", upload.pk)
    assert readings() == []
    with pytest.raises(CommandError, match="no import 99"):
        call_command("undo", 99)


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        ("thickness", SURVEY + "E-1,S-1,2026-01-05,4,5\n"),
        ("tubes", TUBES + "E-1,2026-01-05,1,1,85\n"),
        ("readings", LOG + "E-1,2026-01-05 06:00,150,20\n"),
        ("exchangers", "tag,shell_design_pressure [barg]\nE-1,20\n"),
    ],
)
def test_rows_that_a_later_import_repeated_are_not_taken_back_unasked(exchanger, kind, content):
    before, first, second = everything(), imported(kind, content), imported(kind, content)
    after = everything()
    with pytest.raises(ValidationError, match=f"Import {second.pk}, of 2026-"):
        undo(first)
    assert everything() == after
    call_command("undo", first.pk, "--anyway")
    assert everything() == before


def test_a_repeat_for_another_exchanger_is_no_obstacle(exchanger, north):
    add_exchanger(north, "E-2")
    imported("readings", other := LOG + "E-2,2026-01-05 06:00,150,20\n")
    own = imported("readings", LOG + "E-1,2026-01-05 06:00,150,20\n")
    imported("readings", other)
    assert undo(own).state == "undone"


def test_the_page_and_the_api_can_undo_anyway(exchanger, pages, api):
    for hour, client, url in ((6, pages(), "/imports/{}/undo/"), (7, api(), "/api/v1/imports/{}/undo/")):
        first, _ = (imported("readings", LOG + f"E-1,2026-01-05 0{hour}:00,150,20\n") for _ in range(2))
        assert "Undo anyway" in client.post(url.format(first.pk), {"anyway": False}).text
        assert exchanger.readings.exists()
        client.post(url.format(first.pk), {"anyway": True})
        assert not exchanger.readings.exists()
