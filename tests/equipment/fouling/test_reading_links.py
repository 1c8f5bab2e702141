"""Each database keeps a reading tied to its exchanger, in its own way."""

from importlib import import_module

import pytest
from django.db import IntegrityError, connection, transaction

from equipment.fouling.models import Reading
from tests.factories import add_readings


@pytest.fixture(autouse=True)
def as_migrated(database):
    """The tests' tables are made from the models, which do not have PostgreSQL's triggers."""
    migration = import_module("equipment.fouling.migrations.0006_readings_checked_by_statement")
    migration.replace_foreign_key(None, connection.schema_editor())


@pytest.mark.parametrize(
    "statement",
    [
        "INSERT INTO fouling_reading (exchanger_id, time, bad_value) VALUES (987654, '2026-01-01', FALSE)",
        "UPDATE fouling_reading SET exchanger_id = 987654",
    ],
)
def test_a_reading_cannot_name_an_exchanger_that_is_not_there(exchanger, statement):
    add_readings(exchanger, [0.1])
    with pytest.raises(IntegrityError), transaction.atomic():  # noqa: PT012
        connection.cursor().execute(statement)
        connection.check_constraints()


def test_an_exchanger_with_readings_cannot_be_deleted_behind_djangos_back(exchanger):
    Reading.objects.create(exchanger=exchanger, time="2026-01-01T00:00Z")
    with pytest.raises(IntegrityError, match="reading"), transaction.atomic():  # noqa: PT012
        for table in ("fouling_assessment", "register_datasheet", "register_exchanger"):
            connection.cursor().execute(f"DELETE FROM {table}")
        connection.check_constraints()
