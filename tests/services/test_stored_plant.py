import pytest

from tests.processes import Installation
from tests.services import stored_plant
from tests.services.plant import contents_of


def test_there_is_a_stored_plant():
    assert stored_plant.stored()


@pytest.mark.slow
@pytest.mark.xdist_group("small")
@pytest.mark.parametrize("backup", stored_plant.stored(), ids=lambda path: path.stem)
def test_this_version_opens_it_whole(backup, tmp_path):
    """Before the first release, a migration that has been reshaped calls for `make stored-plant`."""
    plant = Installation(tmp_path)
    plant.run("restore", backup)
    plant.run("backup", "again.zip")
    assert stored_plant.losses(contents_of(backup), contents_of(tmp_path / "again.zip")) == []
    tables = contents_of(tmp_path / "again.zip")
    booked = sum(row["hours"] for row in tables["orders_labour"])
    assert sum(row["hours_worked"] for row in tables["orders_workorder"]) == booked > 0
    sites = {row["id"]: row["site_id"] for row in tables["register_exchanger"]}
    assert {row["site_id"] == sites[row["exchanger_id"]] for row in tables["fouling_monthlyvalue"]} == {True}
    plant.run("verify", "--repair")
    # Its last reading was made at 1.3 times the limit of 0.5 m²K/kW.
    (row,) = plant.json("status", "N-SECRET", "--as-of", "2026-06-30", "--json")
    assert (row["fouling"]["state"], row["fouling"]["rf"]) == ("due", pytest.approx(0.00065, rel=0.1))
