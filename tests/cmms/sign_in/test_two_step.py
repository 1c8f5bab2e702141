from datetime import timedelta

import pytest
from django.core.management import call_command
from django.test import Client

from cmms import history
from tests.cmms.sign_in.support import PASSWORD, code_for, enter, set_up_phone, sign_in, who


@pytest.fixture
def phone(people):
    return set_up_phone(sign_in())


def test_the_password_alone_opens_neither_pages_nor_the_api(phone):
    browser = sign_in()
    assert (who(browser), browser.get("/api/v1/sites/").status_code) == (None, 401)
    assert (browser.post(browser.page.url).status_code, who(browser)) == (200, None)


def test_a_code_leads_on_to_the_page_that_was_asked_for(phone):
    browser = Client()
    asked = browser.post("/accounts/login/", {"username": "planner", "password": PASSWORD, "next": "/sites/"})
    assert browser.post(asked.url, {"code": code_for(phone.key)}).url == "/sites/"


def test_each_code_works_once_and_recovery_codes_are_shown_once(phone):
    for code in (code_for(phone.key), phone.recovery_codes[0]):
        assert [who(enter(code)), who(enter(code))] == ["planner", None]
    page = phone.browser.get("/accounts/two-step/codes/").text
    assert ("You have 9 left" in page, phone.recovery_codes[1] in page) == (True, False)


def test_codes_cannot_be_guessed_by_signing_in_again_and_again(phone, clock):
    for _ in range(5):
        enter("wrong")
    assert (who(enter(code_for(phone.key))), who(sign_in("manager"))) == (None, "manager")
    clock.shift(timedelta(minutes=16))
    assert who(enter(code_for(phone.key))) == "planner"


def test_turning_it_off_takes_a_fresh_proof_and_is_recorded(phone, people, clock):
    clock.shift(timedelta(minutes=10))
    confirm = phone.browser.post("/accounts/two-step/off/").url
    assert who(sign_in()) is None
    phone.browser.post(confirm, {"password": PASSWORD})
    phone.browser.post("/accounts/two-step/off/")
    assert who(sign_in()) == "planner"
    told = [entry.changes_text for entry in history.entries_of(people.planner)]
    assert told == ["Turned off two-step sign-in", "Turned on two-step sign-in"]


@pytest.mark.parametrize("by", ["administrator", "command line"])
def test_someone_who_lost_their_phone_can_be_let_back_in(phone, people, pages, by):
    if by == "administrator":
        pages(by).post(f"{people.planner.get_absolute_url()}reset-two-step/")
    else:
        call_command("unlock", "planner", "--two-step")
    assert who(sign_in()) == "planner"
