"""Run the web server, the Celery workers and beat as one service, or some of them."""

# untranslated: the command line is in English

import gc
import logging
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.core.signals import request_started
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.urls import get_resolver
from django.utils import timezone
from django.utils.module_loading import import_string
from filelock import Timeout
from waitress import wasyncore
from waitress.server import create_server

from cmms import data_folder, registry

logger = logging.getLogger(__name__)

_STOP_SECONDS = 10
_WATCH_SECONDS = 60
_LITTLE_GARBAGE = 2_000  # objects
_SEARCH_ALL_EVERY = 100
_WORKER = ["worker", "--pool=threads", "--without-gossip", "--without-mingle", "--without-heartbeat"]
_CELERY_COMMANDS = {
    # A process each, so that an import can take neither the scheduler's threads nor its life, if memory runs out.
    "scheduler": [*_WORKER, "--queues=scheduler", "--concurrency=4", "--hostname=scheduler@%h"],
    "jobs": [*_WORKER, "--queues=jobs", "--concurrency=3", "--hostname=jobs@%h"],
    # The schedule is in the settings and the work is in the database, so beat keeps no file.
    "beat": ["beat", "--scheduler=celery.beat:Scheduler"],
}
PARTS = ("web", *_CELERY_COMMANDS)


@contextmanager
def claim_data_folder(whole: bool = True) -> Iterator[None]:
    lock = data_folder.serving_lock(settings.DATA_DIR, whole=whole)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise CommandError(f"hxcmms is already serving {settings.DATA_DIR}. Stop that one first.") from None
    try:
        yield
    finally:
        lock.release()
        if not whole:
            Path(lock.lock_file).unlink(missing_ok=True)


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on {host} port {port}: {error}. Choose another with --port.") from error


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def serve(listener: socket.socket | None, on_ready: Callable[[], None], parts: Sequence[str] = PARTS) -> None:
    """Serve until SIGINT or SIGTERM. A worker or beat that dies is started again."""
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    with ExitStack() as running:
        web = running.enter_context(_web_server(listener, stopping)) if listener else None
        children = {name: _start(name) for name in _CELERY_COMMANDS if name in parts}
        running.callback(lambda: _stop(list(children.values())))
        on_ready()
        if connection.vendor == "sqlite":
            # The last to close removes SQLite's log, and on a full disk nobody could make another, even to read.
            connection.introspection.table_names()
        else:
            connection.close()
        while not stopping.wait(2):
            if web and not web.is_alive():
                raise CommandError("The web server stopped unexpectedly.")
            for name, child in children.items():
                if child.poll() is not None:
                    logger.error("The part “%s” exited with status %s; starting it again.", name, child.returncode)
                    children[name] = _start(name)


def load_views() -> None:
    """Ahead of the first request, and out of the collector's sight: a search of them would hold up every tenth."""
    get_resolver().check()
    gc.collect()
    gc.freeze()
    # More than a request makes, so that nothing is searched while it is being answered.
    gc.set_threshold(50_000)
    request_started.connect(_collect_garbage)


def _collect_garbage(**signal: object) -> None:
    """Each request leaves its rows in cycles. Left to pile up, they cost every tenth request more than its own time."""
    new, _, collections = gc.get_count()
    if new > _LITTLE_GARBAGE:
        # What other threads were using grows old, and only the slow search of everything finds it.
        gc.collect(2 if collections >= _SEARCH_ALL_EVERY else 1)


@contextmanager
def _web_server(listener: socket.socket, stopping: threading.Event) -> Iterator[threading.Thread]:
    load_views()
    server = create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=settings.WEB_THREADS,
        connection_limit=400,
        ident="hxcmms",
        # Django decides which proxies to believe, and must see their headers for that.
        clear_untrusted_proxy_headers=False,
    )
    web = threading.Thread(target=server.run, name="web", daemon=True)
    web.start()
    threading.Thread(target=_watch, args=[stopping], name="watchdog", daemon=True).start()
    try:
        yield web
    finally:
        _drain(server)


def _drain(server: Any) -> None:
    """Refuse new connections, so that a proxy turns to another process, and finish the requests under way."""

    def close_what_is_idle() -> None:
        if server.accepting:
            wasyncore.dispatcher.close(server)
        for channel in server.active_channels.values():
            if not (channel.request or channel.requests):
                channel.close_when_flushed = True

    deadline = time.monotonic() + _STOP_SECONDS
    while (server.accepting or server.active_channels) and time.monotonic() < deadline:
        server.trigger.pull_trigger(close_what_is_idle)  # which runs it in the thread that owns the sockets
        time.sleep(0.05)
    # A request whose sender has gone may still be at work.
    server.task_dispatcher.shutdown(timeout=max(deadline - time.monotonic(), 0))


def _watch(stopping: threading.Event) -> None:
    started = timezone.now()
    while not stopping.wait(_WATCH_SECONDS):
        for path in registry.watchdogs:
            try:
                import_string(path)(started)
            except Exception:
                logger.exception("The watchdog %s failed", path)
        connection.close()


def _start(name: str) -> subprocess.Popen[bytes]:
    # Celery sets the level of the whole log, to WARNING unless it is told another.
    level = f"--loglevel={logging.getLevelName(logging.getLogger().level)}"
    # In a session of its own, a child does not get the terminal's Ctrl-C on top of our signal.
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "cmms.celery_child", *_CELERY_COMMANDS[name], level],
        stdin=subprocess.PIPE,
        stdout=sys.stderr,
        env=os.environ | {"HXCMMS_PART": name},
        start_new_session=True,
    )


def _stop(children: list[subprocess.Popen[bytes]]) -> None:
    for child in children:
        child.terminate()
    for child in children:
        try:
            child.wait(_STOP_SECONDS)
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()
