"""Simulated deposit samples, and each site's own entries for its graphite gaskets."""

from datetime import timedelta

from cmms.accounts.demo import account
from cmms.accounts.models import Role, Site
from equipment.cleaning.matrix import edit_matrix
from equipment.cleaning.samples import record_sample
from equipment.register.models import Exchanger

_SAMPLES = [
    ("E-104", "tube", "waxy", "mineral oil 65 %, iron oxide 25 %"),
    ("E-106A", "tube", "grains", "coke 45 %, sulfides 35 %, mineral oil 20 %"),
    ("E-106A", "shell", "glassy", ""),
    ("E-107", "tube", "slime", "biofilm 70 %, calcium carbonate 20 %"),
    ("E-108", "tube", "scale", "calcium carbonate 92 %"),
]
_ON_GRAPHITE = {"nitric": "N", "sulfuric": "?", "organic": "F"} | dict.fromkeys(
    ("hydrochloric", "sulfamic", "formic", "edta", "trisodium-phosphate", "caustic"), "90"
)


def build() -> None:
    for site in Site.objects.all():
        for solvent, value in _ON_GRAPHITE.items():
            cell = {"solvent": solvent, "subject": "graphite", "value": value}
            edit_matrix(site, **cell, reason="Simulated for the demo.", by=account(Role.ADMINISTRATOR))
    for tag, side, appearance, composition in _SAMPLES:
        exchanger = Exchanger.objects.tagged(tag).get()
        values = {"side": side, "appearance": appearance, "composition": composition, "notes": "Simulated."}
        record_sample(exchanger, values | {"date": exchanger.site.today() - timedelta(300)}, by=account(Role.PLANNER))
