from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from cmms.tables.jobs import LARGE_BYTES
from tests.browser.chromium import browser_page, sign_in

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("demo")]


def test_a_large_historian_export_is_mapped_imported_by_the_worker_and_undone(demo):
    start = datetime(2015, 3, 1, tzinfo=UTC)
    samples = [
        f"{start + timedelta(hours=hour, seconds=lag):%Y-%m-%dT%H:%M:%SZ};{tag};{value};Good\n"
        for hour in range(1400)
        for lag, tag, value in ((0, "TI-900.PV", "302,0"), (7, "FI-900.PV", "72,0"))
    ]
    export = demo.write("old.csv", "DateTime;TagName;Value;Quality\n" + "".join(samples))
    assert export.stat().st_size > LARGE_BYTES
    with browser_page(demo.url) as page:
        sign_in(page, "Planner")
        page.goto("/import/?kind=readings")
        page.get_by_label("File*").set_input_files(export)
        page.get_by_role("button", name="Check the file").click()
        expect(page.get_by_role("progressbar")).to_be_visible()

        page.get_by_label("Tag (--tag)").fill("E-102")
        for tag, channel, unit in (("TI-900.PV", "hot_in", "deg F"), ("FI-900.PV", "hot_flow", "t/h")):
            page.get_by_label(f"{tag} holds").select_option(channel)
            page.get_by_label(f"Unit of {tag}").fill(unit)
        page.get_by_role("button", name="Check again").click()
        expect(page.get_by_text("1,400 to create")).to_be_visible()
        expect(page.get_by_role("row").filter(has_text="150 °C").first).to_contain_text("20 kg/s")
        page.get_by_label("Skip bad rows").check()
        page.get_by_role("button", name="Check the changes").click()
        page.get_by_role("button", name="Import", exact=True).click()

        expect(page.get_by_text("1,400 created")).to_be_visible()
        assert "TI-900.PV,E-102" in page.request.get("/import/instruments/list.csv?tag=e-102").text()
        page.get_by_role("link", name="Undo").click()
        page.get_by_role("button", name="Undo the import").click()
        expect(page.get_by_role("status")).to_contain_text("Undid the import of old.csv")
        assert page.request.get("/api/v1/readings/?tag=E-102&until=2016-01-01T00:00Z").json()["count"] == 0
