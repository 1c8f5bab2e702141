"""What the fouling pages say of an exchanger that no longer runs, or that has a new bundle."""

import pytest

from equipment.fouling.assessments import current_assessment
from equipment.fouling.charts import chart_data
from equipment.register.bundles import replace_bundle
from equipment.register.services import update_exchanger
from scheduling.scheduler.passes import run_pass
from tests.factories import TODAY, add_readings, days_ago, ramp, system
from tests.inspections.support import status

FORECAST = ("80 % range", "Cost per day", "When cleaning pays", "likeliest", "Due soon")


@pytest.fixture
def order(exchanger):
    add_readings(exchanger, ramp(0.1, 0.7, 61), ending=days_ago(4))
    return run_pass().raised[0]


def test_a_retired_exchanger_has_no_forecast_until_it_is_back(order, exchanger, pages):
    client, tab = pages(), f"/exchangers/{exchanger.pk}/fouling/"
    update_exchanger(exchanger, {"status": "retired"}, by=system())
    exchanger.refresh_from_db()
    for path in (tab, exchanger.get_absolute_url(), order.get_absolute_url(), f"/field/units/{exchanger.pk}/"):
        page = client.get(path).text
        assert ("no longer forecast" in page, [words for words in FORECAST if words in page]) == (True, []), path
    assert chart_data(current_assessment(exchanger), "si")["rf"]["band"] == []
    update_exchanger(exchanger, {"status": "in-service"}, by=system())
    assert all(words in client.get(tab).text for words in FORECAST)


@pytest.mark.parametrize("path", ["/", "/work-orders/", "/work-orders/board/"])
def test_its_open_orders_are_marked(order, exchanger, pages, path):
    assert "Exchanger retired" not in pages().get(path).text
    update_exchanger(exchanger, {"status": "retired"}, by=system())
    assert "Exchanger retired" in pages().get(path).text


@pytest.mark.parametrize("readings", [[], [0.01], [0.01, 0.01]])
@pytest.mark.parametrize(
    ("language", "right", "wrong"),
    [("en", "the new bundle on", "the cleaning on"), ("es", "desde el haz nuevo", "desde la limpieza")],
)
def test_a_new_bundle_is_not_called_a_cleaning(order, exchanger, pages, readings, language, right, wrong):
    replace_bundle(exchanger, {"installed_on": days_ago(3)}, by=system())
    if readings:
        add_readings(exchanger, readings)
    assert "the new bundle on" in status(exchanger, "fouling")["reason"]
    assert right in pages().get("/", headers={"accept-language": language}).text
    for path in ("/fouling/", f"/exchangers/{exchanger.pk}/fouling/", order.get_absolute_url()):
        page = pages().get(path, headers={"accept-language": language}).text
        assert (right in page, wrong in page, "seems to have been cleaned" in page) == (True, False, False), path
    assert chart_data(current_assessment(exchanger), "si")["bundles"]["days"] == [str(days_ago(3))]
    assert f'value="{TODAY}"' in pages().get(f"{order.get_absolute_url()}complete/").text
