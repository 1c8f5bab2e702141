"""Store a backup of one record of every kind, under this version's number, for later versions to open.

`make stored-plant` runs it. Do so at each release, and never remake the file of a version that has been released.
"""

import json
import os
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

FOLDER = Path(__file__).with_name("stored")


def stored():
    return sorted(FOLDER.glob("*.zip"))


def losses(before, after):
    """The files and tables that lack something which they had. New tables, columns and rows are no loss.

    A migration that moves or rewrites data on purpose has to be allowed for here.
    """
    return [name for name, had in before.items() if not _holds(after.get(name), had)]


def _holds(now, had):
    if now is None or isinstance(had, bytes) or not had:
        return now == had or not had
    kept = {_canonical(row.get(column, "gone") for column in had[0]) for row in now}
    return all(_canonical(row.values()) in kept for row in had)


def _canonical(values):
    """PostgreSQL puts the keys of JSON in an order of its own."""

    def parsed(value):
        with suppress(ValueError):
            return json.loads(value) if isinstance(value, str) and value.startswith(("{", "[")) else value
        return value

    return json.dumps([parsed(value) for value in values], sort_keys=True)


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    import django
    import time_machine

    django.setup()
    from cmms.accounts.models import Role, Site, User
    from cmms.cli import migrate_if_needed
    from cmms.operations.backup import write_backup
    from tests.factories import NOW
    from tests.routes import populate

    migrate_if_needed()
    with time_machine.travel(NOW, tick=True):
        site = Site.objects.create(name="North", energy_price_per_mwh=30.0)
        planner = User.objects.create(username="planner", role=Role.PLANNER, password="!")
        planner.sites.add(site)
        populate(site, planner)
        FOLDER.mkdir(exist_ok=True)
        path = FOLDER / f"{version('hxcmms')}.zip"
        manifest = write_backup(path)
    print(f"Stored {manifest.rows} rows in {path}")


if __name__ == "__main__":
    main()
