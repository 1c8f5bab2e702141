import re

import pytest

from equipment.fouling.assessments import current_assessment
from equipment.register.services import update_exchanger
from tests.factories import add_exchanger, add_readings, days_ago, load, ramp, system


@pytest.fixture
def tab(exchanger):
    return f"/exchangers/{exchanger.pk}/fouling/"


def test_home_ranks_what_needs_attention(north, pages):
    stories = {"OK-1": [0.1] * 9, "SOON": ramp(0, 0.8, 60), "CHEAP": [1.1] * 9, "DEAR": [2.0] * 9, "GONE": [3.0] * 9}
    for tag, shares in stories.items():
        add_readings(exchanger := add_exchanger(north, tag), shares)
    update_exchanger(exchanger, {"status": "retired"}, by=system())
    add_exchanger(north, "BLIND")
    update_exchanger(add_exchanger(north, "SPARE"), {"status": "standby"}, by=system())
    page = pages("manager").get("/").text
    assert re.findall(r'title="North">([^<]+)', page) == ["DEAR", "CHEAP", "SOON", "BLIND"]
    assert f"{current_assessment(north.exchangers.get(tag='DEAR')).cost_per_day:,.0f} USD" in page


@pytest.mark.parametrize("column", ["tag", "state", "share_of_limit", "rf", "due_date", "cost_per_day", "site"])
def test_the_fleet_sorts_by_each_column(exchanger, pages, column):
    add_readings(exchanger, ramp(0, 0.8, 30))
    assert "E-1" in pages().get(f"/fouling/?sort=-{column}").text


def test_a_filter_that_cannot_be_read_shows_an_error_and_no_rows(exchanger, pages):
    page = pages().get("/fouling/?due_by=soon").text
    assert "valid date" in page
    assert "E-1" not in page


def test_the_tab_says_what_was_left_out_and_what_applied(exchanger, pages, cast, tab):
    add_readings(exchanger, [0.4] * 20)
    load("readings", "tag,time,hot_flow [kg/s]\nE-1,2026-06-20 06:00,0\nE-1,2026-06-21 06:00,12\n")
    cast.planner.units = "us"
    cast.planner.save()
    response = pages().get(tab)
    for text in (
        "2 of 20 readings left out",
        "Out of service",
        "Heat imbalance",
        "88.06 Btu/h·ft²·°F, from the datasheet",
    ):
        assert text in response.text
    chart = response.context["chart"]["rf"]
    assert (chart["values"][0], chart["limit"]) == pytest.approx((0.001136, 0.002839), rel=1e-3)
    assert chart["values"].count(None) == 2


def test_a_marked_clean_period_replaces_the_datasheet_until_it_is_cleared(exchanger, pages, tab):
    add_readings(exchanger, [0.4] * 20)
    client = pages()
    assert "no good readings" in client.post(f"{tab}clean-period/", {"start": days_ago(90), "end": days_ago(80)}).text
    assert "before the first" in client.post(f"{tab}clean-period/", {"start": days_ago(3), "end": days_ago(9)}).text
    client.post(f"{tab}clean-period/", {"start": days_ago(19), "end": days_ago(15)})
    assert current_assessment(exchanger).u_clean == pytest.approx(1 / 0.0022)
    client.post(f"{tab}clean-period/clear/")
    assert current_assessment(exchanger).u_clean == 500


@pytest.mark.parametrize(("decision", "run_start"), [("confirm", days_ago(19)), ("dismiss", None)])
def test_the_planner_decides_on_a_detected_cleaning(exchanger, pages, tab, decision, run_start):
    assert add_readings(exchanger, [0.9] * 20 + [0.1] * 20).detected_cleanings == [days_ago(19)]
    assert "nobody logged" in pages().get("/").text
    pages().post(f"{tab}{days_ago(19)}/{decision}/", {"reason": "Meter recalibrated"})
    found = current_assessment(exchanger)
    assert (found.detected_cleanings, found.last_cleaning) == ([], run_start)
    assert "waiting for a decision" in pages().post(f"{tab}{days_ago(19)}/confirm/", follow=True).text


def test_the_api_offers_the_same_decisions(exchanger, api):
    add_readings(exchanger, [0.9] * 20 + [0.1] * 20)
    client, url = api(), f"/api/v1/assessments/{exchanger.pk}/"
    assert client.post(f"{url}confirm-cleaning/", {"date": days_ago(19)}).data["detected_cleanings"] == []
    marked = client.put(f"{url}clean-period/", {"start": days_ago(9), "end": days_ago(5)})
    assert marked.data["rf"] == pytest.approx(0, abs=1e-12)
