"""Write the database and its stored files, as they were at one moment, to one file."""

from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from django.apps import apps
from django.core.files.storage import default_storage
from django.db import models
from django.utils import timezone

from cmms import data_folder
from cmms.operations import archive, schema
from cmms.operations.engines import engine, query, quoted
from cmms.operations.storage import failing_as_a_disk


def write_backup(path: Path) -> archive.Manifest:
    """The file appears whole or not at all. It holds no session and no secret key, which would let a reader in."""
    with data_folder.replacing(path) as file, closing((writer := archive.Writer(file)).zip):
        with engine().snapshot():
            manifest = archive.Manifest(
                version("hxcmms"), timezone.now().isoformat(timespec="seconds"), sorted(schema.applied())
            )
            for table in schema.tables():
                columns = list(engine().columns(table))
                with closing(engine().batches(table)) as batches:
                    rows = writer.add_table(table, () if table == schema.SESSIONS_TABLE else batches)
                manifest.tables[table] = archive.Table(columns, rows, engine().last_id(table))
            files = _stored_files(manifest.tables)
        # A stored file is never changed or removed, so those that the snapshot names can be read after it.
        for name, expected in files.items():
            _add_file(writer, manifest, name, expected)
        writer.add_manifest(manifest)
    return manifest


@failing_as_a_disk()
def _add_file(writer: archive.Writer, manifest: archive.Manifest, name: str, expected: str | None) -> None:
    if not default_storage.exists(name):
        manifest.faults[name] = "missing"
        return
    with default_storage.open(name) as stored:
        manifest.files[name] = writer.add_file(name, stored)
    if expected not in (None, manifest.files[name]):
        manifest.faults[name] = "damaged"


def _stored_files(tables: dict[str, archive.Table]) -> dict[str, str | None]:
    """The name in every file field, with the checksum where its row has one."""
    found: dict[str, str | None] = {}
    for model in apps.get_models():
        table = model._meta.db_table
        columns = tables[table].columns if table in tables else []
        for field in model._meta.concrete_fields:
            if isinstance(field, models.FileField) and field.column in columns:
                name, checksum = quoted(str(field.column)), "sha256" if "sha256" in columns else "NULL"
                found.update(query(f"SELECT DISTINCT {name}, {checksum} FROM {quoted(table)} WHERE {name} <> ''"))
    return found
