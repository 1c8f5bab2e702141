"""Move DataFrames in and out of tables, for rows too many to make a model instance of each."""

from cmms.bulk.reading import read_columns, read_frame
from cmms.bulk.writing import insert_frame, stacked, upsert_frame, writing_frame

__all__ = ["insert_frame", "read_columns", "read_frame", "stacked", "upsert_frame", "writing_frame"]
