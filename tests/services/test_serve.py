"""The real web server, workers and beat."""

import json
import os
import re
import socket
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from http.client import HTTPConnection
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, Request, build_opener

import pytest

from tests.processes import Installation, children_of, is_running, overdue_plant, wait_for
from tests.services import servers


def fetch(url, token):
    with build_opener(ProxyHandler({})).open(
        Request(url, headers={"Authorization": f"Token {token}"}), timeout=60
    ) as reply:
        return json.load(reply)


@pytest.mark.parametrize("stack", ["SQLite and the embedded broker", "PostgreSQL and Redis"])
def test_beat_and_the_worker_raise_the_order_and_ctrl_c_stops_them(tmp_path, stack):
    with ExitStack() as running:
        plant = Installation(tmp_path, HXCMMS_SCHEDULER_SECONDS="1", HXCMMS_LOG_LEVEL="INFO")
        if stack.startswith("PostgreSQL"):
            plant.environment["DATABASE_URL"] = running.enter_context(servers.postgresql()).url
            plant.environment["REDIS_URL"] = running.enter_context(servers.redis()).url
        plant.create_administrator("root", "a long phrase 42")
        token = plant.run("token", "root").stdout.strip()
        with plant.serving() as server:
            for kind, content in zip(("exchangers", "readings"), overdue_plant(datetime.now(UTC).date()), strict=True):
                plant.run("import", kind, plant.write(f"{kind}.csv", content))
            api = f"{server.url}/api/v1"
            wait_for(lambda: fetch(f"{api}/work-orders/", token)["count"], "the order")
            first = fetch(f"{api}/scheduler/status/", token)["last_pass"]
            wait_for(lambda: fetch(f"{api}/scheduler/status/", token)["last_pass"] != first, "another pass")
            assert fetch(f"{api}/work-orders/", token)["count"] == 1
            assert fetch(f"{api}/assessments/?state=due", token)["count"] == 1
            assert fetch(f"{api}/readings/", token)["results"][0]["u"] == pytest.approx(500, rel=1e-3)
            children = children_of(server).values()
            wait_for(lambda: list(tmp_path.glob("data/backups/nightly-*.zip")), "the first nightly backup")
            assert fetch(f"{server.url}/health/", "")["ok"]
        assert (server.returncode, len(children), any(map(is_running, children))) == (0, 3, False)
        assert "Traceback" not in plant.log.read_text()
        assert re.search(r"INFO scheduler\[\d+\] .* The pass took", plant.log.read_text())
        assert re.search(r"INFO jobs\[\d+\] .* Backed up", plant.log.read_text())


def is_listening(address):
    with socket.socket() as probe:
        return probe.connect_ex(address) == 0


@pytest.mark.slow
@pytest.mark.xdist_group("small")
def test_a_web_process_that_is_stopped_takes_no_new_request_and_finishes_the_one_under_way(small):
    body = json.dumps({"exchanger": 1, "title": "Leak"}).encode()
    headers = {"Authorization": f"Token {small.tokens[0]}", "Content-Type": "application/json"}
    with small.serving("serve", "--only", "web") as server:
        address = ("127.0.0.1", urlsplit(server.url).port)
        with closing(HTTPConnection(*address)) as slow, closing(HTTPConnection(*address)) as idle:
            slow.request("POST", "/api/v1/work-orders/report-fault/", body[:5], headers | {"Content-Length": len(body)})
            idle.request("GET", "/health/")
            idle.getresponse().read()
            server.terminate()
            wait_for(lambda: not is_listening(address), "the port to close")
            assert idle.sock.recv(1) == b""
            slow.send(body[5:])
            assert slow.getresponse().status == 201
        assert server.wait(60) == 0
    assert (small.count("orders_workorder"), "Traceback" in small.log.read_text()) == (1, False)


def test_a_dead_child_is_replaced_and_a_killed_server_leaves_none_behind(tmp_path):
    plant = Installation(tmp_path)
    with plant.serving() as server:
        wait_for(lambda: "hxcmms createsuperuser" in plant.log.read_text(), "the advice for a first start")
        assert "already serving" in plant.run("serve", "--port", "0", check=False).stderr
        victim = children_of(server)["jobs"]
        os.kill(victim, 9)
        children = wait_for(
            lambda: (found := set(children_of(server).values()) - {victim}) and len(found) == 3 and found, "a restart"
        )
        server.kill()
        wait_for(lambda: not any(map(is_running, children)), "the children to stop")
