import errno
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.files import File
from django.core.files.storage import FileSystemStorage

from cmms import data_folder


class StorageError(OSError):
    pass


@contextmanager
def failing_as_a_disk() -> Iterator[None]:
    """A remote storage raises its own library's errors, or the network's, which no caller can know."""
    try:
        yield
    except Exception as error:
        if isinstance(error, OSError) and not _is_the_networks(error):
            raise
        # untranslated: for the command line
        raise StorageError(f"the attachments' storage failed: {error}") from error


def _is_the_networks(error: OSError) -> bool:
    is_unreachable = error.errno in (errno.ENETDOWN, errno.ENETUNREACH, errno.EHOSTDOWN, errno.EHOSTUNREACH)
    return is_unreachable or isinstance(error, ConnectionError | TimeoutError | socket.gaierror)


class DurableStorage(FileSystemStorage):
    """A file is whole and on the disk before its row is committed, and a full disk leaves no part of one."""

    def _save(self, name: str, content: "File[Any]") -> str:
        path = Path(self.path(name))
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with data_folder.replacing(path) as file:
            file.writelines(content.chunks())
        return name
