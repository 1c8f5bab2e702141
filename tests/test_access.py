"""Walks every route and method as each role, as another site's administrator and as a stranger.

tests/routes/rules.txt says who may do what. Each test gathers its faults, so that one run shows them all.
"""

import re
from contextlib import nullcontext
from functools import partial
from operator import methodcaller
from unittest import mock

import pytest
import time_machine
from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import PermissionDenied
from django.db import connection, transaction
from django.test import override_settings
from django.test.utils import CaptureQueriesContext

from cmms.accounts.models import User
from cmms.registry import table_kinds
from cmms.tables.problems import TableError
from equipment.cleaning.services import log_cleaning
from equipment.fouling.readings import log_reading
from equipment.register import services as register
from scheduling.planning.feed import renew_feed
from scheduling.scheduler import passes
from tests.access import bodies
from tests.access.company import Call, build_plant, changing_call
from tests.access.rules import RULES
from tests.access.visitor import (
    Visitor,
    by_role,
    shortcuts,
    undrawn,
    watching_changes,
    watching_input,
)
from tests.copies import copy_exchangers
from tests.factories import NOW, TODAY, add_exchanger, add_readings, load, ramp
from tests.routes import route_names

pytestmark = [pytest.mark.django_db, pytest.mark.xdist_group("access")]

METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
NO_RECORD = 987_654_321
# The content security policy would stop it.
INLINE_SCRIPT = re.compile(rb'<script(?![^>]*(src="/\w|type="application/json"))|<[^<>]*\son[a-z]+=|="javascript:')


def guarded(routes):
    return [route for route in routes if route.name in RULES and RULES[route.name].see != "public"]


def overviews(plant):
    """Every list, dashboard, export and feed."""
    routes = [route for route in guarded(plant.routes) if not route.is_about_a_record and "GET" in route.methods]
    urls = [route.url for route in routes]
    return [*urls, "/search/?q=SECRET", plant.feed, *(f"/export/{kind}.csv" for kind in table_kinds)]


@pytest.fixture(scope="module")
def plants(django_db_setup, django_db_blocker):
    """Built once, since no request leaves a trace. South is looked at before there is a North."""
    limits = override_settings(API_REQUESTS_PER_MINUTE=0, WEBHOOK_HOSTS=["hooks.invalid"])
    with time_machine.travel(NOW, tick=False), limits, shortcuts(), django_db_blocker.unblock(), transaction.atomic():
        south = build_plant("South")
        south.feed = f"/feeds/{renew_feed(south.people['administrator'])}/work.ics"
        south.alone = {url: south.visitors["administrator"].send("GET", url).body for url in overviews(south)}
        north = build_plant("North")
        north.routes = guarded(north.routes)
        north.calls = [changing_call(north, route, each) for route in north.routes for each in route.methods - {"GET"}]
        yield north, south
        transaction.set_rollback(True)


@pytest.fixture
def north(plants):
    return plants[0]


@pytest.fixture
def south(plants):
    return plants[1]


def all_calls(plant):
    return [Call(route, "GET") for route in plant.routes if "GET" in route.methods] + plant.calls


def test_every_route_has_a_rule():
    assert [name for name in route_names() if name not in RULES] == [], "Name them in tests/routes/rules.txt"


def test_a_stranger_is_turned_away(north):
    stranger, faults = Visitor(), []
    for route in north.routes:
        for method in route.methods | {"HEAD"}:
            response = stranger.send(method, route.url)
            is_sent_to_sign_in = response.get("Location", "").startswith("/accounts/login/?next=")
            if response.changes or not (is_sent_to_sign_in or response.status_code in (401, 405)):
                faults.append(f"{method} {route.name}: {response.status_code}")
    assert faults == []


def test_someone_who_owes_a_second_step_can_only_set_it_up_or_leave(north, settings):
    settings.REQUIRES_TWO_STEP, opened = True, set()
    with mock.patch.object(User, "has_usable_password", return_value=True):
        for route in north.routes:
            for method in route.methods:
                response = north.visitors["administrator"].send(method, route.url)
                is_led_away = response.get("Location", "").startswith(("/accounts/two-step/on/", "/accounts/login/"))
                if response.changes or not (is_led_away or response.status_code == 401):
                    opened.add(route.name)
    assert opened == {"account_reauthenticate", "mfa_activate_totp", "accounts:logout"}


def attempt(call, visitor):
    """The administrator's pages are drawn and saved in full. Any other allowed change need only be seen to begin."""
    is_in_full = visitor.role == "administrator" and not call.route.url.startswith("/api/")
    if is_in_full and call.method == "GET" and not call.route.url.endswith(".pdf"):
        return call.by(visitor)
    may_stop = not is_in_full and call.method != "GET" and visitor.role in RULES[call.route.name].roles(call.method)
    with undrawn():
        return call.begin(visitor) if may_stop else call.by(visitor)


def is_as_ruled(call, role, response, to_administrator):
    rule, status = RULES[call.route.name], response.status_code
    is_allowed = role in rule.roles(call.method)
    # Opening an upload stores its review.
    if response.changes and not (is_allowed and (call.method != "GET" or call.route.name == "tables:review")):
        return False
    if "html" in response.get("Content-Type", "") and INLINE_SCRIPT.search(response.body):
        return False
    if rule.see == "oneself" or (rule.change == "nobody" and call.method != "GET"):
        return status < 500
    if status == 405:
        return call.method == "GET"  # a button's route
    if is_allowed:
        return status in (200, 201, 202, 204, 302, 400) and "/login/?next=" not in response.get("Location", "")
    # Any other answer counts as a refusal only if the same request is known to work.
    is_ignored = call.method != "GET" and status < 500 and to_administrator.changes
    return status == 403 or (status == 404 and call.route.is_about_a_record) or is_ignored


def test_each_role_may_do_what_the_rules_say_and_no_more(north):
    """A 400 to a role that is forbidden means that the route needs an `input_for` in tests/routes."""
    faults = []
    with by_role(north.visitors) as answers:
        for call in all_calls(north):
            is_personal = RULES[call.route.name].see == "owner"
            found = answers(partial(attempt, call), always=is_personal)
            for role, response in found.items():
                if not is_as_ruled(call, role, response, found["administrator"]):
                    faults.append(f"{call} as {role}: {response.status_code} {response.changes} {response.body[:200]}")
    assert faults == []


def test_every_patch_honours_the_tag_that_came_with_its_record(north):
    visitor, answers = north.visitors["administrator"], {}
    for route in (route for route in north.routes if "PATCH" in route.methods):
        for tag in (visitor.send("GET", route.url)["ETag"], '"another"'):
            with transaction.atomic():
                response = visitor.patch(route.url, {}, "application/json", headers={"If-Match": tag})
                transaction.set_rollback(True)
            answers.setdefault(route.name, []).append(response.status_code == 412)
    assert len(answers) > 20
    assert [name for name, is_refused in answers.items() if is_refused != [False, True]] == []


def test_every_page_that_edits_a_record_says_which_state_of_it_was_drawn(north):
    visitor, mark = north.visitors["administrator"], re.compile(rb'name="(as_drawn|version|based_on)" value="\w')
    editing = [route for route in north.routes if re.search(r"^(?!api:).*(edit|:settings)$", route.name)]
    unmarked = {route.name for route in editing if not mark.search(visitor.send("GET", route.url).body)}
    assert len(editing) > 20
    # That one sets a single cell, and draws no value that could go stale.
    assert unmarked <= {"cleaning:matrix_edit"}


def test_no_route_answers_a_method_that_it_was_not_written_for(north, south):
    others, faults = [south.visitors["administrator"], Visitor()], []
    with watching_changes() as changes, by_role(north.visitors) as answers:
        for route in north.routes:
            for method in METHODS - route.methods - {"HEAD"}:
                send = methodcaller("send_for_good", method, route.url, {})
                responses = [*answers(send).values(), *map(send, others)]
                if not {response.status_code for response in responses} <= {302, 401, 403, 405}:
                    faults.append(f"{method} {route.name}")
    assert (faults, changes) == ([], set())


def test_another_sites_administrator_finds_none_of_the_records(north, south):
    faults = []
    for call in all_calls(north):
        if call.route.is_about_a_record:
            with undrawn():
                response = call.by(south.visitors["administrator"])
            if response.changes or response.status_code not in (404, 405):
                faults.append(f"{call}: {response.status_code} {response.body[:200]}")
    assert faults == []


def test_no_list_search_export_or_feed_shows_that_there_is_another_site(south):
    visitor = south.visitors["administrator"]
    assert all(b"SECRET" in south.alone[url] for url in ("/search/?q=SECRET", "/export/readings.csv", south.feed))
    assert [url for url, alone in south.alone.items() if visitor.send("GET", url).body != alone] == []


def outcome(response, pk):
    return response.status_code, response.changes, re.sub(rb"\b(%d|%d)\b" % (pk, NO_RECORD), b"", response.body)


def test_another_sites_id_in_a_body_or_a_query_is_taken_as_an_id_of_nothing(north, south):
    visitor, faults, tried = north.visitors["administrator"], [], set()
    calls = list(north.calls)
    for route in north.routes:
        if "GET" in route.methods and not route.is_about_a_record:
            with undrawn(), watching_input() as takers:
                visitor.send("GET", route.url, {"page": 1})
            calls.append(Call(route, "GET", takers, {}))
    for call in calls:
        for taker in call.takers:
            for name, field, theirs, place in bodies.references(taker, south.records):
                tried.add(f"{call} {name}")
                if bodies.is_refused_by(field, theirs):
                    continue
                answers = [call.by(visitor, place(call.values, pk)) for pk in (theirs.pk, NO_RECORD)]
                if outcome(answers[0], theirs.pk) != outcome(answers[1], theirs.pk):
                    faults.append(f"{call} {name}: {answers[0].status_code} {answers[0].body[:200]}")
    assert faults == []
    assert tried > {"POST api:cleaning-list exchanger", "POST spares:spare_add fits", "GET api:workorder-list spare"}


def test_what_views_read_without_a_form_cannot_name_another_site_either(north, south):
    visitor, ours, theirs = north.visitors["administrator"], north.records, south.records
    other, shutdown = add_exchanger(south.site, "S-ONLY"), ours["shutdown"].pk
    add_readings(other, ramp(0, 1, 2))
    for method, url, values in [
        ("POST", f"/shutdowns/{shutdown}/jobs/add/", {"jobs": f"order-{theirs['order'].pk}"}),
        ("POST", f"/api/v1/shutdowns/{shutdown}/add-jobs/", {"jobs": [f"order-{theirs['order'].pk}"]}),
        ("POST", f"/shutdowns/{shutdown}/jobs/remove/", {"order": theirs["order"].pk}),
        ("POST", "/api/v1/readings/", [{"tag": "S-ONLY", "time": "2026-06-01", "hot_in": 400}]),
        ("GET", "/export/readings.csv", {"tag": "S-ONLY"}),
        ("GET", "/export/exchangers.csv", {"site": "South"}),
        ("GET", "/work-orders/load/", {"site": south.site.pk}),
        ("GET", "/search/", {"q": "S-ONL"}),
    ]:
        response = visitor.send(method, url, values)
        assert (response.changes, re.search(rb"S-ONLY,|>S-ONLY|>South|,South", response.body)) == (set(), None), url
    with pytest.raises(TableError, match="already a site"):
        load("exchangers", "tag,site,area [m2]\nS-ONLY,South,1\n", by=north.people["administrator"])


@pytest.mark.parametrize(
    ("action", "allowed"),
    [
        (lambda exchanger, by: register.revise_datasheet(exchanger, {"area": 5.0}, by=by), {"planner"}),
        (
            lambda exchanger, by: register.add_document(exchanger, {"number": str(by)}, "a", b"a", by=by),
            {"planner", "inspector"},
        ),
        (
            lambda exchanger, by: log_reading(exchanger, NOW, {"hot_in": 400}, by=by),
            {"planner", "inspector", "technician"},
        ),
        (lambda exchanger, by: log_cleaning(exchanger, {"date": TODAY}, by=by), {"planner", "technician"}),
    ],
    ids=["datasheet", "document", "reading", "cleaning"],
)
def test_the_services_check_role_and_site_themselves(north, south, action, allowed):
    exchanger = add_exchanger(north.site)
    for name, user in (north.people | {"outsider": south.people["administrator"]}).items():
        with nullcontext() if name in {"administrator", *allowed} else pytest.raises(PermissionDenied):
            action(exchanger, user)


def test_pages_take_no_more_queries_as_the_plant_grows(north):
    """Every list, form and page of one record, with four of each kind of record and then with eight."""
    growing = re.compile(
        r"export|v1/readings|\.pdf|shutdowns/\d+/(proposal/|pack/)?$"
    )  # by design, with each exchanger
    urls = [route.url for route in north.routes if "GET" in route.methods and not growing.search(route.url)]

    def queries(url):
        with CaptureQueriesContext(connection) as captured:
            north.visitors["administrator"].send("GET", url)
        return len(captured)

    passes.run_pass()
    ContentType.objects.get_for_models(*apps.get_models())  # or the first page to need one would look it up
    copy_exchangers(3)
    before = {url: queries(url) for url in urls}
    copy_exchangers(1)
    assert {url: (before[url], count) for url in urls if (count := queries(url)) != before[url]} == {}
    assert len(urls) > 250
