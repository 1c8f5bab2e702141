import pytest
from playwright.sync_api import expect

from tests.browser.chromium import browser_page, open_tab, sign_in
from tests.files import pdf_text

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("demo")]


def test_a_planner_tries_a_cheaper_cleaning_and_reads_the_fleets_schedule(demo):
    with browser_page(demo.url) as page:
        sign_in(page, "Planner")
        open_tab(page, "E-204", "Fouling")
        page.get_by_role("link", name="Cost against cycle length").click()
        expect(page.get_by_text("Never cleaning wins")).to_be_visible()
        page.get_by_label("Cost of a cleaning").fill("500")
        page.get_by_label("Downtime").fill("0")
        page.get_by_role("button", name="Calculate").click()
        expect(page.get_by_text("Clean now")).to_be_visible()
        expect(page.get_by_role("img", name="Cost against cycle length")).to_be_visible()

        page.goto("/cleaning-schedules/")
        page.get_by_role("link", name="Cleaning schedule 1").click()
        expect(page.locator("#rounds").get_by_role("row").first).to_contain_text("E-104")
        report = page.request.get(page.get_by_role("link", name="PDF").get_attribute("href"))
        assert "Optimality gap" in pdf_text(report.body())
