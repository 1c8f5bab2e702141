"""schemathesis against the API, in process.

It tries a few cases of each operation, or `FUZZ_CASES`. All but one share of the operations are marked slow.
"""

import os
import re
from contextlib import suppress

import pytest
import schemathesis
from django.db import transaction
from django.urls import resolve
from drf_spectacular.generators import SchemaGenerator
from hypothesis import Phase, given, seed, settings
from hypothesis.errors import Unsatisfiable
from requests import Request
from schemathesis import GenerationMode

from tests.access import bodies
from tests.access.company import Call, build_plant, changing_call

CASES = int(os.environ.get("FUZZ_CASES", 3))
SHARES = 8


def cases_of(operation):
    cases = []
    for mode in GenerationMode:

        @seed(8)
        @settings(max_examples=CASES, phases=[Phase.generate])
        @given(operation.as_strategy(generation_mode=mode))
        def collect(case):
            cases.append(case)

        with suppress(Unsatisfiable, pytest.skip.Exception, schemathesis.core.control.SkipTest):
            collect()
    return cases


def send_as_generated(case, visitor, url):
    """To a record that exists, since nearly every generated id would end at a 404."""
    parts = case.as_transport_kwargs(base_url="http://testserver")
    wanted = {key: parts[key] for key in ("params", "json", "data", "files") if key in parts}
    request = Request(case.method, f"http://testserver{url}", **wanted).prepare()
    with transaction.atomic():
        visitor.generic(case.method, request.path_url, request.body or "", request.headers.get("Content-Type", ""))
        transaction.set_rollback(True)


def send_value_by_value(case, visitor, call):
    """Each within input that is otherwise good, so that it gets past the serializer to the service."""
    if isinstance(case.body, dict) and isinstance(call.values, dict) and not bodies.has_files(call.values):
        for name, value in list(case.body.items())[:CASES]:
            with suppress(TypeError):  # bytes, which JSON cannot carry
                call.by(visitor, call.values | {name: value})
    for name, value in (case.query or {}).items():
        if call.method == "GET" and value is not None:
            with suppress(TypeError, UnicodeError):
                call.by(visitor, {name: value})


@pytest.mark.parametrize("share", [0, *(pytest.param(share, marks=pytest.mark.slow) for share in range(1, SHARES))])
def test_no_input_makes_a_server_error(db, clock, settings, caplog, expects_logged_errors, share):
    settings.API_REQUESTS_PER_MINUTE = 0
    plant = build_plant("North")
    visitor, description = plant.visitors["administrator"], SchemaGenerator().get_schema(public=True)
    operations = [result.ok() for result in schemathesis.openapi.from_dict(description).get_all_operations()]
    routes = {route.name: route for route in plant.routes}
    for operation in operations[share::SHARES]:
        route = routes[resolve(re.sub(r"{\w+}", "1", operation.path)).view_name]
        method = operation.method.upper()
        call = Call(route, method) if method == "GET" else changing_call(plant, route, method)
        for case in cases_of(operation):
            send_as_generated(case, visitor, route.url)
            send_value_by_value(case, visitor, call)
    errors = [record for record in caplog.records if record.exc_info]
    assert sorted({f"{error.getMessage()}: {error.exc_info[1]!r}" for error in errors}) == []
