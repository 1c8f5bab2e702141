"""`make bench`: each speed figure beside its floor, on data that it builds, on SQLite and on PostgreSQL."""

import argparse
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from importlib import import_module

PARTS = ("arithmetic", "imports", "daily", "pages")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", choices=PARTS, action="append")
    parser.add_argument("--database", choices=["sqlite", "postgresql"], action="append")
    parser.add_argument("--scale", type=float, default=1, help="a share of the full sizes, for a quick look")
    parser.add_argument("--here", action="store_true", help="use the installation that the environment names")
    options = parser.parse_args()
    if options.here:
        return _measure(options.part[0], options.scale)
    for database in options.database or ["sqlite", "postgresql"]:
        print(f"\n## {database}\n\n| Work | Measured | Against | Ratio |\n|---|---|---|---|", flush=True)
        for part in options.part or PARTS:
            _in_a_new_installation(database, part, options.scale)
    return None


def _in_a_new_installation(database, part, scale):
    from tests.services import servers

    own = {name: value for name, value in os.environ.items() if not name.startswith(("HXCMMS_", "DATABASE_", "REDIS_"))}
    # An installed package is compiled once, and not by each command.
    own.pop("PYTHONDONTWRITEBYTECODE", None)
    with ExitStack() as running:
        own |= {"HXCMMS_DATA_DIR": running.enter_context(tempfile.TemporaryDirectory()), "HXCMMS_TIME_ZONE": "UTC"}
        if database == "postgresql":
            own["DATABASE_URL"] = running.enter_context(servers.postgresql()).url
        command = [sys.executable, "-m", __package__, "--here", "--part", part, "--scale", str(scale)]
        subprocess.run(command, env=own, check=True)


def _measure(part, scale):
    os.environ.update(
        DJANGO_SETTINGS_MODULE="cmms.settings", OPENBLAS_NUM_THREADS="1", HXCMMS_API_REQUESTS_PER_MINUTE="0"
    )
    import django

    from cmms.cli import migrate_if_needed

    django.setup()
    migrate_if_needed()
    import_module(f"{__package__}.{part}").measure(scale)


main()
