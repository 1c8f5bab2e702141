"""The floor of an import: `pandas.read_csv`, and a bare bulk insert into a table with the same key. No Django."""

import os
import sqlite3
import sys
from contextlib import closing

import pandas as pd


def main(path, table):
    frame = pd.read_csv(path)
    columns = pd.factorize(frame["tag"])[0].tolist(), *(frame[name].tolist() for name in frame.columns[1:])
    values = ", ".join(f"value_{number} double precision" for number in range(6))
    create = f"CREATE TABLE {table} (exchanger bigint, time timestamp, {values}, UNIQUE (exchanger, time))"
    if url := os.environ.get("DATABASE_URL"):
        import psycopg

        with psycopg.connect(url) as database, database.execute(create).copy(f"COPY {table} FROM STDIN") as copy:
            for row in zip(*columns, strict=True):
                copy.write_row(row)
    else:
        with closing(sqlite3.connect(f"{os.environ['HXCMMS_DATA_DIR']}/hxcmms.sqlite3")) as database, database:
            database.execute(create)
            database.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * 8)})", zip(*columns, strict=True))


if __name__ == "__main__":
    main(*sys.argv[1:])
