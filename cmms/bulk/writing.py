from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
import pandas as pd
from django.db import connection, models, transaction

from cmms.bulk.binary_copy import can_copy, copying

# From here on, PostgreSQL takes rows quicker by COPY to a scratch table than in statements.
_MANY_ROWS = 200
_ROWS_AT_A_TIME = 50_000
_PARAMETERS_IN_A_STATEMENT = 999  # the least that any SQLite allows


def stacked(frames: Mapping[int, pd.DataFrame], owner: str) -> pd.DataFrame:
    """The rows of several owners as one frame, whose column `owner` has their ids."""
    together = pd.concat(frames.values())
    return together.assign(**{owner: np.repeat(list(frames), list(map(len, frames.values())))})


def insert_frame(model: type[models.Model], frame: pd.DataFrame) -> None:
    """Insert rows that are known to be new. The frame's columns are the table's."""
    upsert_frame(model, frame, key=())


def upsert_frame(model: type[models.Model], frame: pd.DataFrame, key: Sequence[str]) -> None:
    """Insert rows with distinct keys, replacing any that are stored with the same `key`."""
    with writing_frame(model, frame, key):
        pass


@contextmanager
def writing_frame(model: type[models.Model], frame: pd.DataFrame, key: Sequence[str] = ()) -> Iterator[None]:
    """Insert, or with a `key` upsert, ahead of the block. PostgreSQL takes in new rows while the block works.

    SQLite cannot: its driver needs the interpreter for each value, so a thread would only take turns with the block.
    """
    quote = connection.ops.quote_name
    table, known = quote(model._meta.db_table), _known_columns(frame)
    updates = ", ".join(f"{quote(name)} = excluded.{quote(name)}" for name in frame.columns if name not in key)
    on_conflict = f"ON CONFLICT ({', '.join(map(quote, key))}) DO UPDATE SET {updates}" if key else ""
    with transaction.atomic(savepoint=False), ExitStack() as under_way:
        if not _suits_copy(model, known):
            _insert(table, known, on_conflict)
        elif key:
            _merge(model, table, known, on_conflict)
        else:
            under_way.enter_context(copying(model, f"{table} ({_names(known)})", known))
        yield


def _merge(model: type[models.Model], table: str, frame: pd.DataFrame, on_conflict: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TEMPORARY TABLE incoming AS SELECT {_names(frame)} FROM {table} LIMIT 0")
        with copying(model, "incoming", frame):
            cursor.execute(f"INSERT INTO {table} ({_names(frame)}) SELECT * FROM incoming {on_conflict}")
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

    with connection.cursor() as cursor:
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
    values = column.to_numpy()
    unknown = pd.isna(values)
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


def _suits_copy(model: type[models.Model], frame: pd.DataFrame) -> bool:
    return connection.vendor == "postgresql" and len(frame) >= _MANY_ROWS and can_copy(model, frame)
