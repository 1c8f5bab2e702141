import logging
from types import SimpleNamespace

import pytest
import time_machine
from django.db import connection, transaction
from django.test import Client
from hypothesis import HealthCheck, settings
from rest_framework.test import APIClient

from cmms.accounts.models import Role, Site, User
from cmms.accounts.services import issue_token
from tests.factories import NOW, add_exchanger

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_hidden_errors(request, caplog):
    """The product logs some failures and carries on. A test must not pass over one unawares."""
    yield
    if "expects_logged_errors" not in request.fixturenames:
        errors = [record for record in caplog.get_records("call") if record.levelno >= logging.ERROR]
        assert not errors, logging.Formatter().format(errors[0])


@pytest.fixture
def expects_logged_errors():
    pass


@pytest.fixture
def clock():
    with time_machine.travel(NOW, tick=True) as traveller:
        yield traveller


@pytest.fixture
def database(db, clock, monkeypatch):
    """The test's own transaction never commits, so run commit hooks where the product's would."""
    depth, leave = len(connection.atomic_blocks), transaction.Atomic.__exit__

    def leave_and_run_hooks(block, *error):
        leave(block, *error)
        if len(connection.atomic_blocks) == depth:
            hooks, connection.run_on_commit = connection.run_on_commit, []
            for _, hook, _ in hooks:
                hook()

    monkeypatch.setattr(transaction.Atomic, "__exit__", leave_and_run_hooks)


@pytest.fixture
def north(database):
    return Site.objects.create(name="North", energy_price_per_mwh=30.0, heater_efficiency=0.75, co2_kg_per_mwh=200.0)


@pytest.fixture
def south(database):
    return Site.objects.create(name="South")


@pytest.fixture
def cast(north, south):
    """Each role at North, and an administrator of South alone as the `outsider`."""
    people = {}
    for name, role, site in [*((role.value, role, north) for role in Role), ("outsider", Role.ADMINISTRATOR, south)]:
        people[name] = User.objects.create(username=name, role=role, password="!")
        people[name].sites.add(site)
    return SimpleNamespace(**people)


@pytest.fixture
def exchanger(north):
    return add_exchanger(north)


@pytest.fixture
def pages(cast):
    def signed_in(name="planner"):
        client = Client()
        client.force_login(getattr(cast, name))
        return client

    return signed_in


@pytest.fixture
def api(cast):
    def with_token(name="planner"):
        user, client = getattr(cast, name), APIClient()
        client.default_format = "json"
        client.credentials(HTTP_AUTHORIZATION=f"Token {issue_token(user, 'test', by=user)}")
        return client

    return with_token
