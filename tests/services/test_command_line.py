import stat
from datetime import date

import pytest

from tests.processes import Installation, overdue_plant

pytestmark = pytest.mark.xdist_group("command line")


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    plant = Installation(tmp_path_factory.mktemp("plant"))
    for kind, content in zip(("exchangers", "readings"), overdue_plant(date(2026, 6, 30)), strict=True):
        plant.run("import", kind, plant.write(f"{kind}.csv", content))
    return plant


def test_the_first_command_makes_a_private_folder_with_its_own_key(plant):
    key = plant.folder / "data" / "secret-key"
    assert len(key.read_text()) >= 50
    assert (stat.S_IMODE(key.stat().st_mode), stat.S_IMODE(key.parent.stat().st_mode)) == (0o600, 0o700)


def test_status_gives_the_documented_json(plant):
    (row,) = plant.json("status", "e-1", "--as-of", "2026-06-30", "--json")
    fouling = row.pop("fouling")
    assert row == {"tag": "E-1", "site": "North", "thickness": None, "tubes": None, "defects": None}
    assert (fouling["state"], fouling["detected_cleanings"]) == ("due", [])
    assert fouling["due_date"] in ("2026-06-15", "2026-06-16")
    assert [fouling[key] for key in ("u", "u_clean", "rf", "rf_limit")] == pytest.approx(
        [384.6, 500, 6e-4, 5e-4], rel=1e-3
    )


def test_passes_that_run_at_once_raise_one_order_for_the_fouling_and_one_for_the_plan(plant):
    plant.run("import", "plans", plant.write("plans.csv", "name,tag,every,first_due\nRound,E-1,1 day,2026-06-01\n"))
    passes = [plant.start("schedule", "--as-of", "2026-06-30") for _ in range(3)]
    assert [process.wait(120) for process in passes] == [0, 0, 0]
    assert [order["title"] for order in plant.json("export", "work-orders", "--format", "json")] == [
        "Clean E-1",
        "Round",
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["import", "readings", "exchangers.csv"], "Row 1: there is no “time” column"),
        (["import", "readings", "absent.csv"], "Cannot read absent.csv"),
        (["status", "E-9"], "no exchanger “E-9”"),
        (["status", "--as-of", "30/06/2026"], "write it as 2026-06-30"),
    ],
)
def test_a_refusal_exits_non_zero_with_a_message_and_no_traceback(plant, arguments, message):
    result = plant.run(*arguments, check=False)
    assert (bool(result.returncode), result.stdout) == (True, "")
    assert message in result.stderr
    assert "Traceback" not in result.stderr
