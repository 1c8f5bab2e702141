"""Read one page of a long list of wide records."""

from typing import Any, TypeVar

from django.db.models import Model, QuerySet

M = TypeVar("M", bound=Model)


def page_of(ordered: QuerySet[M], rows: slice) -> list[M]:
    """Only the ids are sorted. Joining every record to its details first would take most of the time."""
    return with_ids(ordered, list(ordered.prefetch_related(None).values_list("pk", flat=True)[rows]))


def with_ids(records: QuerySet[M], ids: list[Any]) -> list[M]:
    """In the order of the ids, less any that has gone in the meantime."""
    by_id = {each.pk: each for each in records.filter(pk__in=ids).order_by()}
    return [by_id[pk] for pk in ids if pk in by_id]
