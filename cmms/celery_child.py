"""A Celery worker or beat that stops when the `serve` process behind it goes, however it goes."""

import os
import signal
import sys
import threading
import warnings

from celery.exceptions import SecurityWarning

from cmms.celery import app


def _stop_with_parent() -> None:
    # The parent holds the other end of this pipe and never writes to it.
    os.read(sys.stdin.fileno(), 1)
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    # Celery's warning about root concerns pickled messages, and only JSON is accepted here.
    warnings.simplefilter("ignore", SecurityWarning)
    threading.Thread(target=_stop_with_parent, daemon=True).start()
    app.start(["--quiet", *sys.argv[1:]])
