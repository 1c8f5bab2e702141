"""The files that hold words for users, and the catalogue that each one's words go in."""

from collections import defaultdict
from functools import cache
from pathlib import Path

from django.apps import apps

from cmms.language.labels import PACKAGES
from tests.outside import ROOT

SCRIPTS = "scripts"  # which share a catalogue, since the browser loads it whole
# Reference data and the engineering are no Django apps, so their words go with the app that shows them.
_SHOWN_BY = {
    "fixtures/cleaning": "equipment/cleaning",
    "fixtures/failure_catalogue.toml": "inspections/failures",
    "fixtures/job_templates.toml": "scheduling/orders",
    **{
        f"equipment/engineering/{part}": f"equipment/{part}"
        for part in ("cleaning", "economics", "fouling", "packages", "rating")
    },
    "equipment/engineering": "equipment/register",
    **{
        f"inspections/engineering/{module}.py": f"inspections/{app}"
        for app, modules in {
            "thickness": "corrosion general_loss walls",
            "tubes": "tubes",
            "radiography": "radiography",
            "failures": "agents mechanisms reliability troubleshooting",
        }.items()
        for module in modules.split()
    },
    "inspections/engineering": "inspections/mechanical",
}


@cache
def app_folders():
    """The deepest first."""
    names = [app.name for app in apps.get_app_configs() if app.name.startswith(PACKAGES)]
    return [*sorted((name.replace(".", "/") for name in names), key=len, reverse=True), SCRIPTS]


def app_of(path):
    if Path(path).suffix == ".js":
        return SCRIPTS
    homes = _SHOWN_BY | {folder: folder for folder in app_folders()}
    return next((app for start, app in homes.items() if Path(path).is_relative_to(start)), None)


@cache
def _files_by_app():
    found = defaultdict(list)
    for package in (*PACKAGES, "fixtures"):
        for path in (each.relative_to(ROOT) for each in (ROOT / package).rglob("*")):
            if path.suffix in (".py", ".html", ".txt", ".toml", ".js") and "migrations" not in path.parts:
                found[app_of(path)].append(path)
    return found


def files_of(app):
    return sorted(_files_by_app()[app])
