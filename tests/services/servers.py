"""PostgreSQL and Redis of the tests' own, on loopback."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.outside import program
from tests.processes import wait_for


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def _running(command, ready, folder, **options):
    log = Path(folder) / "log"
    with log.open("w") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output, cwd=folder, **options)
    try:
        wait_for(lambda: ready in log.read_text() or process.poll() is not None, command[0])
        assert process.poll() is None, log.read_text()
        yield
    finally:
        process.terminate()
        process.wait(60)


@contextmanager
def redis():
    server, port = program("redis-server"), free_port()
    command = [server, "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with tempfile.TemporaryDirectory() as folder, _running(command, "Ready to accept", folder):
        yield f"redis://127.0.0.1:{port}/0"


@contextmanager
def postgresql():
    initdb, port = program("initdb", *map(str, Path("/usr/lib/postgresql").glob("*/bin/initdb"))), free_port()
    # PostgreSQL will not run as root.
    owner = {"user": "postgres"} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory() as folder:
        if owner:
            shutil.chown(folder, **owner)
        setup = [initdb, "-D", "data", "-U", "hxcmms", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"]
        subprocess.run(setup, check=True, capture_output=True, cwd=folder, **owner)
        server = [
            Path(initdb).with_name("postgres"),
            "-D",
            "data",
            "-h",
            "127.0.0.1",
            "-p",
            str(port),
            "-k",
            folder,
            "-F",
        ]
        with _running(server, "ready to accept", folder, **owner):
            yield f"postgres://hxcmms@127.0.0.1:{port}/postgres"
