"""An inspector's work in the demo plant."""

import pytest
from playwright.sync_api import expect

from tests.browser.chromium import browser_page, open_tab, sign_in
from tests.files import pdf_text

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("demo")]

PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""
GREY = "canvas => canvas.getContext('2d').getImageData(5, canvas.height - 5, 1, 1).data[0]"


def test_a_survey_is_entered_approved_by_a_second_person_and_printed(demo):
    with browser_page(demo.url) as page:
        sign_in(page, "Inspector")
        open_tab(page, "E-101", "Thickness")
        page.get_by_role("link", name="New survey").click()
        page.get_by_role("button", name="Go on to the results").click()

        def cell(name):
            return page.locator(f"[data-cell='{name}']")

        expect(cell("S-1")).to_be_focused()
        for typed in ("85", "2.1", "-8"):
            page.keyboard.type(typed)
            page.keyboard.press("Enter")
        for remark in ("Too high to believe", "At or below the minimum", "Negative"):
            expect(page.get_by_text(remark)).to_be_visible()
        cell("S-4").evaluate(PASTE, "8.4\t8.3\r\n8.2\r\n")
        expect(cell("S-4")).to_have_value("8.4; 8.3")
        expect(cell("S-5")).to_have_value("8.2")
        cell("S-1").evaluate(PASTE, "CML\tReading\nn-1\t11,9\nS-1\t8.5\nX-9\t7\n")
        expect(cell("N-1")).to_have_value("11,9")
        expect(page.locator("#grid-report")).to_contain_text("X-9 7")

        page.get_by_role("button", name="Save the readings").click()
        expect(page.get_by_text("A thickness cannot be negative")).to_be_visible()
        expect(cell("S-3")).to_be_focused()
        cell("S-3").fill("8.1")
        page.get_by_role("button", name="Save the readings").click()
        expect(page.get_by_text("at or below its minimum at S-2")).to_be_visible()
        page.get_by_role("button", name="Submit").click()
        expect(page.get_by_text("by a second person")).to_be_visible()
        record = page.url

        page.get_by_role("button", name="Sign out").click()
        sign_in(page, "Approver")
        expect(page.get_by_text("at or below its minimum at S-2")).to_be_visible()
        page.goto(record)
        page.get_by_role("button", name="Approve and lock").click()
        report = pdf_text(page.request.get(page.get_by_role("link", name="Issued report").get_attribute("href")).body())
        assert all(words in report for words in ("E-101, UT thickness", "8.40; 8.30", "Approved by Demo approver"))

        page.get_by_role("link", name="S-2", exact=True).click()
        expect(page.locator("#trend .point")).to_have_count(4)


def test_a_point_is_pinned_with_a_click(demo):
    with browser_page(demo.url) as page:
        sign_in(page, "Inspector")
        open_tab(page, "E-104", "Thickness")
        page.get_by_role("link", name="Pin points").click()
        page.get_by_label("Point").select_option(label="H-1")
        board = page.locator(".board").bounding_box()
        page.mouse.click(board["x"] + board["width"] / 2, board["y"] + board["height"] / 10)
        expect(page.get_by_text("Pinned H-1")).to_be_visible()
        board, pin = page.locator(".board").bounding_box(), page.get_by_role("link", name="H-1").bounding_box()
        assert abs(pin["x"] + pin["width"] / 2 - board["x"] - board["width"] / 2) < 3


def test_tubes_are_picked_on_the_map_and_plugged(demo):
    with browser_page(demo.url) as page:
        sign_in(page, "Inspector")
        open_tab(page, "E-108", "Tubes")
        page.locator("#map").focus()
        for key in ("ArrowRight", "ArrowRight", "Enter"):
            page.keyboard.press(key)
        expect(page.locator("#tube-history")).to_contain_text("Tube 1-2")
        tube = page.evaluate("tubes.find(tube => tube.name === '5-3')")
        x, y = page.evaluate("tube => [view.left + tube.x * view.scale, view.top + tube.y * view.scale]", tube)
        page.locator("#map").click(position={"x": x, "y": y})
        expect(page.get_by_label("Picked tubes")).to_have_value("1-2, 5-3")
        page.get_by_role("button", name="Apply").click()
        expect(page.get_by_text("2 of 298 tubes plugged")).to_be_visible()


def test_the_viewer_zooms_brightens_and_inverts(demo):
    with browser_page(demo.url) as page:
        sign_in(page, "Manager")
        page.goto("/inspections/radiographs/2/")
        expect(page.locator("#viewer-note")).to_have_text("1040 × 320 pixels")
        canvas = page.locator("canvas")
        dark, width = canvas.evaluate(GREY), canvas.bounding_box()["width"]
        page.get_by_label("Invert").check()
        assert canvas.evaluate(GREY) == 255 - dark
        page.get_by_label("Invert").uncheck()
        page.get_by_label("Brightness").fill("1")
        brighter = canvas.evaluate(GREY)
        page.get_by_label("Contrast").fill("5")
        assert dark < brighter != canvas.evaluate(GREY)
        page.get_by_label("Zoom").fill("1")
        assert abs(canvas.bounding_box()["width"] - 2 * width) <= 2


def test_a_referral_is_confirmed_and_a_lapse_accepted(demo):
    with browser_page(demo.url) as page:
        sign_in(page, "Inspector")
        open_tab(page, "E-202", "Thickness")
        expect(page.get_by_text("below its minimum at N-1")).to_be_visible()
        page.get_by_role("link", name="Confirm").click()
        page.get_by_label("Reason").fill("The nozzle's reinforcement was calculated again")
        page.get_by_role("button", name="Confirm").click()
        expect(page.get_by_text("An inspector must confirm")).to_have_count(0)

        open_tab(page, "E-402", "Thickness")
        page.get_by_role("link", name="Calibration or certification").click()
        page.get_by_role("link", name="Accept", exact=True).click()
        page.get_by_label("Reason").fill("It was in tolerance at its next calibration")
        page.get_by_role("button", name="Accept").click()
        expect(page.get_by_text("Because of the lapse")).to_have_count(0)
