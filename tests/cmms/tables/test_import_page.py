from importlib import import_module

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from cmms.tables import jobs, progress, services, tasks
from cmms.tables.models import Upload
from equipment.fouling.models import Reading
from tests.factories import load

pytestmark = pytest.mark.usefixtures("without_assessments", "exchanger")

NAMED = b"tag,time,hot_in [K]\nE-1,2026-03-11,400\n"
HISTORIAN = b"Timestamp,TI101.PV\n2026-03-11 06:00,150\n"


def upload(client, content, kind="readings"):
    return client.post("/import/", {"kind": kind, "file": SimpleUploadedFile("march.csv", content)})


def test_a_file_is_stored_only_once_it_is_mapped_and_confirmed(pages):
    client = pages()
    review = upload(client, HISTORIAN).url
    assert "there is no “tag” column" in client.get(review).text.lower()
    choices = {"tag": "E-1", "columns_of": "/", "column-1": "time", "column-2": "hot_in", "unit-2": "°F"}
    assert "65.5556 °C" in client.post(review, choices).text
    assert not Reading.objects.exists()
    assert "1 created" in client.post(review, choices | {"confirm": ""}, follow=True).text
    assert Reading.objects.get().hot_in == pytest.approx(338.7056)


def test_a_bad_file_cannot_be_confirmed(pages):
    client = pages()
    review = upload(client, b"tag,time,hot_in [K]\nE-1,2026-03-11,400\nE-1,2026-03-12,hot\n").url
    assert "“hot” is not a number" in client.post(review, {"confirm": ""}).text
    assert not Reading.objects.exists()


def test_an_upload_is_its_senders_alone(pages):
    review = upload(pages(), HISTORIAN).url
    assert pages("administrator").get(review).status_code == 404


def test_a_role_is_offered_only_the_kinds_it_may_import(pages):
    assert "Select a valid choice" in upload(pages("technician"), b"tag\nE-2\n", "exchangers").text


def test_the_api_imports_files_too(api):
    values = {"kind": "readings", "tag": "E-1", "map": ["hot_in [degC]=TI101.PV"]}
    response = api().post("/api/v1/imports/", values | {"file": SimpleUploadedFile("a.csv", HISTORIAN)}, "multipart")
    assert (response.status_code, response.data["created"]) == (200, 1)


def test_unknown_headings_get_suggestions_and_the_preview_shows_what_would_change(pages):
    load("readings", "tag,time,hot_in [degC]\nE-1,2026-03-11 06:00,149\n")
    client = pages()
    page = client.get(upload(client, b"Equipo,Fecha,Thi (C),Spare\nE-1,11 mar 2026 06:00,150,1\n").url)
    assert [(line["label"], line["column"], line["is_suggested"]) for line in page.context["columns"][2:]] == [
        ("Thi (C)", "hot_in", True),
        ("Spare", "", False),
    ]
    assert all(
        words in page.text for words in ("11 Mar 2026 06:00:00", "<strong>1</strong> to change", "149 °C → 150 °C")
    )
    assert Reading.objects.get().hot_in == 422.15


def test_a_lost_signal_is_not_previewed_as_the_least_wall(pages):
    rows = "".join(f"E-1,Shell,S-{number},2026-03-01,{number and number + 6}\n" for number in range(8))
    client = pages("inspector")
    page = client.get(upload(client, f"tag,component,point,date,thickness [mm]\n{rows}".encode(), "thickness").url)
    assert Upload.objects.get().review["preview"]["ranges"][0][1][-1] == "7 mm", page.text


def test_every_problem_can_be_downloaded_as_text(pages):
    client = pages()
    review = upload(client, b"tag,time,hot_in [K]\n" + b"E-1,=1+1,400\n" * 60).url
    assert "(and in 59 more rows)" in client.get(review).text
    lines = client.get(review.replace("import", "imports") + "problems.csv").content.decode("utf-8-sig").splitlines()
    assert (len(lines), lines[0], lines[60][:14]) == (61, "row,column,cause", "61,time,“=1+1”")


def test_a_file_is_imported_once_and_can_be_undone_from_its_page(pages):
    client = pages()
    review = upload(client, NAMED).url
    for _ in range(2):
        client.post(review, {"confirm": ""})
    undo = review.replace("import", "imports") + "undo/"
    assert undo in pages("inspector").get(review).text
    assert pages("inspector").get(review + "file/").status_code == 403
    assert "Undid the import of march.csv" in client.post(undo, follow=True).text
    assert (Reading.objects.exists(), b"".join(client.get(review + "file/"))) == (False, NAMED)


def test_what_the_user_leaves_alone_is_still_checked(pages):
    client = pages()
    review = upload(client, b"CML,Nominal (in),2026-03-11\nS-1,0.5,9.4\n", "thickness").url
    form = {"tag": "E-1", "columns_of": "/"}
    for number, line in enumerate(client.get(review).context["columns"], start=1):
        form |= {f"{name}-{number}": line[name] for name in ("source", "column", "unit", "subject")}
    assert "far from the nominal" in client.post(review, form).text
    assert "9.4 mm" in client.post(review, form | {"unit-3": "mm"}).text


def test_each_kind_offers_its_template(pages):
    page = pages().get("/import/").text
    assert all(f"/import/templates/{kind}.xlsx" in page for kind in services.importable_kinds())


class TestLargeFiles:
    @pytest.fixture(autouse=True)
    def with_no_worker(self, monkeypatch):
        monkeypatch.setattr(jobs, "LARGE_BYTES", 10)
        monkeypatch.setattr(tasks.work_on_upload, "run", lambda pk: None)

    def test_the_page_waits_for_the_worker_which_needs_no_message(self, pages):
        client = pages()
        review = upload(client, NAMED).url
        assert "Waiting for the worker" in client.get(review).text
        tasks.take_waiting_files()
        assert "<strong>1</strong> to create" in client.get(review).text
        assert "Importing the file" in client.post(review, {"confirm": ""}, follow=True).text
        assert not Reading.objects.exists()
        tasks.take_waiting_files()
        assert not client.get(review.replace("import", "imports") + "progress/").json()["is_busy"]
        assert ("1 created" in client.get(review).text, Reading.objects.count()) == (True, 1)

    def test_one_that_keeps_killing_the_worker_is_given_up(self, pages):
        client = pages()
        client.get(review := upload(client, NAMED).url)
        Upload.objects.update(attempts=2)
        tasks.take_waiting_files()
        assert "cut short twice" in client.get(review).text

    def test_the_api_can_leave_one_to_the_worker_and_undo_it(self, api):
        client, values = api(), {"kind": "readings", "background": True, "file": SimpleUploadedFile("a.csv", NAMED)}
        response = client.post("/api/v1/imports/", values, "multipart")
        assert (response.status_code, response.data["state"]) == (202, "importing")
        tasks.take_waiting_files()
        url = f"/api/v1/imports/{response.data['id']}/"
        assert client.get(url).data["result"] == "1 created, 0 updated, 0 unchanged"
        assert (client.post(url + "undo/").data["state"], Reading.objects.exists()) == ("undone", False)


def test_progress_only_rises_and_passes_through_every_stage():
    heard = []
    with progress.reported_to(lambda words, percent: heard.append((percent, words))):
        load("cleanings", "tag,date\n" + "".join(f"E-1,2026-01-{day}\n" for day in range(10, 14)))
    assert [percent for percent, _ in heard] == sorted(percent for percent, _ in heard)
    assert list(dict.fromkeys(words for _, words in heard)) == [stage.value[0] for stage in progress.Stage]
    assert {45, 55, 65} <= {percent for percent, _ in heard}


def test_the_command_draws_a_bar_and_writes_the_problems_to_a_file(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(import_module("cmms.tables.management.commands.import"), "SECONDS_BEFORE_THE_BAR", 0)
    (tmp_path / "a.csv").write_bytes(NAMED + b"E-1,never,400\n")
    call_command("import", "readings", tmp_path / "a.csv", "--skip-bad-rows", "--errors", tmp_path / "bad.csv")
    out, err = capsys.readouterr()
    assert (out, "0% |" in err) == ("readings: 1 created, 0 updated, 0 unchanged, 1 skipped\n", True)
    assert (tmp_path / "bad.csv").read_text().splitlines()[1].startswith("3,time,“never” is not a date")
