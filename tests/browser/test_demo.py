import pytest
from playwright.sync_api import expect

from tests.browser.chromium import browser_page, open_tab, sign_in
from tests.files import pdf_text

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("demo")]


def test_the_demo_has_a_folder_of_its_own_and_ships_its_samples(demo):
    assert [path.name for path in (demo.folder / "data").iterdir()] == ["demo"]
    assert (demo.folder / "wheel" / "fixtures" / "samples" / "readings.csv").exists()


def test_the_demo_is_a_lived_in_plant_that_says_it_is_simulated(demo):
    with browser_page(demo.url) as page:
        sign_in(page, "Manager")
        expect(page.get_by_text("Demo: all data is simulated")).to_be_visible()
        assessments = page.request.get("/api/v1/assessments/").json()["results"]
        orders = page.request.get("/api/v1/work-orders/?page_size=1000").json()["results"]
    assert (len(assessments), len({each["site"] for each in assessments})) == (48, 3)
    assert {each["state"] for each in assessments} == {"ok", "due_soon", "due", "no_data"}
    assert [each["tag"] for each in assessments if each["detected_cleanings"]] == ["E-105"]
    due = {each["tag"] for each in assessments if each["state"] == "due"}
    assert due == {"E-104", "E-106A", "E-304", "E-501"}
    assert due < {each["tag"] for each in orders if each["records"] == "cleaning" and not each["completed_on"]}
    assert {"thin-wall", "tubes", "inspection-due", "vibration"} < {each["trigger"] for each in orders}
    assert len({each["completed_on"][:7] for each in orders if each["completed_on"]}) >= 24


@pytest.mark.parametrize("width", [1280, 380])
def test_every_menu_entry_and_tab_draws_without_an_error_or_a_sideways_scroll(demo, width):
    with browser_page(demo.url, width) as page:
        sign_in(page, "Administrator")
        page.goto("/search/?q=E-304")
        for address in page.locator("nav a").evaluate_all("links => links.map(link => link.href)"):
            assert page.goto(address, wait_until="load").ok, address
            assert "/api/" in address or page.evaluate("document.documentElement.scrollWidth") <= width, address


def test_a_planner_is_advised_prints_a_procedure_and_is_refused_a_solvent_that_attacks_brass(demo):
    with browser_page(demo.url) as page:
        sign_in(page, "Planner")
        open_tab(page, "E-108", "Cleanings")
        page.get_by_role("link", name="Cleaning advisor").click()
        expect(page.get_by_role("checkbox", name="Calcium carbonate")).to_be_checked()
        expect(page.get_by_role("row").filter(has_text="Ammoniated citric")).to_contain_text("Forbidden")
        page.get_by_role("checkbox", name="Sulfamic acid").check()
        with page.expect_request("**/procedure.pdf?*") as asked:
            page.get_by_role("button", name="Print the procedure").click()
        assert "Stay below 50 °C" in pdf_text(page.request.get(asked.value.url).body())

        open_tab(page, "E-108", "Cleanings")
        page.get_by_role("link", name="Log a cleaning").click()
        page.get_by_label("Solvent", exact=True).fill("ammoniated citric acid")
        page.get_by_role("button", name="Save").click()
        expect(page.get_by_text("on the tube side is forbidden")).to_be_visible()


def test_a_decimal_comma_is_not_dropped_by_a_browser_that_is_in_english(demo):
    with browser_page(demo.url, extra_http_headers={"Accept-Language": "es-AR"}) as page:
        sign_in(page, "Planeador")
        page.goto("/sites/add/")
        price = page.locator("#id_energy_price_per_mwh")
        price.press_sequentially("31,5")
        expect(price).to_have_value("31.5")


def test_a_point_that_may_set_off_thousands_stops_a_form_that_takes_decimal_commas(demo):
    typed = {"2.700": False, "2,700": True, "5.000,5": False, "2.7": True, "1.250.000": False, "0.125": True}
    with browser_page(demo.url, extra_http_headers={"Accept-Language": "es-AR"}) as page:
        sign_in(page, "Planeador")
        page.goto("/sites/add/")
        price = page.locator("#id_energy_price_per_mwh")
        for text, is_taken in typed.items():
            price.clear()
            price.press_sequentially(text)
            assert price.evaluate("field => field.validity.valid") is is_taken, text


def test_a_comma_in_a_number_stops_a_form_that_takes_decimal_points(demo):
    with browser_page(demo.url, locale="en-GB") as page:
        sign_in(page, "Planner")
        page.goto("/sites/add/")
        price, refused = page.locator("#id_energy_price_per_mwh"), page.locator("#id_energy_price_per_mwh:invalid")
        price.press_sequentially("31,5")
        expect(refused).to_have_count(1)
        price.press("Backspace")
        price.press_sequentially(".5")
        expect(price).to_have_value("31.5")
        expect(refused).to_have_count(0)
