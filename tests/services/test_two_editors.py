import re
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from tests.cmms.sign_in.support import PASSWORD

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("small")]


def open_form(browser, url):
    """Gives a function that sends it, with some values typed."""
    drawn = dict(re.findall(r'<input type="\w+" name="(\w+)" value="([^"]*)"', browser.get(url).text))
    return lambda **typed: browser.post(url, drawn | typed, allow_redirects=False)


def test_of_two_saves_that_wait_for_an_import_the_second_is_told(small):
    small.create_administrator("root", PASSWORD)
    with small.serving("serve", "--only", "web") as server, requests.Session() as browser, ThreadPoolExecutor() as pool:
        browser.trust_env = False
        open_form(browser, f"{server.url}/accounts/login/")(username="root", password=PASSWORD)
        save = open_form(browser, f"{server.url}/sites/1/edit/")
        with small.connect() as importing:
            importing.execute("BEGIN IMMEDIATE")
            saves = {name: pool.submit(save, name=name, time_zone="UTC") for name in ("East", "West")}
            time.sleep(3)  # for both to arrive, which nothing shows from outside
        answers = {name: sent.result() for name, sent in saves.items()}
    ((stored,),) = small.sql("SELECT name FROM accounts_site")
    saved, (refused,) = answers.pop(stored), answers.values()
    assert (saved.status_code, refused.status_code, "Someone else changed" in refused.text) == (302, 200, True)
