import pytest
import requests
from allauth.mfa.models import Authenticator
from django.test import Client

from cmms import history
from cmms.accounts.models import User
from tests.cmms.sign_in.provider import CLIENT_ID, CLIENT_SECRET, mock_provider
from tests.cmms.sign_in.support import sign_in, who


@pytest.fixture
def provider(people, settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with mock_provider(sub="17", email="Planner@example.com", email_verified=True) as provider:
        settings.OIDC_ISSUER = provider.url
        settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = CLIENT_ID, CLIENT_SECRET
        yield provider


def way_back(browser, query=""):
    return requests.get(browser.get(f"/accounts/sso/{query}").url, allow_redirects=False).headers["Location"]


def sign_on(query=""):
    browser = Client()
    browser.page = browser.get(way_back(browser, query), follow=True)
    return browser


def test_it_is_offered_only_once_it_is_set_up(people, client):
    assert "Continue with" not in client.get("/accounts/login/").text
    assert [client.get(url).status_code for url in ("/accounts/sso/", "/accounts/sso/callback/")] == [404, 404]


def test_a_user_is_found_by_address_at_first_and_by_identity_after(provider):
    browser = sign_on("?next=/sites/")
    assert (who(browser), browser.page.request["PATH_INFO"]) == ("planner", "/sites/")
    provider.claims["email"] = "administrator@example.com"
    assert (who(sign_on()), who(sign_in())) == ("planner", "planner")


def test_no_claim_gives_an_account_a_role_or_a_site(provider, people):
    before = [history.snapshot(user) for user in User.objects.all()]
    provider.claims |= {"role": "administrator", "groups": ["South"], "all_sites": True, "name": "Someone else"}
    assert who(sign_on()) == "planner"
    provider.claims |= {"sub": "18", "email": "new@example.com", "preferred_username": "administrator"}
    browser = sign_on()
    assert (who(browser), "No account here" in browser.page.text) == (None, True)
    assert [history.snapshot(user) for user in User.objects.all()] == before
    assert [site.name for site in people.planner.sites.all()] == ["North"]


def test_an_address_counts_only_if_the_provider_vouches_for_it(provider, settings):
    del provider.claims["email_verified"]
    assert "did not confirm" in sign_on().page.text
    settings.OIDC_TRUSTS_EMAIL = True
    assert who(sign_on()) == "planner"


def test_a_second_identity_with_the_same_address_waits_for_an_administrator(provider, people, pages):
    sign_on()
    provider.claims["sub"] = "18"
    assert who(sign_on()) is None
    pages("administrator").post(f"{people.planner.get_absolute_url()}unlink/")
    assert who(sign_on()) == "planner"


def test_another_sites_administrator_cannot_claim_someones_address(provider, pages, south):
    values = {"username": "new", "role": "manager", "units": "si", "sites": [south.pk], "is_active": "on"}
    assert "has this address" in pages("outsider").post("/users/add/", values | {"email": "PLANNER@example.com"}).text
    pages("outsider").post("/users/add/", values | {"email": "new@example.com"})
    provider.claims["email"] = "new@example.com"
    assert (who(sign_on()), User.objects.get(username="new").has_usable_password()) == ("new", False)


def test_it_passes_neither_a_second_step_nor_a_switched_off_account(provider, people):
    Authenticator.objects.create(user=people.planner, type="totp", data={})
    browser = sign_on()
    assert (who(browser), "authenticator app" in browser.page.text) == (None, True)
    User.objects.update(is_active=False)
    assert "switched off" in sign_on().page.text


def test_a_compulsory_second_step_is_left_to_the_provider_only_for_those_with_no_password(provider, settings):
    settings.REQUIRES_TWO_STEP = True
    assert "is compulsory here" in sign_on().page.text
    User.objects.update(password="!")
    assert sign_on().get("/sites/").status_code == 200


@pytest.mark.parametrize("fault", [{"aud": "another"}, {"iss": "https://other.invalid"}, {"exp": 1}, {"sub": "18"}])
def test_a_token_that_was_not_made_for_this_sign_in_is_refused(provider, fault):
    provider.faults = fault
    browser = sign_on()
    assert (who(browser), "did not work" in browser.page.text) == (None, True)


def test_the_way_back_works_only_in_the_browser_that_set_out(provider, client):
    assert ("did not work" in client.get(way_back(Client()), follow=True).text, who(client)) == (True, None)


def test_passwords_still_work_while_the_provider_is_down(provider, client):
    provider.is_down = True
    assert "sign in with a password" in client.get("/accounts/sso/", follow=True).text
    assert who(sign_in()) == "planner"
