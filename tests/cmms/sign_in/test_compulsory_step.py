import pytest

from tests.cmms.sign_in.support import code_for, enter, set_up_phone, sign_in

SET_UP = "/accounts/two-step/on/"


@pytest.fixture(autouse=True)
def compulsory(people, settings):
    settings.REQUIRES_TWO_STEP = True


def reach(browser):
    """Where a page leads, what the API says, and whether a phone would send its forms."""
    page, call, phone = (browser.get(url) for url in ("/sites/", "/api/v1/sites/", "/field/session/"))
    return page.get("Location", "").partition("?")[0], call.status_code, bool(phone.json()["owner"])


ALL, ONLY_SETTING_UP, SIGNED_OUT = ("", 200, True), (SET_UP, 401, False), ("/accounts/login/", 401, False)


def test_a_password_leads_only_to_setting_up_and_that_opens_the_rest():
    browser = sign_in()
    assert (reach(browser), "is compulsory here" in browser.get("/", follow=True).text) == (ONLY_SETTING_UP, True)
    phone = set_up_phone(browser)
    assert [reach(browser), reach(enter(code_for(phone.key))), reach(enter(phone.recovery_codes[0]))] == [ALL] * 3


def test_someone_without_their_phone_at_hand_can_sign_out():
    (browser := sign_in()).post("/accounts/logout/")
    assert reach(browser) == SIGNED_OUT


def test_a_session_that_never_gave_a_code_gains_nothing_when_another_sets_it_up():
    elsewhere = sign_in()
    set_up_phone(sign_in())
    assert reach(elsewhere) == SIGNED_OUT


def test_a_lost_phones_session_is_shut_out_once_an_administrator_turns_its_step_off(people):
    lost, administrator = set_up_phone(sign_in()).browser, set_up_phone(sign_in("administrator")).browser
    administrator.post(f"{people.planner.get_absolute_url()}reset-two-step/")
    assert reach(lost) == ONLY_SETTING_UP
    assert [reach(set_up_phone(sign_in()).browser), reach(lost)] == [ALL, SIGNED_OUT]


def test_turning_it_off_is_only_a_way_to_another_phone():
    browser = set_up_phone(sign_in()).browser
    assert "must then set it up again" in browser.get("/accounts/two-step/off/").text
    browser.post("/accounts/two-step/off/")
    assert reach(browser) == ONLY_SETTING_UP


def test_a_historians_token_needs_no_phone(api):
    assert api("technician").get("/api/v1/sites/").status_code == 200
