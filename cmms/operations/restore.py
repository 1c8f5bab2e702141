"""Put a backup in place of what is there. It is one transaction, so a failure at any point changes nothing."""

# untranslated: only the command line and the log show these words

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import ValidationError
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import DatabaseError, connection

from cmms import data_folder
from cmms.operations import archive, automatic, schema
from cmms.operations.engines import engine, query, quoted
from cmms.operations.storage import failing_as_a_disk

_USE_REPLACE = "Add --replace to put the backup in its place; what is there now is then kept in {}."


@dataclass
class Restored:
    manifest: archive.Manifest
    is_older: bool
    kept: Path | None = None


def restore(path: Path, *, replace: bool = False, dry_run: bool = False) -> Restored:
    with archive.checked(path) as reader:
        is_older, unknown = schema.compare(reader.manifest.migrations)
        if unknown:
            raise ValidationError(
                f"The backup was made by another hxcmms ({reader.manifest.version}), with a migration that this one "
                f"lacks ({unknown[0]}). Install that version or a later one."
            )
        result = Restored(reader.manifest, is_older)
        if dry_run:
            return result
        with data_folder.setup_lock(settings.DATA_DIR):
            if data_folder.is_served(settings.DATA_DIR) or engine().has_other_users():
                raise ValidationError("hxcmms is running on this data. Stop it, restore, and start it again.")
            try:
                with _past_any_damage(replace) as damaged, engine().changing_schema():
                    result.kept = _keep_what_is_there(replace) or damaged
                    _load(reader)
            except (DatabaseError, OSError) as error:
                raise ValidationError(f"The restore failed, and the data is as it was: {error}") from error
            finally:
                ContentType.objects.clear_cache()
    return result


def _keep_what_is_there(replace: bool) -> Path | None:
    engine().lock(schema.tables())
    if not schema.holds_data():
        return None
    if not replace:
        raise ValidationError(f"This installation already holds data. {_USE_REPLACE.format(settings.BACKUP_DIR)}")
    return automatic.back_up(automatic.BEFORE_RESTORE)[0]


def _load(reader: archive.Reader) -> None:
    schema.rebuild_as(reader.manifest.migrations)
    wanted = {name: set(table.columns) for name, table in reader.manifest.tables.items()}
    built = {name: set(engine().columns(name)) for name in schema.tables()}
    if odd := sorted(name for name in wanted | built if wanted.get(name) != built.get(name)):
        raise ValidationError(f"The backup's table {odd[0]} is not as its migrations make it. The data is as it was.")
    # PostgreSQL looks for a reading's exchanger at once. Every other link is checked at the end.
    for name, table in sorted(reader.manifest.tables.items(), key=lambda item: item[0] != "register_exchanger"):
        engine().load(name, table.columns, reader.batches(name), table.last_id)
        if query(f"SELECT count(*) FROM {quoted(name)}") != [(table.rows,)]:
            raise ValidationError(f"The backup's table {name} is not whole. The data is as it was.")
    connection.check_constraints()
    # Before the migrations, which may read them. Files are only added or mended, so the old data loses none.
    for name in reader.manifest.files:
        _put_file(reader, name)
    schema.upgrade()
    engine().empty([schema.SESSIONS_TABLE])  # early backups held them, for any reader to use


@failing_as_a_disk()
def _put_file(reader: archive.Reader, name: str) -> None:
    if default_storage.exists(name):
        with default_storage.open(name) as stored:
            if name in reader.manifest.faults or archive.checksum(stored) == reader.manifest.files[name]:
                return
        default_storage.delete(name)
    with reader.file(name) as member:
        if (saved := default_storage.save(name, File(member, name))) != name:
            raise OSError(f"the storage put {name} under another name, {saved}")


@contextmanager
def _past_any_damage(replace: bool) -> Iterator[Path | None]:
    """A broken SQLite file can be neither backed up nor written, so it is moved aside, and back on a failure."""
    if connection.vendor != "sqlite" or not _is_damaged():
        yield None
        return
    database = Path(connection.settings_dict["NAME"])
    aside = database.with_name(f"damaged-{automatic.stamp()}.sqlite3")
    if not replace:
        raise ValidationError(f"The database here is damaged. {_USE_REPLACE.format(database.parent)}")
    _move_database(database, aside)
    try:
        yield aside
    except BaseException:
        _move_database(aside, database)
        raise


def _is_damaged() -> bool:
    try:
        return bool(engine().damage())
    except DatabaseError as error:
        if getattr(error.__cause__, "sqlite_errorname", "").startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
            return True
        raise


def _move_database(source: Path, target: Path) -> None:
    connection.close()
    for suffix in ("-wal", "-shm", ""):
        Path(f"{target}{suffix}").unlink(missing_ok=True)
        if Path(f"{source}{suffix}").exists():
            Path(f"{source}{suffix}").rename(f"{target}{suffix}")
