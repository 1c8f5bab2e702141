"""Backups between databases, between versions, and after disasters."""

import shutil

import pytest

from tests.processes import wait_for
from tests.services import stored_plant
from tests.services.plant import Plant, contents_of, readings_file

pytestmark = pytest.mark.slow


@pytest.mark.xdist_group("large")
def test_every_kind_of_record_goes_from_sqlite_to_postgresql_and_back(small, postgresql, tmp_path):
    (tmp_path / "other").mkdir()
    other = Plant(tmp_path / "other", DATABASE_URL=postgresql.new_database(template="pattern"))
    small.run("restore", stored_plant.stored()[-1], "--replace")
    small.run("backup", tmp_path / "sqlite.zip")
    other.sql("CREATE TABLE their_own AS SELECT 1 AS kept")

    other.run("restore", tmp_path / "sqlite.zip", "--replace")
    assert other.run("verify", check=False).stdout == small.run("verify", check=False).stdout
    status = ("status", "--as-of", "2026-06-30", "--json")
    assert other.json(*status) == small.json(*status)
    other.run("backup", tmp_path / "postgresql.zip")
    other.run("import", "exchangers", other.write("more.csv", "tag,site\nE-NEW,New\n"))
    assert other.count("their_own") == 1

    small.run("restore", tmp_path / "postgresql.zip", "--replace")
    small.run("backup", tmp_path / "again.zip")
    assert stored_plant.losses(contents_of(tmp_path / "sqlite.zip"), contents_of(tmp_path / "again.zip")) == []


def test_an_upgrade_is_backed_up_first_and_that_older_backup_is_migrated_when_restored(either):
    plant, entries = either, either.count("auditlog_logentry")
    backups = plant.folder / "data" / "backups"
    plant.run("migrate", "auditlog", "0015")
    shutil.rmtree(backups)

    backups.write_text("in the way")
    assert "was not migrated" in plant.run("status", check=False).stderr
    backups.unlink()
    assert "Backed up to" in plant.run("status").stderr
    (older,) = backups.glob("before-migration-*.zip")
    assert "actor_email" not in contents_of(older)["auditlog_logentry"][0]

    plant.sql("INSERT INTO django_migrations (app, name, applied) VALUES ('fouling', '9999_next', '2030-01-01')")
    assert "a later version has migrated" in plant.run("status", check=False).stderr
    assert "was migrated" in plant.run("restore", older, "--replace").stderr
    assert plant.count("auditlog_logentry WHERE actor_email IS NULL") == entries > 0
    assert plant.run("verify").stderr == ""


@pytest.mark.xdist_group("small")
def test_a_restore_that_is_killed_leaves_the_old_data_and_one_over_a_broken_file_keeps_that_file(small):
    small.run("import", "readings", small.write("readings.csv", readings_file(100_000)))
    small.run("backup", "plant.zip")
    small.sql("UPDATE accounts_site SET name = 'Renamed'")
    with small.serving("serve", "--only", "beat"):
        assert "is running on this data" in small.run("restore", "plant.zip", "--replace", check=False).stderr

    restore = small.start("restore", "plant.zip", "--replace")
    wait_for(lambda: small.bytes_written() > 2**20, "the restore to be under way", every=0.01)
    restore.kill()
    restore.wait()
    assert (small.sql("SELECT name FROM accounts_site"), small.count("fouling_reading")) == ([("Renamed",)], 100_000)

    broken = b"not a database" * 1000
    small.database_file.write_bytes(broken)
    assert "is damaged. Add --replace" in small.run("restore", "plant.zip", check=False).stderr
    small.run("restore", "plant.zip", "--replace")
    assert (small.sql("SELECT name FROM accounts_site"), small.count("fouling_reading")) == ([("North",)], 100_000)
    assert [path.read_bytes() for path in small.folder.glob("data/damaged-*.sqlite3")] == [broken]
