"""Put back what an import changed, unless that would lose anything done since."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import IntegrityError, connection, models, transaction
from django.db.models import Model
from django.utils import timezone

from cmms import history, registry
from cmms.accounts.models import User
from cmms.bulk import read_frame, upsert_frame
from cmms.display import display_value
from cmms.language import in_english, listed, retell, say, say_count
from cmms.phrases import phrase
from cmms.tables import batches, journal
from cmms.tables.models import Upload
from cmms.tables.permissions import UNDO_FOR_OTHERS

M = TypeVar("M", bound=Model)
Created = dict[type[Model], set[Any]]
Rows = dict[type[Model], list[dict[str, Any]]]  # as the journal holds them
_PLACES = ("register.ProcessUnit", "accounts.Site")
_SHOWN_OBSTACLES = 5


@dataclass(frozen=True)
class Undoing:
    upload: Upload
    by: User
    models: set[type[Model]]  # all that the import wrote to
    subjects: list[Model]  # the records whose history shows it, and that are still there

    def of_type(self, model: type[M]) -> list[M]:
        return [each for each in self.subjects if isinstance(each, model)]


# Both are called once the rows are back as they were. A check says what that has broken, and all is then rolled back.
checks: list[Callable[[Undoing], Iterator[str]]] = []
listeners: list[Callable[[Undoing], None]] = []


def may_undo(upload: Upload, user: User) -> bool:
    kind = registry.table_kinds.get(upload.kind)
    is_allowed = bool(kind and kind.permission and kind.permission.allows(user))
    return is_allowed and (upload.imported_by_id == user.pk or UNDO_FOR_OTHERS.allows(user))


@transaction.atomic
def undo_import(upload: Upload, *, by: User, anyway: bool = False) -> Upload:
    """`anyway` passes over later imports that may have repeated its rows, and over no other obstacle."""
    upload = Upload.objects.select_for_update(no_key=True).get(pk=upload.pk)
    permission = registry.table_kinds[upload.kind].permission
    assert permission is not None
    for site in (None, *upload.sites.all()):
        permission.require(by, site)
    if upload.imported_by_id != by.pk:
        UNDO_FOR_OTHERS.require(by)
    if upload.state != Upload.State.IMPORTED:
        if upload.undone_at:
            raise ValidationError(say("{file} has already been undone.", file=upload))
        raise ValidationError(say("{file} has not been imported.", file=upload))
    if not upload.journal:
        raise ValidationError(say("The import of {file} changed nothing, so there is nothing to undo.", file=upload))

    contents = journal.unpacked(bytes(upload.journal))
    if unseen := contents["unseen"]:
        raise ValidationError(
            say(
                "Nothing was undone: the import changed {records}, which cannot be put back.",
                records=listed(map(retell, unseen)),
            )
        )
    _subjects(contents)  # locks them
    rows = defaultdict(list)
    for row in contents["rows"]:
        rows[apps.get_model(row["model"])].append(row)
    _leave_places_in_use(rows)
    created = _created(rows)
    obstacles = [*_changed_since(rows), *_built_on(created, rows)]
    _refuse(obstacles + [each for batch in contents["batches"] for each in _undo_batch(batch)])
    try:
        with transaction.atomic():
            _restore(rows)
            _delete(created)
            _recreate(rows)
    except IntegrityError:
        _refuse([say("an earlier value cannot be put back, as it clashes with what has been entered since")])

    written = {*rows, *(apps.get_model(batch["model"]) for batch in contents["batches"])}
    undoing = Undoing(upload, by, written, _subjects(contents))
    _refuse([retell(obstacle) for check in checks for obstacle in check(undoing)])
    if not anyway:
        _refuse_if_repeated(upload, contents["subjects"])
    for subject in undoing.subjects:
        history.record(subject, by, phrase("Undid the import of {file!s}", file=upload), {})
    with in_english():
        for listener in listeners:
            listener(undoing)
    upload.state, upload.undone_at, upload.undone_by = Upload.State.UNDONE, timezone.now(), by
    upload.save()
    return upload


def _repeated_by(upload: Upload, subjects: dict[str, list[Any]]) -> Iterator[Upload]:
    """Later imports that found some of their rows already there, for records that this one changed."""
    changed = {(label, pk) for label, ids in subjects.items() for pk in ids}
    later = Upload.objects.filter(kind=upload.kind, state=Upload.State.IMPORTED, imported_at__gte=upload.imported_at)
    later = later.exclude(imported_at=upload.imported_at, pk__lte=upload.pk)
    for each in later.defer("journal", "problems").order_by("imported_at", "pk"):
        if not changed.isdisjoint(map(tuple, each.review.get("named", []))):
            yield each


def _refuse_if_repeated(upload: Upload, subjects: dict[str, list[Any]]) -> None:
    # Not by name, since it may be of a site that this user does not see.
    if later := next(_repeated_by(upload, subjects), None):
        raise ValidationError(
            say(
                "Nothing was undone. Import {number:d}, of {day}, had rows that were already there, and they may be "
                "this file's. If so they would go too, and that file would have to be imported again. To go on, "
                "choose “Undo anyway”, or give --anyway.",
                number=later.pk,
                day=timezone.localdate(later.imported_at),
            )
        )


def _created(rows: Rows) -> Created:
    found = {model: {row["pk"] for row in own if row["before"] is None} for model, own in rows.items()}
    return {model: ids for model, ids in found.items() if ids}


def _leave_places_in_use(rows: Rows) -> None:
    """A site or a process unit that the import made is not its data. If it has been taken up since, it simply stays."""
    for model in (each for each in map(apps.get_model, _PLACES) if each in rows):
        for row in [each for each in rows[model] if each["before"] is None]:
            if any(_changed_since({model: [row]})) or any(_built_on({model: {row["pk"]}}, rows)):
                rows[model].remove(row)


def _subjects(contents: dict[str, Any]) -> list[Model]:
    chunks = (
        chunk for label, ids in contents["subjects"].items() for chunk in journal.in_chunks(apps.get_model(label), ids)
    )
    return [subject for chunk in chunks for subject in chunk.select_for_update(no_key=True).order_by("pk")]


def _refuse(obstacles: list[str]) -> None:
    if obstacles := list(dict.fromkeys(obstacles)):
        shown, others = obstacles[:_SHOWN_OBSTACLES], len(obstacles) - _SHOWN_OBSTACLES
        more = [say("and {count:,} more", count=others)] if others > 0 else []
        raise ValidationError(
            say(
                "Nothing was undone, as later work would be lost: {reasons}. "
                "Undo later imports first, or correct the records one by one.",
                reasons="; ".join([*shown, *more]),
            )
        )


def _name(model: type[Model], pk: Any) -> str:
    return say("the {kind} “{record}”", kind=retell(model._meta.verbose_name), record=model._base_manager.get(pk=pk))


def _written_columns(row: dict[str, Any]) -> list[str]:
    after = row["after"] or {}
    return [name for name, value in after.items() if row["before"] is None or row["before"].get(name) != value]


def _changed_since(rows: Rows) -> Iterator[str]:
    for model, own in rows.items():
        stored = journal.images(model, [row["pk"] for row in own])
        for row in (each for each in own if each["after"]):
            now, guarded = stored.get(row["pk"], {}), row["after"] if row["whole"] else _written_columns(row)
            if any(name in now and now[name] != row["after"][name] for name in guarded):
                record = _name(model, row["pk"])
                if now.get("status") == row["after"].get("status"):
                    yield say("{record} has been changed", record=record)
                else:
                    status = display_value(model._meta.get_field("status"), now["status"], units="")
                    yield say("{record} is now {status}", record=record, status=status.lower())


def _built_on(created: Created, rows: Rows) -> Iterator[str]:
    """Whatever refers to a row that the import made, other than by the import's own doing."""
    for model, ids in created.items():
        for relation in model._meta.get_fields(include_hidden=True):
            if not isinstance(relation, models.ManyToOneRel):
                continue
            other, column = relation.field.model, relation.field.attname
            if other._meta.label in journal.rebuilt:
                continue
            own = {row["pk"] for row in rows.get(other, []) if column in _written_columns(row)}
            users: dict[Any, int] = defaultdict(int)
            for chunk in journal.in_chunks(other, ids, column):
                for pk, target in chunk.values_list("pk", column).iterator():
                    users[target] += pk not in own
            for target, count in [each for each in users.items() if each[1]][: _SHOWN_OBSTACLES + 1]:
                yield say_count(
                    "{record} has {count:,} later {kind}",
                    "{record} has {count:,} later {kind}s",
                    count,
                    record=_name(model, target),
                    kind=retell(other._meta.verbose_name),
                )


def _undo_batch(batch: dict[str, Any]) -> Iterator[str]:
    model, key, owner = apps.get_model(batch["model"]), batch["key"], batch["owner"]
    expected, before = batches.unpacked(batch)
    times = expected.index
    chosen = model._base_manager.filter(**owner, **{f"{key}__range": (times.min(), times.max())})
    stored = read_frame(chosen, ["id", key, *batch["columns"]]).set_index(key)
    stored = stored[stored.index.isin(times)]
    is_changed = batches.digests(stored[batch["columns"]]) != expected[stored.index].to_numpy()
    if changed := stored["id"][is_changed].tolist():
        record = _name(model, int(changed[0]))
        if len(changed) == 1:
            yield say("{record} has been changed", record=record)
        else:
            yield say("{record} and {count:,} more have been changed", record=record, count=len(changed) - 1)
        return
    was_there = stored.index.isin(before.index)
    for chunk in journal.in_chunks(model, stored["id"][~was_there].tolist()):
        chunk.delete()
    if was_there.any():
        restored = before.loc[stored.index[was_there]].rename_axis(key).reset_index()
        upsert_frame(model, restored.assign(**owner), key=[*owner, key])


def _earlier_values(model: type[Model], row: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    fields = {each.attname: each for each in model._meta.concrete_fields}
    values = {name: row["before"][name] for name in names if name in fields}
    return {
        name: value if isinstance(fields[name], models.JSONField) else fields[name].to_python(value)
        for name, value in values.items()
    }


def _restore(rows: Rows) -> None:
    for model, own in rows.items():
        for row in (each for each in own if each["before"]):
            if values := _earlier_values(model, row, _written_columns(row)):
                model._base_manager.filter(pk=row["pk"]).update(**values)


def _recreate(rows: Rows) -> None:
    for model, own in rows.items():
        if deleted := [model(**_earlier_values(model, row, row["before"])) for row in own if row["after"] is None]:
            model._base_manager.bulk_create(deleted)
            connection.check_constraints([model._meta.db_table])


def _delete(created: Created) -> None:
    """Each model after those that refer to it."""

    def links(model: type[Model], target: type[Model]) -> list[Any]:
        return [each for each in model._meta.concrete_fields if each.related_model is target]

    # An exchanger and its datasheet refer to each other.
    for model, ids in created.items():
        mutual = [each.name for other in created if links(other, model) for each in links(model, other) if each.null]
        for chunk in journal.in_chunks(model, ids if mutual else []):
            chunk.update(**dict.fromkeys(mutual))

    def is_held(model: type[Model], by: type[Model]) -> bool:
        return any(not (each.null and links(model, by)) for each in links(by, model)) and by is not model

    left = list(created)
    while left:
        model = next((each for each in left if not any(is_held(each, other) for other in left)), left[0])
        for chunk in journal.in_chunks(model, created[model]):
            chunk.delete()
        left.remove(model)
