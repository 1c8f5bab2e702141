"""The one folder that holds everything an installation stores."""

import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from filelock import FileLock, Timeout
from platformdirs import user_data_path

UNFINISHED = ".unfinished"


def location() -> Path:
    chosen = os.environ.get("HXCMMS_DATA_DIR")
    return Path(chosen).expanduser().resolve() if chosen else user_data_path("hxcmms", appauthor=False)


def prepare(folder: Path) -> None:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for name in ("attachments", "queue"):
        (folder / name).mkdir(mode=0o700, exist_ok=True)


def setup_lock(folder: Path) -> FileLock:
    """Held while the folder is set up, since several commands may start on an empty one at once."""
    return FileLock(folder / "setup.lock")


def serving_lock(folder: Path, *, whole: bool = True) -> FileLock:
    """The whole service runs once on a folder. Its parts may run any number of times."""
    return FileLock(folder / ("serve.lock" if whole else f"serve-{os.getpid()}-{secrets.token_hex(4)}.lock"))


def is_served(folder: Path) -> bool:
    try:
        for path in folder.glob("serve*.lock"):
            with FileLock(path, blocking=False):
                pass
    except Timeout:
        return True
    return False


def secret_key(folder: Path) -> str:
    """It signs sessions and reset links. Nothing that is kept depends on it, so it is in no backup."""
    path = folder / "secret-key"
    if not (path.exists() and path.stat().st_size):
        with setup_lock(folder):
            if not (path.exists() and path.stat().st_size):
                with replacing(path) as file:
                    file.write(secrets.token_urlsafe(50).encode())
    return path.read_text().strip()


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file that only its owner can read, and that takes this name once all of it is on the disk."""
    handle, draft = tempfile.mkstemp(UNFINISHED, f".{path.name[:100]}.", path.parent)
    try:
        with open(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(handle)
        os.replace(draft, path)
    except BaseException:
        Path(draft).unlink(missing_ok=True)
        raise
    # This makes the new name outlast a power cut. Windows, and some network drives, cannot do it.
    with suppress(OSError):
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
