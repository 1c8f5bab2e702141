"""One query for the rows of many owners, in place of one for each."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

from django.db.models import QuerySet

T = TypeVar("T")


def values_by(rows: QuerySet[Any], owner: str, *fields: str) -> defaultdict[Any, list[Any]]:
    """Each owner's rows in their order, as tuples, or as bare values where there is one field."""
    found = defaultdict(list)
    for key, *values in rows.values_list(owner, *fields):
        found[key].append(tuple(values) if len(fields) > 1 else values[0])
    return found


def records_by(records: Iterable[T], owner: str) -> defaultdict[Any, list[T]]:
    """The same for whole records, by the attribute that holds their owner's id."""
    found = defaultdict(list)
    for record in records:
        found[getattr(record, owner)].append(record)
    return found


def batches(owners: Sequence[T], size: int) -> Iterator[Sequence[T]]:
    return (owners[start : start + size] for start in range(0, len(owners), size))
