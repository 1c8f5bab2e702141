"""PostgreSQL's binary COPY, made with array operations."""

import struct
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

import numpy as np
import pandas as pd
from django.db import connection, models

_ROWS_AT_A_TIME = 50_000
# How each type of column is held. Days and microseconds count from the year 2000.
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
YEAR_2000 = np.datetime64("2000-01-01")


def can_copy(model: type[models.Model], frame: pd.DataFrame) -> bool:
    types = _column_types(model)
    return all(types[name] in _BINARY for name in frame.columns)


@contextmanager
def copying(model: type[models.Model], into: str, frame: pd.DataFrame) -> Iterator[None]:
    """The server takes in the rows while the block runs. `into` is a table with the model's types, and its columns.

    psycopg locks the connection for the length of a COPY, so a query in the block waits, and then sees the rows.
    """
    command, types, has_begun = f"COPY {into} FROM STDIN (FORMAT BINARY)", _column_types(model), Event()

    def send() -> None:
        with cursor.cursor.copy(command) as copy:
            copy.write(_COPY_START)
            for start in range(0, len(frame), _ROWS_AT_A_TIME):
                rows = _binary_rows(frame.iloc[start : start + _ROWS_AT_A_TIME], types)
                has_begun.set()  # only now, or the block would compete with making the server's first rows
                copy.write(rows)
            copy.write(_COPY_END)

    with connection.cursor() as cursor, connection.wrap_database_errors, ThreadPoolExecutor(1) as sender:
        sent = sender.submit(send)
        sent.add_done_callback(lambda _: has_begun.set())
        has_begun.wait()
        try:
            yield
        finally:
            sent.result()  # its error is the cause of any that the block has met


def _column_types(model: type[models.Model]) -> dict[str | None, str]:
    return {each.column: each.db_type(connection) or "" for each in model._meta.concrete_fields}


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
        return (column.dt.tz_convert(None).to_numpy("datetime64[us]") - YEAR_2000).view("int64")
    if column_type == "date":
        return (column.to_numpy().astype("datetime64[D]") - YEAR_2000).view("int64")
    values = column.to_numpy().astype(_BINARY[column_type])
    if values.dtype.kind == "i" and (values != column.to_numpy()).any():
        # untranslated: a fault of the caller's, which only a log shows
        raise ValueError(f"{column.name} has a value that does not fit a column of type {column_type}")
    return values
