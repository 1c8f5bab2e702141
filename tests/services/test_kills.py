"""A worker, and then the whole service, is killed in the middle of its work."""

import pytest

from tests.processes import wait_for
from tests.services.plant import DUE_PLANS, PLANS, kill, readings_file

pytestmark = pytest.mark.slow
ROWS = 250_000  # more than SQLite keeps in memory, so that some are on the disk before the commit


def test_a_pass_that_is_killed_twice_raises_each_order_once(either):
    plant, raised = either, 0
    with plant.serving("serve", "--only", "scheduler", "beat") as server:
        plant.run("import", "plans", plant.write("plans.csv", DUE_PLANS))
        for part in ("scheduler", None):
            wait_for(lambda before=raised: plant.count("orders_workorder") > before + 2, "orders", every=0.01)
            kill(server, part)
            raised = plant.count("orders_workorder")
            assert raised < PLANS
    with plant.serving("serve", "--only", "scheduler", "beat"):
        plant.wait_for_pass()
    assert sorted(title for (title,) in plant.sql("SELECT title FROM orders_workorder")) == sorted(
        f"Round {number}" for number in range(PLANS)
    )
    assert plant.count("plans_occurrence WHERE order_id IS NOT NULL") == PLANS


def test_an_import_that_is_killed_stores_nothing_and_is_then_finished(either):
    plant = either
    with plant.serving() as server:
        for done, part in enumerate(("jobs", None)):
            plant.empty_the_log()
            before, upload = plant.bytes_written(), plant.upload(server, readings_file(ROWS, 2020 + done))
            plant.wait_for_writing(before)
            kill(server, part)
            assert plant.count("fouling_reading") == done * ROWS
            if part:
                plant.wait_for_import(upload)
    with plant.serving():
        plant.wait_for_import(upload)
    assert plant.count("fouling_reading") == 2 * ROWS
    plant.run("verify")
