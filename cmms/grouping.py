"""One query for the rows of many owners, in place of one for each."""

from collections import defaultdict
from typing import Any

from django.db.models import QuerySet


def values_by(rows: QuerySet[Any], owner: str, *fields: str) -> defaultdict[Any, list[Any]]:
    """Each owner's rows in their order, as tuples, or as bare values where there is one field."""
    found = defaultdict(list)
    for key, *values in rows.values_list(owner, *fields):
        found[key].append(tuple(values) if len(fields) > 1 else values[0])
    return found
