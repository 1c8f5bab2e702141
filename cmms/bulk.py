"""Move DataFrames in and out of tables, for rows too many to make a model instance of each."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from django.db import connection, models


def read_frame(queryset: models.QuerySet[Any], fields: Sequence[str]) -> pd.DataFrame:
    with connection.cursor() as cursor:
        cursor.execute(*queryset.values_list(*fields).query.sql_with_params())
        frame = pd.DataFrame(cursor.fetchall(), columns=list(fields))
    for name in fields:
        field = queryset.model._meta.get_field(name)
        if isinstance(field, models.DateTimeField):
            frame[name] = pd.to_datetime(frame[name], utc=True).dt.as_unit("us")
        elif isinstance(field, models.FloatField):
            frame[name] = frame[name].astype(float)
        elif isinstance(field, models.BooleanField):
            frame[name] = frame[name].astype(bool)
        elif isinstance(field, models.IntegerField):
            frame[name] = frame[name].astype("int64")
    return frame


def upsert_frame(model: type[models.Model], frame: pd.DataFrame, key: Sequence[str]) -> None:
    """Insert the rows, replacing any with the same `key`. The frame's columns are the table's."""
    quote = connection.ops.quote_name
    columns = [quote(name) for name in frame.columns]
    updates = [f"{column} = excluded.{column}" for column in columns if column not in map(quote, key)]
    statement = (
        f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(columns)}) VALUES ({', '.join(['%s'] * len(columns))}) "
        f"ON CONFLICT ({', '.join(map(quote, key))}) DO UPDATE SET {', '.join(updates)}"
    )
    with connection.cursor() as cursor:
        cursor.executemany(statement, list(zip(*(_parameters(frame[name]) for name in frame.columns), strict=True)))


def _parameters(column: pd.Series) -> list[Any]:
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        adapt = connection.ops.adapt_datetimefield_value
        return [adapt(moment) for moment in column.dt.to_pydatetime()]
    values = column.to_numpy()
    return np.where(pd.isna(values), np.array(None), values).tolist()
