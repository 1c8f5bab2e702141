import pytest

from cmms.tables.problems import TableError
from equipment.fouling.assessments import current_assessment
from tests.factories import add_readings, days_ago, dump, load, ramp


def test_a_file_of_cleanings_can_be_sent_again_and_added_to(exchanger):
    content = "tag,date,side,method\nE-1,2026-01-05,Tubes,mechanical\n"
    assert (load("cleanings", content).created, load("cleanings", content).unchanged) == (1, 1)
    assert load("cleanings", "tag,date,cost\nE-1,2026-01-05,$1200.50\n").updated == 1
    (row,) = dump("cleanings")
    assert (row["side"], row["method"], row["cost"]) == ("tube", "mechanical", 1200.5)


@pytest.mark.parametrize(
    ("row", "cause"),
    [("2027-01-05,1", "future"), ("2026-02-05,-1", "negative"), ("2026-01-05,2", "row 2 has the same cleaning")],
)
def test_a_bad_cleaning_stores_nothing(exchanger, row, cause):
    with pytest.raises(TableError, match=cause):
        load("cleanings", f"tag,date,cost\nE-1,2026-01-05,1\nE-1,{row}\n")
    assert dump("cleanings") == []


def test_a_cleaning_starts_a_run_until_it_is_voided(exchanger, pages):
    client, tab = pages(), f"/exchangers/{exchanger.pk}/cleanings/"
    add_readings(exchanger, ramp(0.8, 1.2, 30))
    client.post(f"{tab}add/", {"date": days_ago(1), "side": "both"})
    assert current_assessment(exchanger).state == "no_data"
    client.post(f"/exchangers/cleanings/{exchanger.cleanings.get().pk}/void/", {"reason": "Wrong tag"})
    assert current_assessment(exchanger).state == "due"
    assert "Wrong tag" in client.get(tab).text
