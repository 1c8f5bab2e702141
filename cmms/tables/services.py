from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from cmms import registry
from cmms.accounts.models import User
from cmms.attachments.services import store
from cmms.tables.grid import Grid, read_grids
from cmms.tables.headers import find_layout
from cmms.tables.kinds import Options, Outcome, TableKind
from cmms.tables.models import Upload
from cmms.tables.problems import listed
from cmms.tables.reader import read_table
from cmms.tables.table import Table


def importable_kinds(user: User | None = None) -> dict[str, TableKind]:
    return {
        name: kind
        for name, kind in registry.table_kinds.items()
        if kind.permission and (user is None or kind.permission.allows(user))
    }


def _require(kind: TableKind, by: User) -> None:
    if kind.permission is None:
        raise PermissionDenied(f"{kind.label} cannot be imported.")
    kind.permission.require(by)


def import_file(kind: TableKind, name: str, content: bytes, options: Options, *, by: User, dry_run: bool) -> Outcome:
    _require(kind, by)
    return import_grids(kind, name, read_grids(content, options), options, by=by, dry_run=dry_run)


def import_grids(
    kind: TableKind, source: str, grids: list[Grid], options: Options, *, by: User, dry_run: bool = False
) -> Outcome:
    _require(kind, by)
    table = read_table(find_layout(grids, kind, options), kind, options)
    table.source = source
    return import_table(kind, table, by=by, dry_run=dry_run)


@transaction.atomic
def import_table(kind: TableKind, table: Table, *, by: User, dry_run: bool) -> Outcome:
    """Store all rows or none. A dry run does all the same work, and then undoes it."""
    _require(kind, by)
    assert kind.load is not None
    outcome = kind.load(table, by)
    table.check()
    outcome.skipped = len({problem.row for problem in table.problems})
    skipped = [f"Skipped: {line}" for line in listed(sorted(table.problems, key=lambda problem: problem.row or 0))]
    outcome.notes = [*table.notes, *outcome.notes, *skipped]
    transaction.set_rollback(dry_run)
    return outcome


@transaction.atomic
def receive_upload(kind: TableKind, name: str, content: bytes, *, by: User) -> Upload:
    _require(kind, by)
    return Upload.objects.create(kind=kind.name, file=store(name, content, by=by), user=by)


def mark_imported(upload: Upload, outcome: Outcome) -> None:
    upload.imported_at, upload.result = timezone.now(), str(outcome)
    upload.save()
