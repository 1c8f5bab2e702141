"""Pages and API routes on the demo, and again once it has grown into a large company."""

from datetime import timedelta

import numpy as np
import time_machine
from django.db import connection, connections
from django.test import Client
from django.utils import timezone
from django.utils.module_loading import import_string

from cmms import registry
from cmms.accounts.demo import account
from cmms.serving import load_views
from equipment.register.models import Exchanger
from scheduling.scheduler.passes import run_pass
from tests.benchmarks.speed import company
from tests.benchmarks.speed.routes import addresses
from tests.benchmarks.speed.support import command, report, settle, timed

_REQUESTS = 60
PAGES = [
    *("/", "/dashboard/", "/exchangers/", "/fouling/", "/inspections/", "/failures/", "/work-orders/"),
    *("/work-orders/board/", "/work-orders/calendar/", "/plans/", "/spares/", "/inspections/attention/"),
    *("/dashboard/exchangers/", "/dashboard/energy/"),
    *("/exchangers/{}/", "/exchangers/{}/fouling/", "/exchangers/{}/thickness/"),
    *("/api/v1/exchangers/", "/api/v1/assessments/", "/api/v1/work-orders/", "/api/v1/readings/?exchanger={}"),
]
_NOT_LINKED = [
    *("/api/v1/", "/api/v1/dashboard/figures/", "/api/v1/reliability/summary/", "/search/?q=E-1"),
    *("/api/v1/exchangers/{}/status/", "/api/v1/assessments/{}/", "/api/v1/cleaning-advice/{}/results/"),
    "/work-orders/load/?site=1",
]


def signed_in():
    client = Client(SERVER_NAME="localhost")
    client.force_login(account("planner"))
    return client


def _example():
    return Exchanger.objects.tagged("E-104").get().pk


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
    url = page.format(_example())

    def request(database):
        connections["default"] = database
        return timed(lambda: _fetch(client, url)) * 1e3

    return np.array([[request(database) for database in databases] for _ in range(1 + requests)])[1:]


def _fetch(client, url):
    assert client.get(url).status_code == 200, url


def measure(scale):
    for step in sorted(registry.demo_steps, key=lambda step: step.while_serving):
        import_string(step.builder)()
    client = signed_in()
    settle()
    report("`hxcmms status` on the demo", f"{np.median([command('status')[0] for _ in range(9)]):.1f} s")
    first = [page.format(_example()) for page in (*PAGES, *_NOT_LINKED)]
    others = [url for url in addresses(client, first) if url not in first[: len(PAGES)]]
    databases = _copy_of_the_database(), connections["default"]
    company.grow(scale)
    load_views()
    for page in PAGES:
        small, large = np.percentile(by_turns(client, page, databases), 95, axis=0)
        report(f"`{page.format('ID')}`", f"{large:.0f} ms", f"Demo: {small:.0f} ms", large / small)
    _report_the_others(client, others, databases)
    _report_a_pass()


def _report_the_others(client, urls, databases):
    """They are too many to ask for as often, so each has its median, and only those that miss a target are listed."""
    slow = scaling = 0
    for url in urls:
        small, large = np.median(by_turns(client, url, databases, 1 if "/shutdowns/" in url else 5), axis=0)
        slow, scaling = slow + (large > 200), scaling + (200 >= large > 2 * small)
        if large > min(200, 2 * small):
            report(f"`{url}`, median", f"{large:.0f} ms", f"Demo: {small:.0f} ms", large / small)
    report(f"{len(urls)} other pages and routes", f"{slow} over 200 ms", f"{scaling} more over twice the demo")


def _report_a_pass():
    count = Exchanger.objects.active().count()
    run_pass()
    with time_machine.travel(timezone.now() + timedelta(days=1)):
        for work in ("The company's first pass of a night", "A later pass of it"):
            report(work, f"{timed(run_pass) / count * 1e3:.1f} ms an exchanger")
