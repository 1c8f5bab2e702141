"""Note what an import writes, so that it can be undone whatever its kind.

Every `save()` is seen, and every change of a many-to-many link. A kind that writes in bulk says so with
`note_created`, `note_changing` or `note_upserted`. If it does not, the import is marked as one that cannot be undone.
"""

import gzip
import json
import re
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from auditlog.models import LogEntry
from django.apps import apps
from django.db import connection
from django.db.models import Model, QuerySet
from django.db.models.signals import m2m_changed, post_save, pre_save

from cmms.tables import batches

Image = dict[str, Any]  # a row's columns, as JSON holds them
# Labels of the models, and of the fields, that are worked out from others. Undo neither guards nor restores them.
rebuilt: set[str] = {"tables.Upload_sites"}
# The apps and models whose rows outlive an import: what has been told or kept cannot be taken back.
outliving: set[str] = {"auditlog", "attachments", "contenttypes", "notices", "accounts.User", "tables.Upload"}
_WRITE = re.compile(r'(INSERT)(?: OR IGNORE| OR FAIL)? INTO "(\w+)"|(?:UPDATE|DELETE FROM) "(\w+)"')
_IDS_AT_A_TIME = 500
_GZIP = 16 + zlib.MAX_WBITS  # how zlib is asked for that format
_open: ContextVar["Journal | None"] = ContextVar("import_journal", default=None)


@dataclass
class Journal:
    before: dict[type[Model], dict[Any, Image | None]] = field(default_factory=lambda: defaultdict(dict))
    added_to: set[tuple[type[Model], Any]] = field(default_factory=set)
    batches: list[dict[str, Any]] = field(default_factory=list)
    history_ids: list[int] = field(default_factory=list)
    noted: set[type[Model]] = field(default_factory=set)  # the models whose writes in bulk are accounted for
    written_in_bulk: set[str] = field(default_factory=set)
    saving: set[str] = field(default_factory=set)
    named: set[tuple[str, Any]] = field(default_factory=set)  # each a model's label and an id

    def subjects(self) -> dict[str, list[Any]]:
        """The records whose history shows the import, by model."""
        found = defaultdict(set)
        for entries in in_chunks(LogEntry, self.history_ids):
            for app, model, pk in entries.values_list("content_type__app_label", "content_type__model", "object_id"):
                found[apps.get_model(app, model)._meta.label].add(pk)
        return {label: sorted(ids) for label, ids in found.items()}

    def packed(self) -> bytes:
        """Nothing, if nothing was written. What a refused line wrote and took back is as it was before."""
        rows = []
        for model, before in self.before.items():
            after = images(model, before)
            for pk in before:
                is_whole = (model, pk) in self.added_to
                if before[pk] != after.get(pk) or (is_whole and pk in after):
                    rows.append(
                        {
                            "model": model._meta.label,
                            "pk": pk,
                            "before": before[pk],
                            "after": after.get(pk),
                            "whole": is_whole,
                        }
                    )
        contents = {"rows": rows, "batches": self.batches, "unseen": self._unseen()}
        if not any(contents.values()):
            return b""
        # Batches have no repeats to find. Unpacked, though, they have PostgreSQL search them slowly for some.
        strategy = zlib.Z_HUFFMAN_ONLY if self.batches else zlib.Z_DEFAULT_STRATEGY
        packer = zlib.compressobj(1, wbits=_GZIP, strategy=strategy)
        return packer.compress(json.dumps(contents | {"subjects": self.subjects()}).encode()) + packer.flush()

    def watch(self, execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        """A wrapper of the database's statements, which notices those that no `save()` made."""
        result = execute(sql, *arguments)
        write, cursor = _WRITE.match(sql), arguments[-1]["cursor"]
        if write and (table := write[2] or write[3]) not in self.saving and (write[1] or cursor.rowcount):
            self.written_in_bulk.add(table)
        return result

    def _unseen(self) -> list[str]:
        partly_rebuilt = {label.rpartition(".")[0] for label in rebuilt}
        models = [
            each for each in apps.get_models(include_auto_created=True) if each._meta.db_table in self.written_in_bulk
        ]
        models = [each for each in models if _is_kept(each) and each._meta.label not in partly_rebuilt]
        return [str(each._meta.verbose_name_plural) for each in models if each not in self.noted]


def unpacked(packed: bytes) -> dict[str, Any]:
    contents: dict[str, Any] = json.loads(gzip.decompress(packed))
    return contents


@contextmanager
def recording() -> Iterator[Journal]:
    token = _open.set(journal := Journal())
    try:
        with connection.execute_wrapper(journal.watch):
            yield journal
    finally:
        _open.reset(token)


def note_named(record: Model) -> None:
    """The file has rows about this record, even if they turn out to change nothing."""
    if journal := _open.get():
        journal.named.add((record._meta.label, record.pk))


def note_created(instances: Iterable[Model]) -> None:
    """After a `bulk_create`."""
    if journal := _open.get():
        for instance in instances:
            journal.before[instance._meta.model][instance.pk] = None
            journal.noted.add(instance._meta.model)


def note_changing(rows: QuerySet[Any]) -> None:
    """Before an `update` or a `delete`."""
    if journal := _open.get():
        journal.noted.add(rows.model)
        journal.before[rows.model] = images(rows.model, rows.values_list("pk", flat=True)) | journal.before[rows.model]


def note_added_to(record: Model) -> None:
    """Before rows are added to a record. They can be taken out again only while it stays as it was left."""
    if journal := _open.get():
        _remember(journal, record)
        journal.added_to.add((type(record), record.pk))


def note_upserted(model: type[Model], owner: Mapping[str, Any], before: pd.DataFrame, after: pd.DataFrame) -> None:
    """For rows too many to keep a copy of, indexed by a time column. `before` has only those that were there."""
    if journal := _open.get():
        journal.noted.add(model)
        journal.batches.append({"model": model._meta.label, "owner": dict(owner), **batches.packed(before, after)})


def in_chunks(model: type[Model], ids: Iterable[Any], path: str = "pk") -> Iterator[QuerySet[Any]]:
    ordered = list(ids)
    for start in range(0, len(ordered), _IDS_AT_A_TIME):
        yield model._base_manager.filter(**{f"{path}__in": ordered[start : start + _IDS_AT_A_TIME]})


def images(model: type[Model], ids: Iterable[Any]) -> dict[Any, Image]:
    """The rows as they are stored now."""
    label = model._meta.label
    names = [each.attname for each in model._meta.concrete_fields if f"{label}.{each.name}" not in rebuilt]
    rows = [row for chunk in in_chunks(model, ids) for row in chunk.values("pk", *names)]
    return {row.pop("pk"): row for row in json.loads(json.dumps(rows, default=str))}


def _is_kept(model: type[Model]) -> bool:
    return model._meta.label not in outliving | rebuilt and model._meta.app_label not in outliving


def _remember(journal: Journal, instance: Model) -> None:
    model = instance._meta.model
    if instance.pk is not None and _is_kept(model) and instance.pk not in journal.before[model]:
        journal.before[model][instance.pk] = images(model, [instance.pk]).get(instance.pk)


def _before_save(instance: Model, **signal: Any) -> None:
    if journal := _open.get():
        _remember(journal, instance)
        journal.saving.add(instance._meta.db_table)


def _after_save(sender: type[Model], instance: Model, created: bool, **signal: Any) -> None:
    if journal := _open.get():
        journal.saving.discard(sender._meta.db_table)
        if created and sender is LogEntry:
            journal.history_ids.append(instance.pk)
        elif created and _is_kept(sender):
            journal.before[sender][instance.pk] = None


def _on_links(sender: type[Model], instance: Model, action: str, **signal: Any) -> None:
    if (journal := _open.get()) and _is_kept(sender):
        end = next(each.name for each in sender._meta.concrete_fields if each.related_model is instance._meta.model)
        links = sender._base_manager.filter(**{end: instance})
        if action.startswith("pre_"):
            note_changing(links)
        else:
            journal.before[sender] = dict.fromkeys(links.values_list("pk", flat=True)) | journal.before[sender]


# These only watch. What an import does is all in its kind's services.
pre_save.connect(_before_save)
post_save.connect(_after_save)
m2m_changed.connect(_on_links)
