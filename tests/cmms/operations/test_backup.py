import errno
import json
import stat
from pathlib import Path
from zipfile import ZipFile

import pytest
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP
from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.files.storage import default_storage
from django.core.management import CommandError
from django.test import Client

from cmms import data_folder
from cmms.accounts.models import Site, User
from cmms.attachments.models import Attachment
from cmms.operations import archive, automatic, schema
from equipment.register.models import Exchanger
from equipment.register.services import add_document
from scheduling.planning.feed import renew_feed
from scheduling.scheduler.passes import run_pass
from tests.cmms.sign_in.support import PASSWORD, code_for, enter, who
from tests.factories import add_exchanger, system
from tests.routes import populate


def everything():
    """Through the models, which the backup does not use."""
    return {
        model._meta.label: list(model._base_manager.order_by("pk").values_list())
        for model in apps.get_models(include_auto_created=True)
    }


def rewrite(path, change):
    with ZipFile(path) as whole:
        members = {name: whole.read(name) for name in whole.namelist()}
    manifest = json.loads(members["manifest.json"])
    change(manifest, members)
    with ZipFile(path, "w") as changed:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            changed.writestr(name, content)


@pytest.fixture
def backup(drawing, hxcmms, tmp_path):
    hxcmms("backup", tmp_path / "plant.zip")
    return tmp_path / "plant.zip"


def test_a_record_of_every_kind_comes_back_and_what_it_replaced_is_kept(north, cast, hxcmms, tmp_path):
    populate(north, cast.planner)
    first = everything()
    hxcmms("backup", tmp_path / "plant.zip")
    add_exchanger(north, "LATER")
    second = everything()

    hxcmms("restore", tmp_path / "plant.zip", "--replace")
    assert everything() == first != second
    assert hxcmms("verify").count(": ok") >= 4

    (kept,) = automatic.existing(automatic.BEFORE_RESTORE)
    hxcmms("restore", kept, "--replace")
    assert everything() == second


def test_a_backup_holds_neither_the_secret_key_nor_a_session(pages, hxcmms, settings, tmp_path):
    settings.SECRET_KEY = data_folder.secret_key(tmp_path)
    session = pages().session.session_key
    hxcmms("backup", tmp_path / "plant.zip")
    with ZipFile(tmp_path / "plant.zip") as written:
        text = b"".join(map(written.read, written.namelist())).decode()
    assert [words in text for words in ("planner", session, settings.SECRET_KEY)] == [True, False, False]


def test_an_early_backup_is_restored_without_its_key_and_its_sessions(backup, hxcmms, settings, tmp_path):
    def as_it_was(manifest, members):
        manifest["secret_key"] = "known to its readers"
        manifest["tables"]["django_session"]["rows"] = 1
        members["tables/django_session.jsonl"] = json.dumps([["known", "", "2030-01-01 00:00:00"]])

    own = settings.SECRET_KEY = data_folder.secret_key(tmp_path)
    rewrite(backup, as_it_was)
    assert "Restored" in hxcmms("restore", backup, "--replace")
    assert (data_folder.secret_key(tmp_path), Session.objects.count()) == (own, 0)


def test_every_way_of_signing_in_outlasts_a_restore_under_another_key(cast, api, hxcmms, settings, tmp_path):
    cast.planner.set_password(PASSWORD)
    cast.planner.save()
    script, feed = api(), f"/feeds/{renew_feed(cast.planner)}/work.ics"
    TOTP.activate(cast.planner, phone := "A" * 32)
    recovery_code = RecoveryCodes.activate(cast.planner).get_unused_codes()[0]
    hxcmms("backup", tmp_path / "plant.zip")

    settings.SECRET_KEY = "that of another machine"
    hxcmms("restore", tmp_path / "plant.zip", "--replace")
    assert (script.get("/api/v1/sites/").status_code, Client().get(feed).status_code) == (200, 200)
    assert [who(enter(code)) for code in (code_for(phone), recovery_code)] == ["planner", "planner"]


def test_data_is_not_overwritten_unasked(backup, north, hxcmms):
    add_exchanger(north, "LATER")
    with pytest.raises(CommandError, match=r"already holds data.*--replace"):
        hxcmms("restore", backup)
    assert "The backup holds" in hxcmms("restore", backup, "--dry-run", "--replace")
    assert Exchanger.objects.count() == 2


def test_a_folder_that_has_only_been_served_holds_no_data_but_one_with_an_administrator_does(database):
    run_pass()
    system()
    assert not schema.holds_data()
    User.objects.create_superuser("root")
    assert schema.holds_data()


def test_the_id_of_a_deleted_row_is_not_given_out_again(database, hxcmms, tmp_path):
    gone = Site.objects.create(name="Gone").pk
    Site.objects.all().delete()
    hxcmms("backup", tmp_path / "plant.zip")
    hxcmms("restore", tmp_path / "plant.zip")
    assert Site.objects.create(name="New").pk == gone + 1


@pytest.mark.parametrize("harm", [Path.unlink, lambda path: path.write_bytes(b"general derangement")])
def test_a_lost_file_is_named_by_verify_and_backup_and_comes_back_with_a_restore(backup, drawing, hxcmms, harm):
    harm(Path(drawing.file.path))
    with pytest.raises(CommandError, match="Found 1 fault"):
        hxcmms("verify")
    assert "“ga.txt”" in hxcmms.said
    with pytest.raises(CommandError, match="1 stored file missing or damaged"):
        hxcmms("backup", backup.with_name("harmed.zip"))

    hxcmms("restore", backup, "--replace")
    assert drawing.read() == b"general arrangement"
    hxcmms("restore", backup.with_name("harmed.zip"), "--replace")
    assert drawing.read() == b"general arrangement"


READINGS = "tables/fouling_reading.jsonl"


def flip_a_byte(path):
    content = bytearray(path.read_bytes())
    content[content.index(READINGS.encode()) + 200] ^= 1
    path.write_bytes(content)


def with_manifest(change):
    return lambda path: rewrite(path, lambda manifest, members: change(manifest))


def with_members(change):
    return lambda path: rewrite(path, lambda manifest, members: members.update(change(members)))


@pytest.mark.parametrize(
    ("harm", "message"),
    [
        (Path.unlink, "Cannot read"),
        (lambda path: path.write_text("tag\nE-1\n"), "not a backup"),
        (lambda path: path.write_bytes(path.read_bytes()[:-500]), "is damaged"),
        (flip_a_byte, "is damaged"),
        (with_members(lambda old: {name: b"x" for name in old if name.startswith("files/")}), "match its checksum"),
        (with_manifest(lambda manifest: manifest["files"].update({"../key": ""})), "outside the attachments"),
        (with_manifest(lambda manifest: manifest.update(format=2)), "a later hxcmms"),
        (with_manifest(lambda manifest: manifest["migrations"].append(["fouling", "9999_next"])), "fouling.9999_next"),
        # These are found only when the old rows have gone.
        (with_manifest(lambda manifest: manifest["tables"].pop("fouling_reading")), "not as its migrations make it"),
        (with_members(lambda old: {READINGS: b""}), "fouling_reading is not whole"),
        (with_members(lambda old: {READINGS: old[READINGS] * 2}), "the data is as it was"),
    ],
)
def test_a_bad_backup_is_refused_and_changes_nothing(backup, north, hxcmms, harm, message):
    later, before = add_exchanger(north, "LATER"), everything()
    harm(backup)
    with pytest.raises(CommandError, match=message):
        hxcmms("restore", backup, "--replace")
    assert everything() == before
    assert add_exchanger(north, "NEXT").pk > later.pk


def test_a_backup_that_fails_leaves_the_last_one_and_no_part_of_itself(backup, hxcmms, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = backup.read_bytes(), sorted(backup.parent.iterdir())
    monkeypatch.setattr(archive.Writer, "add_file", full)
    with pytest.raises(CommandError, match=r"No backup was written .* No space"):
        hxcmms("backup", backup)
    assert (backup.read_bytes(), sorted(backup.parent.iterdir())) == before
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600


def test_a_backup_replaces_nothing_but_a_backup(backup, hxcmms, tmp_path):
    hxcmms("backup", backup)
    (tmp_path / "notes.txt").write_text("keep me")
    for target in (tmp_path / "notes.txt", tmp_path):
        with pytest.raises(CommandError, match="is not a backup"):
            hxcmms("backup", target)
    assert (tmp_path / "notes.txt").read_text() == "keep me"


def test_attachments_move_to_a_storage_that_has_no_paths(backup, exchanger, settings, hxcmms):
    settings.STORAGES = settings.STORAGES | {"default": {"BACKEND": "tests.cmms.operations.storage.RemoteStorage"}}
    hxcmms("restore", backup, "--replace")
    add_document(exchanger, {"number": "GA-2"}, "two.txt", b"second", by=system())
    assert sorted(default_storage.contents.values()) == [b"general arrangement", b"second"]
    assert Attachment.objects.get(name="two.txt").read() == b"second"
    assert "Attachments: ok" in hxcmms("verify")
    assert "2 files" in hxcmms("backup", backup)


@pytest.mark.parametrize("command", [["backup", "FILE"], ["restore", "FILE", "--replace"], ["verify"]])
def test_a_storage_that_is_away_is_told_of_in_words_and_costs_nothing(backup, settings, hxcmms, command):
    settings.STORAGES = settings.STORAGES | {"default": {"BACKEND": "tests.cmms.operations.storage.AbsentStorage"}}
    before = everything(), backup.read_bytes()
    with pytest.raises(CommandError) as refusal:
        hxcmms(*(backup if word == "FILE" else word for word in command))
    assert "storage failed: no answer" in f"{hxcmms.said}{refusal.value}"
    assert (everything(), backup.read_bytes()) == before
