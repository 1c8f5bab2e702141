"""PostgreSQL and Redis of the tests' own, on loopback."""

import os
import shutil
import signal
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


class Server:
    """It can be stopped, and started again on the same port."""

    def __init__(self, url, command, ready, folder, **options):
        self.url, self.command, self.ready, self.folder, self.options = url, command, ready, Path(folder), options

    def start(self, **options):
        log, options = self.folder / "log", self.options | options
        with log.open("w") as output:
            self.process = subprocess.Popen(self.command, stdout=output, stderr=output, cwd=self.folder, **options)
        wait_for(lambda: self.ready in log.read_text() or self.process.poll() is not None, self.command[0])
        assert self.process.poll() is None, log.read_text()

    def stop(self, how=signal.SIGINT):
        self.process.send_signal(how)
        self.process.wait(60)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.stop()


@contextmanager
def redis():
    """It saves nothing, so it always comes back empty."""
    server, port = program("redis-server"), free_port()
    command = [server, "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(f"redis://127.0.0.1:{port}/0", command, "Ready to accept", folder) as running,
    ):
        yield running


@contextmanager
def postgresql():
    initdb, port = program("initdb", *map(str, Path("/usr/lib/postgresql").glob("*/bin/initdb"))), free_port()
    # PostgreSQL will not run as root.
    owner = {"user": "postgres"} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory() as folder:
        if owner:
            shutil.chown(folder, **owner)
        setup = [initdb, "-D", "data", "-U", "hxcmms", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "--no-sync"]
        subprocess.run(setup, check=True, capture_output=True, cwd=folder, **owner)
        where = ["-h", "127.0.0.1", "-p", str(port), "-k", folder]
        command = [Path(initdb).with_name("postgres"), "-D", "data", *where, "-F"]
        with Server(f"postgres://hxcmms@127.0.0.1:{port}/postgres", command, "ready to accept", folder, **owner) as one:
            yield one
