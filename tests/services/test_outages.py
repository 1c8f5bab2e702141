"""The broker, the database and the disk each fail under a running service, which is never restarted."""

import resource
import signal
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.outside import program
from tests.processes import children_of, wait_for
from tests.services.plant import readings_file

pytestmark = pytest.mark.slow
WELL = {"database": True, "broker": True, "disk": True, "scheduler": True}


@pytest.mark.xdist_group("large")
def test_work_asked_for_while_redis_is_down_is_done_when_it_comes_back_empty(large):
    with large.serving() as server:
        large.wait_for_pass()
        large.redis.stop(signal.SIGKILL)
        assert large.health(server) == WELL | {"broker": False}
        assert large.report_fault(server, "Leak")[0] == 201
        upload = large.upload(server, readings_file(4000))

        large.redis.start()
        large.wait_for_import(upload)
        large.wait_for_pass()
        assert large.health(server) == WELL
    assert (large.count("fouling_reading"), large.count("orders_workorder")) == (4000, 1)


@pytest.mark.xdist_group("large")
def test_a_database_that_crashes_in_mid_import_costs_only_time(large, postgresql):
    with large.serving() as server:
        assert large.report_fault(server, "Before")[0] == 201
        upload = large.upload(server, readings_file(60_000))
        large.wait_for_writing(0)
        postgresql.server.stop(signal.SIGQUIT)  # no checkpoint, so it has to recover
        try:
            assert large.health(server) == WELL | {"database": False, "scheduler": False}
            status, answer = large.report_fault(server, "During")
            assert (status, answer) == (503, {"detail": "The database is busy, or is not answering."})
        finally:
            postgresql.server.start()
        # More than there are threads, each of which holds a dead connection.
        assert {large.ask(server, "/api/v1/exchangers/")[0] for _ in range(20)} == {200}
        assert large.report_fault(server, "After")[0] == 201
        large.wait_for_import(upload)
        large.wait_for_pass()
    assert large.sql("SELECT title FROM orders_workorder ORDER BY id") == [("Before",), ("After",)]
    assert large.count("fouling_reading") == 60_000


@pytest.mark.xdist_group("large")
def test_a_database_that_cannot_grow_refuses_an_import_whole_and_takes_it_once_there_is_room(large, postgresql):
    def restart(**options):
        postgresql.server.stop()
        postgresql.server.start(**options)

    readings = large.write("readings.csv", readings_file(170_000))
    # PostgreSQL takes this limit for a full disk. Its log is in files of 16 MB, which still fit.
    restart(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2**24, 2**24)))
    try:
        refused = large.run("import", "readings", readings, check=False)
    finally:
        restart()
    assert (refused.returncode, "Traceback" in refused.stderr) == (1, False), refused.stderr
    assert "the database cannot be used: could not extend file" in refused.stderr
    assert large.count("fouling_reading") == 0
    large.run("import", "readings", readings)
    assert large.count("fouling_reading") == 170_000
    large.run("verify")


@contextmanager
def on_a_disk_of_its_own(plant):
    """The data folder moves to a 24 MB tmpfs, in a namespace that only the plant enters. Yields the way to it."""
    disk = plant.folder / "disk"
    disk.mkdir()
    script = "mount -t tmpfs -o size=24m tmpfs disk && cp -r data disk && echo mounted && exec cat"
    command = [program("unshare"), "--map-root-user", "--mount", "sh", "-c", script]
    with subprocess.Popen(command, cwd=plant.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            pytest.skip("this machine allows no private mounts")
        plant.launcher = [program("nsenter"), f"--target={holder.pid}", "--user", "--mount", "--preserve-credentials"]
        plant.launcher.append("--wd")
        plant.environment["HXCMMS_DATA_DIR"] = str(disk / "data")
        yield Path(f"/proc/{holder.pid}/root{disk}")


@pytest.mark.xdist_group("small")
def test_a_full_disk_refuses_writes_in_words_and_all_is_well_once_there_is_room(small):
    with on_a_disk_of_its_own(small) as disk, small.serving() as server:

        def last_pass():
            return small.ask(server, "/health/?check=scheduler")[1]["scheduler"].get("last_pass")

        first, parts = wait_for(last_pass, "a pass"), children_of(server)
        with suppress(OSError):
            (disk / "ballast").write_bytes(bytes(25 * 2**20))
        assert small.health(server)["disk"] is False
        # SQLite may have room left in its log.
        answers = []
        while not answers or answers[-1][0] == 201:
            answers.append(small.report_fault(server, f"Fault {len(answers)}"))
            assert len(answers) < 500
        with small.write("drawing.txt", "x" * 200_000).open("rb") as file:
            document = small.ask(server, "/api/v1/documents/", {"exchanger": 1, "number": "GA-1", "file": file})
        assert answers[-1] == document == (503, {"detail": "The server's disk is full. Tell your administrator."})
        assert small.ask(server, "/api/v1/work-orders/")[1]["count"] == len(answers) - 1
        wait_for(lambda: "beat: Message Error" in small.log.read_text(), "beat to find the disk full")

        first = last_pass()
        (disk / "ballast").unlink()
        assert small.report_fault(server, "After")[0] == 201
        wait_for(lambda: last_pass() != first, "the scheduler to go on")
        assert small.ask(server, "/api/v1/work-orders/")[1]["count"] == len(answers)
        assert (small.health(server), children_of(server)) == (WELL, parts)
        assert not list(disk.rglob("*.unfinished"))
        small.run("verify")


@pytest.mark.xdist_group("small")
def test_commands_that_run_out_of_room_say_so_and_change_nothing(small):
    def cramped(size, *arguments):
        limit = (resource.RLIMIT_FSIZE, (size, size))
        result = small.run(*arguments, check=False, preexec_fn=lambda: resource.setrlimit(*limit))
        assert (result.returncode, "Traceback" in result.stderr) == (1, False), result.stderr
        return result.stderr

    small.run("backup", "empty.zip")
    readings = small.write("readings.csv", readings_file(40_000))
    cramped(readings.stat().st_size + 1000, "import", "readings", readings)
    assert small.count("fouling_reading") == 0

    small.run("import", "readings", readings)
    earlier = (small.folder / "empty.zip").read_bytes()
    assert "No backup was written" in cramped(100_000, "backup", "empty.zip")
    assert (small.folder / "empty.zip").read_bytes() == earlier
    assert "the data is as it was" in cramped(2**20, "restore", "empty.zip", "--replace")
    assert small.count("fouling_reading") == 40_000
    small.run("verify")
