"""One simulated record of each other method."""

from typing import Any

from inspections.examinations.results import MODELS
from inspections.records.demo import demo_exchanger, inspector, simulated_record
from inspections.records.services import save_part

MM = 1e-3
# Tag, method, age in days, and results.
RECORDS: list[tuple[str, str, int, dict[str, Any]]] = [
    ("E-101", "external-visual", 418, {"corrosion": "light"}),
    ("E-104", "internal-visual", 352, {"location": "Channel", "corrosion": "light", "deposits": "Soft, waxy and dark"}),
    ("E-108", "borescope", 13, {"tubes_viewed": 40, "reach": 4.5, "deposit": "light", "damage": "none"}),
    ("E-301A", "penetrant", 380, {"location": "Tube-to-tubesheet welds", "penetrant": "visible", "dwell": 900.0}),
    (
        "E-403",
        "magnetic-particle",
        260,
        {"location": "Shell seams", "material": "SA-516 Gr.70", "technique": "yoke", "particles": "wet-fluorescent"},
    ),
    ("E-205", "thermography", 30, {"location": "Casing", "hot_spot": 341.15, "reference": 332.15, "emissivity": 0.9}),
    ("EA-109", "vibration", 400, {"location": "Fan bearing", "amplitude": 2.1 * MM, "frequency_hz": 24.5}),
    ("EA-109", "vibration", 8, {"location": "Fan bearing", "amplitude": 5.6 * MM, "frequency_hz": 24.8}),
    (
        "E-201",
        "pressure-test",
        122,
        {"side": "shell", "medium": "water", "pressure": 2.34e6, "hold": 3600.0, "drop": 0.0},
    ),
    (
        "E-103",
        "leak-test",
        328,
        {"side": "shell", "medium": "air", "pressure": 2e5, "hold": 1800.0, "drop": 0.0, "detection": "bubbles"},
    ),
    ("E-605", "hammer-test", 500, {"location": "Saddles", "sound": "ringing"}),
    ("E-111", "test-drilling", 700, {"location": "Shell", "diameter": 3 * MM, "depth": 4 * MM}),
    (
        "E-104",
        "flange-opening",
        353,
        {"location": "Channel cover", "gasket": "damaged", "faces": "sound", "bolting": "sound", "made_good": True},
    ),
    (
        "E-103",
        "pulled-tube",
        329,
        {"row": 2, "tube": 5, "original_wall": 2.11 * MM, "least_wall": 1.2 * MM, "surface": "outside"},
    ),
]


def build() -> None:
    for tag, method, age, values in RECORDS:
        with simulated_record(demo_exchanger(tag), method, age) as record:
            save_part(record, MODELS[method](inspection=record), values, by=inspector())
