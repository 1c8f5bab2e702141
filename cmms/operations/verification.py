"""What `verify` checks in every installation. An app adds its own checks in a module of this name."""

# untranslated: only the command line shows these words

import math
from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.core.files.storage import default_storage
from django.db import connection, models

from cmms import registry
from cmms.attachments.models import Attachment
from cmms.operations.archive import checksum
from cmms.operations.engines import engine, query, quoted
from cmms.operations.storage import failing_as_a_disk
from cmms.registry import Fault
from cmms.text import counted


def agree(stored: Any, fresh: Any) -> bool:
    """Equal, but for the last digits, in which machines and versions of libraries differ."""
    if isinstance(stored, dict) and isinstance(fresh, dict):
        return stored.keys() == fresh.keys() and all(agree(stored[key], fresh[key]) for key in stored)
    if isinstance(stored, list) and isinstance(fresh, list):
        return len(stored) == len(fresh) and all(map(agree, stored, fresh))
    if isinstance(stored, float | int) and isinstance(fresh, float | int):
        return math.isclose(stored, fresh, rel_tol=1e-5, abs_tol=1e-10)
    return bool(stored == fresh)


def check_database() -> Iterator[Fault]:
    yield from (Fault(line) for line in engine().damage())
    present = set(connection.introspection.table_names())
    for model in apps.get_models(include_auto_created=True):
        table, fields = model._meta.db_table, model._meta.local_concrete_fields
        if not model._meta.managed or model._meta.proxy:
            continue
        if table not in present:
            yield Fault(f"the table {table} is missing")
        elif lacking := {str(field.column) for field in fields if not field.generated} - set(engine().columns(table)):
            yield Fault(f"the table {table} lacks {', '.join(sorted(lacking))}")
        else:
            for key in (field for field in fields if isinstance(field, models.ForeignKey)):
                yield from _orphans(table, key, present)


def _orphans(table: str, key: Any, present: set[str]) -> Iterator[Fault]:
    column, parent = quoted(key.column), key.related_model._meta.db_table
    if parent not in present or not key.db_constraint:
        return
    ((count,),) = query(
        f"SELECT count(*) FROM {quoted(table)} child WHERE child.{column} IS NOT NULL AND NOT EXISTS "
        f"(SELECT 1 FROM {quoted(parent)} parent WHERE parent.{quoted(key.target_field.column)} = child.{column})"
    )
    if count:
        yield Fault(f"{table} has {counted(count, 'row')} whose {key.column} is not in {parent}")


def check_attachments() -> Iterator[Fault]:
    seen = set()
    for path, expected, name in Attachment.objects.order_by("pk").values_list("file", "sha256", "name").iterator():
        if (path, expected) in seen:
            continue
        seen.add((path, expected))
        if harm := _harm_to(path, expected):
            yield Fault(f"“{name}” ({path}) {harm}")


@failing_as_a_disk()
def _harm_to(path: str, expected: str) -> str:
    try:
        with default_storage.open(path) as stored:
            return "" if checksum(stored) == expected else "does not match its checksum"
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read: {error.strerror or error}"


registry.data_checks.update({"Database": check_database, "Attachments": check_attachments})
