"""Nothing here can start systemd or a container, but what they would run can be read."""

import re

import pytest
import yaml

from cmms.management.commands.serve import Command
from cmms.serving import PARTS
from tests.outside import ROOT
from tests.processes import Installation

DEPLOY = ROOT / "deploy"


def parts_run_by(command_lines):
    parser = Command().create_parser("hxcmms", "serve")
    assert {line[0] for line in command_lines} == {"serve"}
    return {part for line in command_lines for part in parser.parse_args(line[1:]).only}


def test_the_units_run_every_part_on_the_ports_that_the_proxy_expects():
    units = re.findall(r"(hxcmms-\w+@)(\w+)\.service", (DEPLOY / "hxcmms.target").read_text())
    starts = {unit: re.search("ExecStart=(.*)", (DEPLOY / f"{unit}.service").read_text())[1] for unit, _ in units}
    assert parts_run_by([starts[unit].replace("%i", name).split()[1:] for unit, name in units]) == set(PARTS)
    ports = re.findall(r"127\.0\.0\.1:(\d+)", (DEPLOY / "Caddyfile").read_text())
    assert ports == [name for unit, name in units if unit == "hxcmms-web@"]


def test_the_file_by_which_the_proxy_tells_that_a_process_is_up_needs_no_database(client):
    assert client.get(re.search("health_uri (.*)", (DEPLOY / "Caddyfile").read_text())[1]).status_code == 200


def test_the_containers_run_every_part():
    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"].values()
    assert parts_run_by([service["command"] for service in services if "build" in service]) == set(PARTS)


def test_the_sample_settings_pass_the_deployment_check(tmp_path):
    sample = dict(re.findall(r"^#?([A-Z_]+)=(.*)", (DEPLOY / "hxcmms.env").read_text(), re.MULTILINE))
    plant = Installation(tmp_path, **sample | {"HXCMMS_DATA_DIR": str(tmp_path), "DATABASE_URL": "", "REDIS_URL": ""})
    assert "no issues" in plant.run("check", "--deploy", "--fail-level", "WARNING").stdout


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("HXCMMS_BACKUPS_KEPT", "-1"),
        ("HXCMMS_STORAGE_OPTIONS", "[1]"),
        ("HXCMMS_STORAGE", "no.such.Storage"),
        ("HXCMMS_REQUIRE_TWO_STEP", "yes"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, variable, value):
    result = Installation(tmp_path, **{variable: value}).run("status", check=False)
    assert (result.returncode, result.stderr.split()[0]) == (1, variable)
