import base64
import re
import time
from types import SimpleNamespace

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.test import Client

PASSWORD = "a long phrase 42"


def sign_in(name="planner", password=PASSWORD, client=None, **sender):
    """The browser, with the last page that it was shown as `.page`."""
    client = client or Client(**sender)
    client.page = client.post("/accounts/login/", {"username": name, "password": password})
    return client


def set_up_phone(browser):
    confirm = browser.get("/accounts/two-step/on/").url
    key = re.search(r'id="key"[^>]*>(\w+)', browser.post(confirm, {"password": PASSWORD}, follow=True).text)[1]
    page = browser.post("/accounts/two-step/on/", {"code": code_for(key)}, follow=True).text
    return SimpleNamespace(key=key, recovery_codes=re.findall(r"\b\d{8}$", page, re.M), browser=browser)


def enter(code):
    browser = sign_in()
    browser.page = browser.post(browser.page.url, {"code": code})
    return browser


def who(client):
    request = client.get("/accounts/profile/").wsgi_request
    return request.user.username or None


def code_for(key):
    """What a phone would show, by another implementation than the product's."""
    return TOTP(base64.b32decode(key), 6, SHA1(), 30).generate(time.time()).decode()
