"""PostgreSQL's binary COPY, made with array operations."""

import struct
from collections.abc import Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

import numpy as np
import pandas as pd
from django.db import connection, models

Cells = tuple[np.ndarray, np.ndarray]  # a column's values as they are sent, and which of them are known
_ROWS_AT_A_TIME = 50_000
_ROWS_IN_A_PIECE = 2_000  # few, so that the server can start while the rest are made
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
_TIME_UNITS = {"timestamp with time zone": "datetime64[us]", "date": "datetime64[D]"}  # untranslated: SQL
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
                for rows in _pieces(frame.iloc[start : start + _ROWS_AT_A_TIME], types):
                    copy.write(rows)
                has_begun.set()  # only now, or the block would compete with making the server's first rows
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


def _pieces(frame: pd.DataFrame, types: dict[str | None, str]) -> Iterator[bytes]:
    columns = [_cells(column, types[str(name)]) for name, column in frame.items()]
    for start in range(0, len(frame), _ROWS_IN_A_PIECE):
        span = slice(start, start + _ROWS_IN_A_PIECE)
        yield _binary_rows([(values[span], is_known[span]) for values, is_known in columns])


def _cells(column: pd.Series, column_type: str) -> Cells:
    values = column.to_numpy("datetime64[us]" if isinstance(column.dtype, pd.DatetimeTZDtype) else None)
    is_known = ~pd.isna(values)
    known = _binary_values(values if is_known.all() else values[is_known], column_type, column.name)
    if is_known.all():
        return known, is_known
    binary = np.zeros(len(values), known.dtype)
    binary[is_known] = known
    return binary, is_known


def _binary_values(values: np.ndarray, column_type: str, name: Hashable) -> np.ndarray:
    if unit := _TIME_UNITS.get(column_type):
        values = (values.astype(unit) - YEAR_2000).view("int64")
    binary = values.astype(_BINARY[column_type])
    if binary.dtype.kind == "i" and (binary != values).any():
        # untranslated: a fault of the caller's, which only a log shows
        raise ValueError(f"{name} has a value that does not fit a column of type {column_type}")
    return binary


def _binary_rows(columns: list[Cells]) -> bytes:
    """A row is its count of cells, and then each cell's length and bytes. A null has length -1, and no bytes."""
    layout = [("", [("length", ">i4"), ("value", values.dtype)]) for values, _ in columns]
    rows = np.empty(len(columns[0][0]), [("count", ">i2"), *layout])
    rows["count"] = len(columns)
    nulls, end = [], 2
    for name, (values, is_known) in zip((rows.dtype.names or ())[1:], columns, strict=True):
        cell, size = rows[name], values.itemsize
        cell["length"], cell["value"], end = size, values, end + 4 + size
        if not is_known.all():
            cell["length"][~is_known] = -1
            nulls.append((~is_known, slice(end - size, end)))
    if not nulls:
        return rows.tobytes()
    is_sent = np.ones((len(rows), rows.itemsize), bool)
    for place in nulls:
        is_sent[place] = False
    return rows.view("uint8")[is_sent.ravel()].tobytes()
