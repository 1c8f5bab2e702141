import pytest
from playwright.sync_api import expect

from tests.browser.chromium import browser_page, sign_in
from tests.cmms.sign_in.support import PASSWORD, code_for

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("demo")]


def test_a_new_user_turns_on_two_step_sign_in_and_is_asked_for_a_code(demo):
    with browser_page(demo.url) as page:

        def sign_in_again():
            page.get_by_role("button", name="Sign out").click()
            page.get_by_label("User name").fill("shift-lead")
            page.get_by_label("Password").fill(PASSWORD)
            page.get_by_role("button", name="Sign in").click()

        sign_in(page, "Administrator")
        page.goto("/users/add/")
        page.get_by_label("User name").fill("shift-lead")
        page.get_by_label("All sites").check()
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Save").click()
        sign_in_again()
        page.get_by_role("link", name="shift-lead").click()
        page.get_by_role("link", name="Turn on").click()
        page.get_by_label("Password").fill(PASSWORD)
        page.get_by_role("button", name="Confirm").click()
        page.get_by_label("Authenticator code").fill(code_for(page.locator("#key").inner_text()))
        page.get_by_role("button", name="Turn on").click()
        recovery_code = page.locator("#codes").inner_text().split()[0]
        sign_in_again()
        page.get_by_label("Code").fill(recovery_code)
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_role("link", name="shift-lead")).to_be_visible()


def test_the_api_reference_works_under_the_content_security_policy(demo):
    with browser_page(demo.url) as page:
        sign_in(page, "Manager")
        page.goto("/api/v1/docs/")
        page.locator(".opblock-summary-control").first.click()
        page.get_by_role("button", name="Try it out").click()
        page.get_by_role("button", name="Execute").click()
        expect(page.locator(".live-responses-table")).to_contain_text("E-104")
