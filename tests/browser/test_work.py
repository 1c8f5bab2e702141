from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.chromium import browser_page, sign_in
from tests.files import pdf_text

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("demo")]


def test_a_planner_plans_a_shutdown_and_a_technician_completes_one_of_its_jobs(demo):
    with browser_page(demo.url) as page:
        sign_in(page, "Planner")
        today = date.fromisoformat((demo.folder / "data" / "demo" / "built-on").read_text())
        page.get_by_role("link", name="Shutdowns").click()
        page.get_by_role("link", name="Plan a shutdown").click()
        page.get_by_label("Site*").select_option(label="North refinery (simulated)")
        page.get_by_label("Name").fill("Hydrotreater stop")
        page.get_by_label("First day").fill(str(today))
        page.get_by_label("Last day").fill(str(today + timedelta(days=6)))
        page.get_by_label("Hydrotreater").check()
        page.get_by_role("button", name="Save").click()

        expect(page.get_by_text("a run of two years is assumed")).to_be_visible()
        expect(page.get_by_label("E-302: Clean E-302")).to_be_checked()
        expect(page.get_by_label("E-304: Tube test")).not_to_be_checked()
        page.get_by_label("E-304: Tube test").check()
        page.get_by_role("button", name="Add the ticked jobs").click()
        expect(page.locator("#jobs").get_by_role("row").filter(has_text="Clean E-302")).to_contain_text("Scheduled")
        pack = pdf_text(page.request.get(page.get_by_role("link", name="Print the pack").get_attribute("href")).body())
        assert "E-302: Clean E-302" in pack

        page.get_by_role("link", name="Assign and schedule them").click()
        page.get_by_label("Pick every open order").check()
        page.get_by_label("Give to").select_option(label="Demo technician")
        page.get_by_role("button", name="Approve and apply").click()
        expect(page.get_by_role("row").filter(has_text="Clean E-302")).to_contain_text("Demo technician")

        page.goto("/work-orders/calendar/?tag=E-302")
        other = page.locator("[data-day]:not(.today)").nth(10)
        day = other.get_attribute("data-day")
        for target in (f'[data-day="{day}"]', ".today"):
            page.locator("[data-order]").drag_to(page.locator(target))
            expect(page.locator(f"{target} [data-order]")).to_be_visible()
        page.get_by_role("button", name="Sign out").click()

        page.set_viewport_size({"width": 380, "height": 760})
        sign_in(page, "Technician")
        page.get_by_role("link", name="Notices").click()
        page.get_by_role("link", name="Clean E-302").first.click()
        page.get_by_role("button", name="Start").click()
        page.get_by_role("link", name="Complete").click()
        for check in page.locator("fieldset.check").all():
            check.get_by_text("Failed" if "gasket faces" in check.inner_text() else "Passed").click()
        page.get_by_label("Method").fill("hydroblast")
        page.get_by_label("Work hours").fill("30")
        assert page.evaluate("document.documentElement.scrollWidth") <= 380
        page.get_by_role("button", name="Complete the order").click()
        expect(page.get_by_role("heading", level=1)).to_contain_text("Completed")
        expect(page.get_by_role("row").filter(has_text="Follow-up")).to_contain_text("Put right: Tube ends")
        expect(page.get_by_role("row").filter(has_text="GK-E-302")).to_contain_text("1 of 1 used")
        expect(page.get_by_role("row").filter(has_text="30 h")).to_contain_text("1,860 USD")

        order = page.url
        page.set_viewport_size({"width": 1280, "height": 800})
        page.get_by_role("button", name="Sign out").click()
        sign_in(page, "Planner")
        page.goto(order)
        page.get_by_role("link", name="Reopen").click()
        page.get_by_label("Reason").fill("It was E-301 that was cleaned")
        page.get_by_role("button", name="Reopen the order").click()
        expect(page.get_by_role("heading", level=1)).to_contain_text("In progress")
        expect(page.get_by_role("row").filter(has_text="Follow-up")).to_contain_text("Cancelled")
        expect(page.get_by_role("row").filter(has_text="GK-E-302").first).to_contain_text("0 of 1 used")
