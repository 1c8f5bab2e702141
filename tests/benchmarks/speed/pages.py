"""Pages and API routes on the demo, and again once it has grown into a large company."""

import numpy as np
from django.db import connection, connections
from django.test import Client
from django.utils.module_loading import import_string

from cmms import registry
from cmms.accounts.demo import account
from cmms.serving import load_views
from equipment.register.models import Exchanger
from tests.benchmarks.speed import company
from tests.benchmarks.speed.support import command, report, settle, timed

_REQUESTS = 60
PAGES = [
    *("/", "/dashboard/", "/exchangers/", "/fouling/", "/inspections/", "/failures/", "/work-orders/"),
    *("/work-orders/board/", "/work-orders/calendar/", "/plans/", "/spares/", "/inspections/attention/"),
    *("/dashboard/exchangers/", "/dashboard/energy/"),
    *("/exchangers/{}/", "/exchangers/{}/fouling/", "/exchangers/{}/thickness/"),
    *("/api/v1/exchangers/", "/api/v1/assessments/", "/api/v1/work-orders/", "/api/v1/readings/?exchanger={}"),
]


def signed_in():
    client = Client(SERVER_NAME="localhost")
    client.force_login(account("planner"))
    return client


def _copy_of_the_database():
    """A connection to it."""
    copy = connection.copy()
    name = copy.settings_dict["NAME"] = f"{connection.settings_dict['NAME']}_copy"
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("VACUUM INTO %s", [name])
        else:
            cursor.execute(f"CREATE DATABASE {name} TEMPLATE {connection.settings_dict['NAME']}")
    return copy


def by_turns(client, page, databases, requests=_REQUESTS):
    """Milliseconds for each request to each database. They alternate, so that the machine's moods fall on all."""
    url = page.format(Exchanger.objects.tagged("E-104").get().pk)

    def request(database):
        connections["default"] = database
        return timed(lambda: _fetch(client, url)) * 1e3

    return np.array([[request(database) for database in databases] for _ in range(1 + requests)])[1:]


def _fetch(client, url):
    assert client.get(url).status_code == 200, url


def measure(scale):
    for step in sorted(registry.demo_steps, key=lambda step: step.while_serving):
        import_string(step.builder)()
    report("`hxcmms status` on the demo", f"{np.median([command('status')[0] for _ in range(3)]):.1f} s")
    client = signed_in()
    settle()
    databases = _copy_of_the_database(), connections["default"]
    company.grow(scale)
    load_views()
    for page in PAGES:
        small, large = np.percentile(by_turns(client, page, databases), 95, axis=0)
        report(f"`{page.format('ID')}`", f"{large:.0f} ms", f"Demo: {small:.0f} ms", large / small)
