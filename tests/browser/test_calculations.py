import pytest
from playwright.sync_api import expect

from tests.browser.chromium import browser_page, open_tab, sign_in
from tests.files import pdf_text

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("demo")]


def test_a_planner_rates_a_cooler_tries_plugging_it_and_prints_the_answer(demo):
    with browser_page(demo.url) as page:
        sign_in(page, "Planner")
        open_tab(page, "E-108", "Calculations")
        page.get_by_role("link", name="Rating", exact=True).click()
        expect(page.get_by_role("heading", name="Shell side, clean: Bell–Delaware")).to_be_visible()

        page.get_by_role("link", name="What-if").click()
        page.get_by_label("Tubes plugged").fill("150")
        page.get_by_role("button", name="Calculate").click()
        expect(page.get_by_text("No more tubes")).to_be_visible()
        expect(page.get_by_role("img", name="Duty as tubes are plugged").locator("svg")).to_be_visible()
        printed = page.request.get(page.get_by_role("link", name="PDF").get_attribute("href")).body()
        assert "150 (changed from 0)" in pdf_text(printed)
