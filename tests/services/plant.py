"""An installation with a small plant in it, as its users and its database see it from outside."""

import json
import os
import signal
import sqlite3
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit
from zipfile import ZipFile

import pandas as pd
import psycopg
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.factories import exact_reading
from tests.processes import Installation, children_of, is_running, wait_for

USERS = 20
PLANS = 120
SETUP = f"""
import json
from cmms.accounts.models import User
from cmms.accounts.services import issue_token
users = [User.objects.create_superuser(f"user{{number}}") for number in range({USERS})]
print(json.dumps([issue_token(user, "test", by=user) for user in users]))
"""
EXCHANGERS = "tag,site,kind,tema_type,tube_passes,area [m2],hot_cp [J/kg/K],cold_cp [J/kg/K]\n" + "".join(
    f"E-{number},North,shell-and-tube,AES,2,100,2500,4000\n" for number in range(1, 11)
)
DUE_PLANS = "name,tag,every,first_due\n" + "".join(
    f"Round {number},E-{number % 10 + 1},10 years,2026-01-01\n" for number in range(PLANS)
)


def readings_file(count, year=2020):
    """One a minute, shared between the first two exchangers."""
    values = {f"{name} [{'kg/s' if 'flow' in name else 'K'}]": round(each, 3) for name, each in exact_reading().items()}
    times = pd.date_range(f"{year}-01-01", periods=count, freq="min", name="time")
    return pd.DataFrame(values, index=times).assign(tag=["E-1", "E-2"] * (count // 2)).to_csv()


def contents_of(backup):
    """Each table's rows, and each file."""
    with ZipFile(backup) as archive:
        manifest = json.loads(archive.read("manifest.json"))
        found = {name: archive.read(f"files/{name}") for name in manifest["files"]}
        for name, table in manifest["tables"].items():
            rows = [row for line in archive.read(f"tables/{name}.jsonl").splitlines() for row in json.loads(line)]
            found[name] = [dict(zip(table["columns"], row, strict=True)) for row in rows]
    return found


class Plant(Installation):
    tokens = [""]

    @property
    def database_file(self):
        return self.folder / "data" / "hxcmms.sqlite3"

    def connect(self):
        url = self.environment.get("DATABASE_URL")
        return closing(psycopg.connect(url, autocommit=True) if url else sqlite3.connect(self.database_file, 120))

    def sql(self, statement):
        with self.connect() as link:
            cursor = link.execute(statement)
            rows = cursor.fetchall() if cursor.description else []
            link.commit()
        return rows

    def count(self, table):
        return self.sql(f"SELECT count(*) FROM {table}")[0][0]

    def bytes_written(self):
        """It grows with rows that are not yet committed too."""
        if "DATABASE_URL" in self.environment:
            return self.sql("SELECT pg_relation_size('fouling_reading')")[0][0]
        return sum(path.stat().st_size for path in self.database_file.parent.glob("hxcmms.sqlite3-wal"))

    def empty_the_log(self):
        """SQLite's, which it would otherwise write over without growing. It declines while another checkpoint runs."""
        if "DATABASE_URL" not in self.environment:
            wait_for(lambda: self.sql("PRAGMA wal_checkpoint(TRUNCATE)")[0][0] == 0, "the checkpoint")

    def wait_for_writing(self, since):
        wait_for(lambda: self.bytes_written() > since + 2**20, "the rows to be on their way in", every=0.01)

    def ask(self, server, path, values=None, user=0):
        """The status and the JSON. Values are posted: as a form if a file is among them."""
        headers, body = {"Authorization": f"Token {self.tokens[user]}"}, None
        if values is not None:
            is_form = "file" in values
            body = encode_multipart(BOUNDARY, values) if is_form else json.dumps(values)
            headers["Content-Type"] = MULTIPART_CONTENT if is_form else "application/json"
        with closing(HTTPConnection(urlsplit(server.url).netloc, timeout=300)) as link:
            link.request("POST" if body else "GET", path, body, headers)
            reply = link.getresponse()
            content = reply.read()
        return reply.status, json.loads(content) if "json" in reply.headers["Content-Type"] else content

    def health(self, server):
        return {name: each["ok"] for name, each in self.ask(server, "/health/")[1].items() if name != "ok"}

    def report_fault(self, server, title, user=0):
        return self.ask(server, "/api/v1/work-orders/report-fault/", {"exchanger": 1 + user % 10, "title": title}, user)

    def upload(self, server, content):
        """Leaves readings to the worker, and gives the import's id."""
        with self.write("readings.csv", content).open("rb") as file:
            status, upload = self.ask(server, "/api/v1/imports/", {"kind": "readings", "file": file, "background": "1"})
        assert status == 202, upload
        return upload["id"]

    def wait_for_import(self, pk):
        query = f"SELECT state, result FROM tables_upload WHERE id = {pk} AND state <> 'importing'"
        ((state, result),) = wait_for(lambda: self.sql(query), "the import to end", seconds=300)
        assert state == "imported", result + self.log.read_text()

    def wait_for_pass(self):
        before = self.count("scheduler_schedulerpass")
        wait_for(lambda: self.count("scheduler_schedulerpass") > before, "a pass")


def kill(server, part=None):
    """One part, or all of them at once as a power cut would."""
    children = children_of(server)
    victims = [children[part]] if part else [server.pid, *children.values()]
    for pid in victims:
        os.kill(pid, signal.SIGKILL)
    wait_for(lambda: not any(map(is_running, victims)), "the kill", every=0.01)
