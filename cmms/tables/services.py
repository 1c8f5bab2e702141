from dataclasses import asdict
from typing import IO, Any

from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone

from cmms import registry
from cmms.accounts.models import User
from cmms.attachments.services import store, store_file
from cmms.language import in_english, say
from cmms.phrases import phrase
from cmms.tables import journal, progress
from cmms.tables.grid import Grid, read_grids
from cmms.tables.headers import find_layout
from cmms.tables.instruments import kept_links
from cmms.tables.kinds import Options, Outcome, TableKind
from cmms.tables.models import Upload
from cmms.tables.problems import listed, packed_csv
from cmms.tables.reader import read_table
from cmms.tables.table import Table


def importable_kinds(user: User | None = None) -> dict[str, TableKind]:
    return {
        name: kind
        for name, kind in registry.table_kinds.items()
        if kind.permission and (user is None or kind.permission.allows(user))
    }


def require(kind: TableKind, by: User) -> None:
    if kind.permission is None:
        raise PermissionDenied(say("{kind} cannot be imported.", kind=kind.label))
    kind.permission.require(by)


@in_english()
def import_file(
    kind: TableKind,
    name: str,
    content: bytes | IO[bytes],
    options: Options,
    *,
    by: User,
    dry_run: bool,
    origin: str = Upload.Origin.COMMAND,
) -> Outcome:
    """Import the file, and keep it with a record by which that can be undone."""
    table = _read(kind, name, read_grids(content, options, is_log=kind.is_log), options, by)
    if dry_run:
        return import_table(kind, table, by=by, dry_run=True)
    with transaction.atomic():
        with journal.recording() as written:
            outcome = import_table(kind, table, by=by, dry_run=False)
        upload = receive_upload(kind, name, content, by=by, origin=origin)
        record_import(upload, table, outcome, written, by=by)
    return outcome


def import_grids(
    kind: TableKind, source: str, grids: list[Grid], options: Options, *, by: User, dry_run: bool = False
) -> Outcome:
    """For rows that came in no file."""
    return import_table(kind, _read(kind, source, grids, options, by), by=by, dry_run=dry_run)


def _read(kind: TableKind, source: str, grids: list[Grid], options: Options, by: User) -> Table:
    require(kind, by)
    table = read_table(find_layout(grids, kind, options, kept_links(kind, by)), kind, options)
    table.source = source
    return table


@transaction.atomic
def import_table(kind: TableKind, table: Table, *, by: User, dry_run: bool) -> Outcome:
    """Store all rows or none. A dry run does all the same work, and then undoes it."""
    require(kind, by)
    assert kind.load is not None
    progress.report(progress.Stage.STORING)
    table.is_dry_run |= dry_run
    outcome = kind.load(table, by)
    table.check()
    outcome.skipped = len({problem.row for problem in table.problems})
    skipped = [phrase("Skipped: {problem}", problem=line) for line in listed(table.problems)]
    outcome.notes, outcome.problems = [*table.notes, *outcome.notes, *skipped], table.problems
    transaction.set_rollback(dry_run)
    progress.report(progress.Stage.FINISHING)
    return outcome


@transaction.atomic
def receive_upload(kind: TableKind, name: str, content: bytes | IO[bytes], *, by: User, **details: Any) -> Upload:
    require(kind, by)
    file = store(name, content, by=by) if isinstance(content, bytes) else store_file(name, content, by=by)
    return Upload.objects.create(kind=kind.name, file=file, user=by, **details)


def record_import(upload: Upload, table: Table, outcome: Outcome, written: journal.Journal, *, by: User) -> None:
    """In the import's own transaction, so that it cannot be done twice."""
    if Upload.objects.select_for_update(no_key=True).filter(pk=upload.pk, imported_at__isnull=False).exists():
        raise ValidationError(phrase("{file!s} has already been imported.", file=upload))
    outcome.id = upload.pk
    upload.state, upload.imported_at, upload.imported_by = Upload.State.IMPORTED, timezone.now(), by
    upload.options, upload.result, upload.review = asdict(table.options), str(outcome), {"outcome": outcome.as_json()}
    upload.review["named"] = sorted(written.named) if outcome.unchanged or outcome.updated else []
    upload.journal, upload.problems = written.packed(), packed_csv(table.problems)
    upload.save()
    for label, ids in written.subjects().items():
        model = apps.get_model(label)
        if path := getattr(model._default_manager.all(), "site_path", ""):
            for chunk in journal.in_chunks(model, ids):
                upload.sites.add(*filter(None, chunk.values_list(path, flat=True).order_by().distinct()))
