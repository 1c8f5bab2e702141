"""The tracker on data that was made elsewhere."""

import csv
import runpy
from datetime import date

import pytest

from equipment.fouling import status
from equipment.register.models import Exchanger
from tests.factories import dump, load
from tests.outside import reference_data

pytestmark = pytest.mark.usefixtures("database")


def test_the_simulated_plant_is_scored_within_its_targets():
    folder = reference_data("data/simulated-plant")
    for kind, name in {
        "exchangers": "exchangers.csv",
        "cleanings": "cleanings.csv",
        "readings": "readings.csv.gz",
    }.items():
        load(kind, (folder / name).read_bytes())
    rows = []
    for exchanger in Exchanger.objects.with_details():
        found = status.values(exchanger, date(2026, 6, 30))
        dates = {key: found[key] and str(found[key]) for key in ("due_date", "due_earliest", "due_latest")}
        detected = list(map(str, found["detected_cleanings"]))
        rows.append({"tag": exchanger.tag, "fouling": found | dates | {"detected_cleanings": detected}})
    holds, figures = runpy.run_path(str(reference_data("checks/score_fouling.py")))["report"](
        rows, folder / "truth.csv"
    )
    assert holds, figures


def test_a_clean_laboratory_rig_matches_its_author_and_shows_no_fouling():
    folder = reference_data("data/double-pipe-lab")
    for kind in ("exchangers", "readings"):
        load(kind, (folder / f"{kind}.csv").read_bytes())
    rows = dump("readings")
    authors = [
        1000 * float(row["UA"]) for row in csv.DictReader((folder / "author_results.csv").read_text().splitlines())
    ]
    assert [row["ua"] for row in rows] == pytest.approx(authors, rel=0.015)
    assert len(rows) == 24
    assert max(abs(row["rf"] * row["u"]) for row in rows) < 0.05


@pytest.mark.parametrize("name", ["spanish-excel.csv", "us-units-row.txt"])
def test_awkward_files_give_the_readings_of_the_clean_one(name):
    folder = reference_data("data/awkward")
    load("exchangers", (folder / "exchangers.csv").read_bytes())
    load("readings", (folder / name).read_bytes())
    awkward = dump("readings")
    load("readings", (folder / "clean.csv").read_bytes())
    for found, clean in zip(awkward, dump("readings"), strict=True):
        assert (found["time"], found["u"]) == (clean["time"], pytest.approx(clean["u"], rel=1e-4))
