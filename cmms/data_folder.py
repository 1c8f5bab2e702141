"""The one folder that holds everything an installation stores."""

import os
import secrets
from pathlib import Path

from filelock import FileLock
from platformdirs import user_data_path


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


def secret_key(folder: Path) -> str:
    path = folder / "secret-key"
    if not (path.exists() and path.stat().st_size):
        with setup_lock(folder):
            path.touch(mode=0o600)
            if not path.stat().st_size:
                path.write_text(secrets.token_urlsafe(50))
    return path.read_text().strip()
