"""Two people edit one record."""

import pytest

from scheduling.spares.services import save_spare
from tests.factories import add_exchanger, system
from tests.scheduling.support import add_order, add_spare


def as_the_browser_sends(response):
    form = response.context["form"]
    values = {field.name: field.value() for field in form}
    sent = {name: value for name, value in values.items() if value is not None and value is not False}
    return sent | {"as_drawn": form.as_drawn}


@pytest.fixture
def url(exchanger):
    return f"/exchangers/{exchanger.pk}/edit/"


def test_the_second_is_told_keeps_their_typing_and_does_not_undo_the_firsts(exchanger, url, pages):
    first, second = pages("planner"), pages("administrator")
    opened = as_the_browser_sends(second.get(url))
    assert first.post(url, opened | {"service": "Crude preheat", "criticality": "high"}).status_code == 302

    refused = second.post(url, opened | {"notes": "Typed at length", "criticality": "low"})
    exchanger.refresh_from_db()
    assert (exchanger.notes, exchanger.criticality) == ("", "high")
    assert all(words in refused.text for words in ("Someone else changed", "Typed at length", "They made this “High”"))

    assert second.post(url, as_the_browser_sends(refused)).status_code == 302
    exchanger.refresh_from_db()
    assert (exchanger.service, exchanger.notes, exchanger.criticality) == ("Crude preheat", "Typed at length", "low")


def test_it_holds_for_lists_ticks_dates_and_quantities(exchanger, north, pages, api):
    spare, order, other = add_spare(exchanger), add_order(exchanger), add_exchanger(north, "E-2")
    urls = [f"/spares/{spare.pk}/edit/", f"/work-orders/{order.pk}/schedule/", f"/sites/{north.pk}/fouling/"]
    client = pages()
    opened = [as_the_browser_sends(client.get(url)) for url in urls]
    save_spare(north, spare, {"fits": [exchanger, other]}, by=system())
    api().patch(f"/api/v1/work-orders/{order.pk}/", {"needs_shutdown": True, "scheduled_on": "2026-07-03"})
    api().patch(f"/api/v1/fouling-settings/{north.pk}/", {"balance_tolerance": 0.2})
    for url, values in zip(urls, opened, strict=True):
        refused = client.post(url, values)
        assert ("Someone else changed" in refused.text, "They made this" in refused.text) == (True, False), url
        assert client.post(url, as_the_browser_sends(refused)).status_code == 302
    order.refresh_from_db()
    assert (spare.fits.count(), order.needs_shutdown, str(order.scheduled_on)) == (2, True, "2026-07-03")
    assert api().get(f"/api/v1/fouling-settings/{north.pk}/").data["balance_tolerance"] == 0.2


@pytest.mark.parametrize("compressed", ['W/"{}"', '"{}-gzip"', '"{}-zstd"'])
def test_a_tag_still_counts_once_a_proxy_has_compressed_its_answer(exchanger, api, compressed):
    url, client = f"/api/v1/exchangers/{exchanger.pk}/", api()
    as_read = {"If-Match": compressed.format(client.get(url)["ETag"].strip('"'))}
    assert [client.patch(url, {"service": name}, headers=as_read).status_code for name in "AB"] == [200, 412]


def test_a_script_that_names_the_state_that_it_read_is_told_too(exchanger, api):
    url, client = f"/api/v1/exchangers/{exchanger.pk}/", api()
    as_read = {"If-Match": client.get(url)["ETag"]}
    first = client.patch(url, {"service": "First"}, headers=as_read)
    second = client.patch(url, {"service": "Second"}, headers=as_read)
    assert (first.status_code, second.status_code, client.get(url).json()["service"]) == (200, 412, "First")
    assert client.patch(url, {"service": "Second"}, headers={"If-Match": first["ETag"]}).json()["service"] == "Second"
