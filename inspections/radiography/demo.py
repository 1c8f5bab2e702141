"""Simulated radiographs: drawn by a formula, and labelled so in the image itself."""

from io import BytesIO

import numpy as np
from PIL import Image, ImageDraw

from cmms.accounts.demo import backdated
from inspections.radiography import services
from inspections.radiography.models import Indication, Shot, Weld
from inspections.records.demo import days_ago, demo_exchanger, inspector, simulated_record
from inspections.records.models import Inspection
from inspections.records.services import save_part

MM, _PIXELS_A_MM = 1e-3, 4
Flaw = tuple[str, int, int, int]  # kind, then start, length and width in mm


def build() -> None:
    seam = _weld("E-201", "LS-1", "Shell long seam", "full", 16)
    with simulated_record(seam.exchanger, "radiography", 128) as record:
        _shoot(record, seam, "0-1", "accepted", [("porosity", 95, 2, 2)])
        _shoot(record, seam, "1-2", "rejected", [("slag", 60, 14, 2), ("slag", 170, 5, 1)])
    _repair(seam, "1-2", 126)
    with simulated_record(seam.exchanger, "radiography", 124) as record:
        _shoot(record, seam, "1-2", "accepted", [("slag", 170, 5, 1)])

    girth = _weld("E-501", "CS-2", "Channel girth seam", "spot", 10)
    with simulated_record(girth.exchanger, "radiography", 9) as record:
        _shoot(record, girth, "3-4", "rejected", [("incomplete-fusion", 120, 28, 1)])
    _repair(girth, "3-4", 4)


def _weld(tag: str, name: str, description: str, extent: str, thickness: int) -> Weld:
    values = {"name": name, "description": description, "extent": extent, "thickness": thickness * MM}
    with backdated(days=130):
        return services.save_weld(demo_exchanger(tag), None, values, by=inspector())


def _repair(weld: Weld, position: str, age: int) -> None:
    values = {
        "position": position,
        "date": days_ago(weld.exchanger, age),
        "description": "Ground out and rewelded (simulated).",
    }
    with backdated(days=age):
        services.record_repair(weld, values, by=inspector())


def _shoot(record: Inspection, weld: Weld, position: str, decision: str, flaws: list[Flaw]) -> None:
    values = {
        "weld": weld,
        "position": position,
        "iqi": "Wire set B, wire 7 seen",
        "density": 2.6,
        "decision": decision,
    }
    shot = save_part(record, Shot(inspection=record), values, by=inspector())
    for kind, start, length, width in flaws:
        sizes = {"kind": kind, "start": start * MM, "length": length * MM, "width": width * MM}
        save_part(record, Indication(shot=shot), sizes, by=inspector())
    name = f"simulated-{weld}-{position}.tif"
    services.add_radiograph(shot, name, _film(f"SIMULATED  {weld}  {position}", flaws, shot.pk), by=inspector())


def _film(label: str, flaws: list[Flaw], seed: int) -> bytes:
    """A weld bead is bright on a film, and a void in it is dark."""
    y, x = np.mgrid[-40 : 40 : 80j * _PIXELS_A_MM, 0 : 260 : 260j * _PIXELS_A_MM]
    bead = np.exp(-((y / (9 + 0.5 * np.sin(x / 6))) ** 4)) * (1 + 0.05 * np.sin(x * 1.3 + y**2 / 25))
    grey = 0.3 + 0.3 * bead - 2e-6 * (x - 130) ** 2 + np.random.default_rng(seed).normal(0, 0.012, x.shape)
    for _, start, length, width in flaws:
        grey -= 0.17 * np.exp(-(((x - start - length / 2) / (length / 2)) ** 4) - ((y - 2) / (0.6 * width)) ** 2)
    marks = Image.new("L", grey.shape[::-1])
    ImageDraw.Draw(marks).text((24, 14), label, fill=255, font_size=30)
    grey = np.clip(grey + np.asarray(marks) / 600, 0, 1)
    Image.fromarray((grey * 65_535).astype(np.uint16)).save(buffer := BytesIO(), "TIFF")
    return buffer.getvalue()
