"""Somewhere to put what a large file is too big to hold in memory."""

import pickle
import weakref
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from django.conf import settings

_BYTES_IN_MEMORY = 2**24


def work_folder() -> Path:
    folder: Path = settings.DATA_DIR / "imports"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def scratch_file() -> IO[bytes]:
    """It has no name, and goes when it is closed. Not in the system's folder, which may itself be memory."""
    return SpooledTemporaryFile(_BYTES_IN_MEMORY, dir=str(work_folder()))


class Shelf:
    """Objects that are put away, and fetched by the place that they were given."""

    def __init__(self) -> None:
        self._file, self._end = scratch_file(), 0
        weakref.finalize(self, self._file.close)

    def put(self, value: object) -> int:
        place = self._file.seek(self._end)
        pickle.dump(value, self._file, pickle.HIGHEST_PROTOCOL)
        self._end = self._file.tell()
        return place

    def get(self, place: int) -> Any:
        self._file.seek(place)
        return pickle.load(self._file)
