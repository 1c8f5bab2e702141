from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from django.db import connection, models
from django.db.models.functions import Cast

from cmms.bulk.binary_copy import YEAR_2000

_TYPES = {"DateTimeField": "M8[us]", "DateField": "M8[D]", "FloatField": "f8", "BooleanField": "?"}
# untranslated: SQL
_SENT_AS = {
    "f8": ("float8send(COALESCE(%(expressions)s, 'NaN'))", ">f8"),
    "i8": ("int8send(%(expressions)s)", ">i8"),
    "?": ("boolsend(%(expressions)s)", "?"),
    "M8[us]": ("timestamptz_send(%(expressions)s)", ">i8"),
    "M8[D]": ("date_send(%(expressions)s)", ">i4"),
}
_AS_STORED: dict[str, "models.Field[Any, Any]"] = {
    "M8[us]": models.TextField(),
    "M8[D]": models.TextField(),
    "?": models.IntegerField(),
}


def read_frame(queryset: models.QuerySet[Any], fields: Sequence[str]) -> pd.DataFrame:
    """`read_columns` as a frame, whose times have their zone."""
    frame = pd.DataFrame(read_columns(queryset, fields), copy=False)
    times = [name for name in fields if frame[name].dtype == _TYPES["DateTimeField"]]
    return frame.assign(**{name: frame[name].dt.tz_localize("UTC") for name in times})


def read_columns(queryset: models.QuerySet[Any], fields: Sequence[str]) -> dict[str, np.ndarray]:
    """Straight into arrays, with no Python object kept for a row.

    Times are in UTC, without a zone. Any field that is not a time, date, float or truth is a whole number.
    Only floats may be null.
    """
    types = {name: _TYPES.get(queryset.model._meta.get_field(name).get_internal_type(), "i8") for name in fields}
    if connection.vendor == "postgresql":
        return _read_binary(queryset, types)
    # A cast keeps Django's converters, which take one value at a time, from what NumPy can read as it is.
    selected = [Cast(name, _AS_STORED[kind]) if kind in _AS_STORED else name for name, kind in types.items()]
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(*queryset.values_list(*selected).query.sql_with_params())
        rows = np.fromiter(cursor.cursor, list(types.items()))
    return {name: rows[name].copy() for name in types}


def _read_binary(queryset: models.QuerySet[Any], types: dict[str, str]) -> dict[str, np.ndarray]:
    """Each row comes as one string of bytes, which saves printing and parsing every cell."""
    cells = [
        models.Func(name, template=_SENT_AS[kind][0], output_field=models.BinaryField()) for name, kind in types.items()
    ]
    row = models.Func(*cells, template="%(expressions)s", arg_joiner=" || ", output_field=models.BinaryField())
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(*queryset.values_list(row).query.sql_with_params())
        content = b"".join([each for (each,) in cursor.fetchall()])
    rows = np.frombuffer(content, [(name, _SENT_AS[kind][1]) for name, kind in types.items()])
    return {
        name: YEAR_2000 + rows[name].astype("i8").astype(kind.replace("M8", "m8"))
        if kind.startswith("M8")
        else rows[name].astype(kind)
        for name, kind in types.items()
    }
