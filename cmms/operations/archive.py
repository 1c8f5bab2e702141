"""The backup file: a ZIP of a manifest, each table as lines of JSON, and the stored files."""

# untranslated: only the command line and the log show these words

import base64
import hashlib
import json
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path, PurePosixPath
from typing import IO, Any
from uuid import UUID
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.core.exceptions import ValidationError

from cmms.operations.engines import Rows

FORMAT = 1
_MANIFEST = "manifest.json"


@dataclass
class Table:
    columns: list[str]
    rows: int
    last_id: int


@dataclass
class Manifest:
    version: str
    taken_at: str
    migrations: list[tuple[str, str]]
    tables: dict[str, Table] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)  # the SHA-256 of each
    faults: dict[str, str] = field(default_factory=dict)  # files that were "missing" or "damaged" at the time
    format: int = FORMAT

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())


def checksum(stream: Any, copy: IO[bytes] | None = None) -> str:
    digest = hashlib.sha256()
    while chunk := stream.read(2**20):
        digest.update(chunk)
        if copy:
            copy.write(chunk)
    return digest.hexdigest()


class Writer:
    def __init__(self, file: IO[bytes]) -> None:
        self.zip = ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1)

    def add_table(self, name: str, batches: Iterable[Rows]) -> int:
        count = 0
        with self.zip.open(f"tables/{name}.jsonl", "w", force_zip64=True) as member:
            for rows in batches:
                member.write(json.dumps(rows, default=_encode, separators=(",", ":")).encode() + b"\n")
                count += len(rows)
        return count

    def add_file(self, name: str, stream: Any) -> str:
        with self.zip.open(f"files/{name}", "w", force_zip64=True) as member:
            return checksum(stream, member)

    def add_manifest(self, manifest: Manifest) -> None:
        self.zip.writestr(_MANIFEST, json.dumps(asdict(manifest), indent=1))


class Reader:
    def __init__(self, archive: ZipFile) -> None:
        self.zip, values = archive, json.loads(archive.read(_MANIFEST))
        if values["format"] != FORMAT:
            raise ValidationError(f"The backup was made by a later hxcmms ({values['version']}). Install that first.")
        values["tables"] = {name: Table(**table) for name, table in values["tables"].items()}
        values["migrations"] = [(app, name) for app, name in values["migrations"]]
        values.pop("secret_key", None)  # early backups held it, so whoever has read one knows it
        self.manifest = Manifest(**values)

    def batches(self, table: str) -> Iterator[Rows]:
        with self.zip.open(f"tables/{table}.jsonl") as member:
            for line in member:
                yield json.loads(line, object_hook=lambda value: base64.b64decode(value["base64"]))

    def file(self, name: str) -> IO[bytes]:
        return self.zip.open(f"files/{name}")

    def check(self) -> None:
        """Reading a member to its end checks its CRC."""
        for name in self.manifest.tables:
            with self.zip.open(f"tables/{name}.jsonl") as member:
                while member.read(2**20):
                    pass
        for name, expected in self.manifest.files.items():
            if PurePosixPath(name).is_absolute() or ".." in PurePosixPath(name).parts:
                raise ValueError(f"the file {name} lies outside the attachments")
            with self.file(name) as member:
                if checksum(member) != expected:
                    raise ValueError(f"the file {name} does not match its checksum")


def sound_files(path: Path) -> set[str]:
    """The stored files that were whole when that backup was taken."""
    try:
        with ZipFile(path) as earlier:
            values = json.loads(earlier.read(_MANIFEST))
        return set(values["files"]) - set(values["faults"])
    except (BadZipFile, zlib.error, KeyError, ValueError):
        return set()


def may_be_replaced(path: Path) -> bool:
    """Only an earlier backup, or an empty file: a slip of the hand must not write over the database itself."""
    try:
        with ZipFile(path) if path.is_file() else nullcontext() as earlier:
            return earlier is not None and "migrations" in json.loads(earlier.read(_MANIFEST))
    except (BadZipFile, zlib.error, KeyError, ValueError):
        return not path.stat().st_size


@contextmanager
def checked(path: Path) -> Iterator[Reader]:
    """The archive, once every byte of it has been read and found right."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise ValidationError(f"Cannot read {path}: {error.strerror}.") from error
    with file:
        try:
            reader = Reader(ZipFile(file))
            reader.check()
        except (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, LookupError, TypeError, ValueError) as error:
            raise ValidationError(f"{path} is damaged, or is not a backup of hxcmms: {error}.") from error
        yield reader


def _encode(value: Any) -> Any:
    match value:
        case datetime():
            return str(value.astimezone(UTC).replace(tzinfo=None))
        case date() | time() | Decimal():
            return str(value)
        case bytes() | memoryview():
            return {"base64": base64.b64encode(value).decode()}
        case UUID():
            return value.hex
        case timedelta():
            return value // timedelta(microseconds=1)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}")
