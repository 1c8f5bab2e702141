import errno
import logging
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError

from cmms import registry
from cmms.celery import app
from cmms.operations.storage import StorageError, failing_as_a_disk
from equipment.register.services import add_document
from scheduling.scheduler.passes import run_pass
from tests.factories import system
from tests.files import png


def failing(error):
    def fail(*arguments):
        raise error

    return fail


def test_a_stranger_learns_whether_each_part_works_and_nothing_else(exchanger, client, clock):
    assert client.get("/health/").json()["scheduler"] == {"ok": False, "last_pass": None}
    run_pass()
    response = client.get("/health/")
    answer = response.json()
    assert answer["scheduler"].pop("last_pass").startswith("2026-06-30T20:00")
    assert answer == {"ok": True} | {name: {"ok": True} for name in ("database", "broker", "disk", "scheduler")}
    assert (response.status_code, "no-store" in response["Cache-Control"]) == (200, True)

    clock.shift(timedelta(minutes=31))
    statuses = [client.get(f"/health/{query}").status_code for query in ("", "?check=database", "?check=typo")]
    assert statuses == [503, 200, 400]


def test_an_errors_text_goes_to_the_log_alone(database, client, monkeypatch, caplog):
    monkeypatch.setitem(registry.health_checks, "scheduler", failing(OSError("password=hunter2")))
    assert client.get("/health/?check=scheduler").json() == {"ok": False, "scheduler": {"ok": False}}
    assert "hunter2" in caplog.text


@pytest.mark.usefixtures("expects_logged_errors")
@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (OperationalError("gone"), 503, "not answering"),
        (OSError(errno.ENOSPC, "full"), 503, "disk is full"),
        (KeyError("a fault of ours"), 500, "Something went wrong"),
    ],
)
def test_an_outage_is_told_apart_from_a_fault(pages, monkeypatch, error, status, words):
    client = pages()
    client.raise_request_exception = False
    monkeypatch.setattr(registry, "render_order", failing(error))
    response = client.get("/")
    assert (response.status_code, words in response.text) == (status, True)


@pytest.mark.usefixtures("expects_logged_errors")
def test_a_storage_that_is_away_is_an_outage_and_keeps_no_half_of_a_document(exchanger, pages, settings):
    document, client = add_document(exchanger, {"number": "GA-1"}, "ga.png", png(), by=system()), pages()
    client.raise_request_exception = False
    settings.STORAGES = settings.STORAGES | {"default": {"BACKEND": "tests.cmms.operations.storage.AbsentStorage"}}
    another = {
        "number": "GA-2",
        "revision": "A",
        "kind": document.kind,
        "file": SimpleUploadedFile("two.txt", b"second"),
    }
    answers = [client.get(f"/exchangers/documents/{document.pk}/{part}/") for part in ("file", "preview")]
    answers.append(client.post(f"/exchangers/{exchanger.pk}/documents/add/", another))
    assert [(each.status_code, "storage for files" in each.text) for each in answers] == [(503, True)] * 3
    assert list(exchanger.documents.all()) == [document]


@pytest.mark.parametrize(
    ("error", "raised"),
    [
        *((each, StorageError) for each in (ConnectionResetError(), TimeoutError(), OSError(errno.EHOSTUNREACH, ""))),
        *((each, type(each)) for each in (FileNotFoundError(), OSError(errno.ENOSPC, "full"))),
    ],
)
def test_the_networks_errors_are_the_storages_and_a_disks_are_left_alone(error, raised):
    with pytest.raises(raised) as caught, failing_as_a_disk():
        raise error
    assert caught.type is raised


def test_the_log_names_the_route_and_the_user_but_not_the_path(exchanger, cast, pages, api, client, caplog):
    caplog.set_level(logging.INFO, "cmms.requests")
    pages().get(exchanger.get_absolute_url())
    api("manager").get("/api/v1/exchangers/?search=private")
    client.get("/no/such/private/page")
    page, call, stray = (record.getMessage() for record in caplog.records if record.name == "cmms.requests")
    assert page.startswith(f"GET register:exchanger {exchanger.pk} 200 ")
    assert (page.split()[-1], call.split()[-1]) == (f"user={cast.planner.pk}", f"user={cast.manager.pk}")
    assert "private" not in call + stray


def test_only_the_pass_and_the_notices_share_the_schedulers_queue():
    app.loader.import_default_modules()
    queues = {name: app.amqp.router.route({}, name)["queue"].name for name in app.tasks}
    assert {name.rpartition(".")[2] for name in queues if queues[name] != "jobs"} == {"run_scheduler", "deliver"}
    assert {entry["task"] for entry in app.conf.beat_schedule.values()} <= queues.keys()
