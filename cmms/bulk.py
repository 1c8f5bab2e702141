"""Move DataFrames in and out of tables, for rows too many to make a model instance of each."""

import struct
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from django.db import connection, models, transaction
from django.db.models.functions import Cast

# From here on, PostgreSQL takes rows quicker by COPY to a scratch table than in statements.
_MANY_ROWS = 200
_ROWS_AT_A_TIME = 50_000
_PARAMETERS_IN_A_STATEMENT = 999  # the least that any SQLite allows
# How PostgreSQL's binary COPY holds each type of column. It counts days and microseconds from the year 2000.
# untranslated: SQL
_BINARY = {
    "double precision": ">f8",
    "bigint": ">i8",
    "integer": ">i4",
    "smallint": ">i2",
    "boolean": "?",
    "timestamp with time zone": ">i8",
    "date": ">i4",
}
_COPY_START, _COPY_END = b"PGCOPY\n\xff\r\n\0" + bytes(8), struct.pack(">h", -1)
_YEAR_2000 = np.datetime64("2000-01-01")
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
        name: _YEAR_2000 + rows[name].astype("i8").astype(kind.replace("M8", "m8"))
        if kind.startswith("M8")
        else rows[name].astype(kind)
        for name, kind in types.items()
    }


def insert_frame(model: type[models.Model], frame: pd.DataFrame) -> None:
    """Insert rows that are known to be new. The frame's columns are the table's."""
    table, known = connection.ops.quote_name(model._meta.db_table), _known_columns(frame)
    if _suits_copy(model, known):
        _copy(model, table, known)
    else:
        _insert(table, known)


def upsert_frame(model: type[models.Model], frame: pd.DataFrame, key: Sequence[str]) -> None:
    """Insert rows with distinct keys, replacing any that are stored with the same `key`."""
    quote = connection.ops.quote_name
    table, known = quote(model._meta.db_table), _known_columns(frame)
    updates = ", ".join(f"{quote(name)} = excluded.{quote(name)}" for name in frame.columns if name not in key)
    on_conflict = f"ON CONFLICT ({', '.join(map(quote, key))}) DO UPDATE SET {updates}"
    if not _suits_copy(model, known):
        _insert(table, known, on_conflict)
        return
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TEMPORARY TABLE incoming AS SELECT {_names(known)} FROM {table} LIMIT 0")
        _copy(model, "incoming", known)
        cursor.execute(f"INSERT INTO {table} ({_names(known)}) SELECT * FROM incoming {on_conflict}")
        cursor.execute("DROP TABLE incoming")


def _known_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """A column that is wholly unknown is left to its default, which saves sending a null for each row."""
    unknown = [name for name, column in frame.items() if column.dtype.kind in "fO" and pd.isna(column.to_numpy()).all()]
    return frame.drop(columns=unknown) if unknown else frame


def _names(frame: pd.DataFrame) -> str:
    return ", ".join(map(connection.ops.quote_name, frame.columns))


def _insert(table: str, frame: pd.DataFrame, on_conflict: str = "") -> None:
    """Many rows to a statement, as most of a statement's cost does not depend on its rows."""
    constants = {name: literal for name in frame.columns[1:] if (literal := _literal(frame[name]))}
    varying = [name for name in frame.columns if name not in constants]
    width, row = len(varying), f"({', '.join(constants.get(name, '%s') for name in frame.columns)})"
    # A failure rolls back the transaction, so SQLite need not be ready to take back each statement by itself.
    verb = "INSERT OR FAIL" if connection.vendor == "sqlite" else "INSERT"

    def statement(rows: int) -> str:
        return f"{verb} INTO {table} ({_names(frame)}) VALUES {', '.join([row] * rows)} {on_conflict}"

    with transaction.atomic(savepoint=False), connection.cursor() as cursor:
        for start in range(0, len(frame), _ROWS_AT_A_TIME):
            batch, together = frame.iloc[start : start + _ROWS_AT_A_TIME], _PARAMETERS_IN_A_STATEMENT // width
            cells: list[Any] = [None] * (len(batch) * width)
            for at, name in enumerate(varying):
                cells[at::width] = _parameters(batch[name])
            step, left_over = together * width, len(batch) % together
            whole = len(cells) - left_over * width
            if whole:
                cursor.executemany(statement(together), [cells[at : at + step] for at in range(0, whole, step)])
            if left_over:
                cursor.execute(statement(left_over), cells[whole:])


def _literal(column: pd.Series) -> str:
    """The SQL for a whole number or truth that is the same in every row, and so need not be sent with each."""
    values = column.to_numpy() if column.dtype.kind in "ib" and len(column) >= _MANY_ROWS else None
    return str(values[0]).upper() if values is not None and (values == values[0]).all() else ""


def _parameters(column: pd.Series) -> list[Any]:
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        stamps = _as_text(column.dt.tz_convert(None).to_numpy("datetime64[us]"))
        return stamps if connection.vendor == "sqlite" else [f"{stamp}+00" for stamp in stamps]
    values, unknown = column.to_numpy(), column.isna().to_numpy()
    if values.dtype == bool and connection.vendor == "sqlite":
        values = values.astype(int)  # the driver looks for an adapter for each bool
    return (np.where(unknown, np.array(None), values) if unknown.any() else values).tolist()


def _as_text(moments: np.ndarray) -> list[str]:
    """As Django writes them, since SQLite compares the text: with no fraction where it is zero."""
    days = moments.astype("datetime64[D]")
    (day_codes, distinct_days), (clock_codes, clocks) = (
        pd.factorize(each.view("int64")) for each in (days, (moments - days))
    )
    day_texts = np.datetime_as_string(distinct_days.view("datetime64[D]")).astype(object)
    stamps = np.datetime_as_string(clocks.view("datetime64[us]")).tolist()
    clock_texts = np.array([" " + stamp[11:].removesuffix(".000000") for stamp in stamps], object)
    texts: list[str] = (day_texts[day_codes] + clock_texts[clock_codes]).tolist()
    return texts


def _column_types(model: type[models.Model]) -> dict[str | None, str]:
    return {each.column: each.db_type(connection) or "" for each in model._meta.concrete_fields}


def _suits_copy(model: type[models.Model], frame: pd.DataFrame) -> bool:
    if connection.vendor != "postgresql" or len(frame) < _MANY_ROWS:
        return False
    types = _column_types(model)
    return all(types[name] in _BINARY for name in frame.columns)


def _copy(model: type[models.Model], table: str, frame: pd.DataFrame) -> None:
    command, types = f"COPY {table} ({_names(frame)}) FROM STDIN (FORMAT BINARY)", _column_types(model)
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(command) as copy:
        copy.write(_COPY_START)
        for start in range(0, len(frame), _ROWS_AT_A_TIME):
            copy.write(_binary_rows(frame.iloc[start : start + _ROWS_AT_A_TIME], types))
        copy.write(_COPY_END)


def _binary_rows(frame: pd.DataFrame, types: dict[str | None, str]) -> bytes:
    """A row is its count of cells, and then each cell's length and bytes. A null has length -1, and no bytes."""
    cells = [(name, [("length", ">i4"), ("value", _BINARY[types[name]])]) for name in frame.columns]
    rows = np.zeros(len(frame), [("count of cells", ">i2"), *cells])
    rows["count of cells"] = len(cells)
    is_sent, end = np.ones((len(rows), rows.itemsize), bool), 2
    for name in frame.columns:
        column, cell, size = frame[name], rows[name], rows[name]["value"].itemsize
        end += 4 + size
        if (is_known := column.notna().to_numpy()).all():
            cell["length"], cell["value"] = size, _binary_values(column, types[name])
        else:
            cell["length"] = np.where(is_known, size, -1)
            cell["value"][is_known] = _binary_values(column[is_known], types[name])
            is_sent[~is_known, end - size : end] = False
    return rows.tobytes() if is_sent.all() else rows.view("uint8")[is_sent.ravel()].tobytes()


def _binary_values(column: pd.Series, column_type: str) -> np.ndarray:
    if column_type == "timestamp with time zone":  # untranslated: SQL
        return (column.dt.tz_convert(None).to_numpy("datetime64[us]") - _YEAR_2000).view("int64")
    if column_type == "date":
        return (column.to_numpy().astype("datetime64[D]") - _YEAR_2000).view("int64")
    values = column.to_numpy().astype(_BINARY[column_type])
    if values.dtype.kind == "i" and (values != column.to_numpy()).any():
        # untranslated: a fault of the caller's, which only a log shows
        raise ValueError(f"{column.name} has a value that does not fit a column of type {column_type}")
    return values
