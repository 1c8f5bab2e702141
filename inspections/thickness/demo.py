"""Ten years of simulated thickness surveys."""

from dataclasses import dataclass
from random import Random

from cmms.accounts.demo import account, backdated
from cmms.accounts.models import Role
from equipment.register import components
from equipment.register.models import Component, Exchanger
from inspections.records.demo import days_ago, demo_exchanger, inspector, simulated_record
from inspections.records.models import Finding, Status
from inspections.records.services import save_part
from inspections.thickness.minimum import minimum_of
from inspections.thickness.models import Point
from inspections.thickness.services import Entry, add_points, set_readings, update_point

MM = 1e-3


@dataclass(frozen=True)
class Story:
    tag: str
    ages: tuple[int, ...]  # of each survey, in days
    used: float  # share of the worst point's margin that has gone by the last one
    last: Status = Status.APPROVED
    twist: str = ""


STORIES = [
    Story("E-101", (3650, 2190, 420), 0.28),
    Story("E-104", (3600, 2100, 1050, 240), 0.62, twist="grid"),
    Story("E-106A", (3660, 1830, 6), 1.04, Status.SUBMITTED),
    Story("E-107", (3700, 2300, 930), 0.74),
    Story("E-201", (3500, 1700, 130), 0.35, twist="replaced"),
    Story("E-402", (3400, 1500, 21), 0.3, Status.SUBMITTED, twist="growth"),
    Story("E-501", (3300, 1400, 0), 0.45, Status.DRAFT),
    Story("E-202", (3550, 1900, 16), 0.4, twist="referred"),
]
# Name, kind, side, shape, point prefix, and each point's place on the schematic.
_PARTS = [
    (
        "Shell",
        "shell",
        "shell",
        "cylinder",
        "S",
        [(0.33, 0.35), (0.49, 0.35), (0.66, 0.35), (0.33, 0.75), (0.49, 0.75), (0.64, 0.75)],
    ),
    ("Channel", "channel", "tube", "cylinder", "C", [(0.105, 0.36), (0.105, 0.74)]),
    ("Shell cover", "head", "shell", "ellipsoid", "H", [(0.88, 0.55)]),
    ("Nozzle N1", "nozzle", "shell", "", "N", [(0.252, 0.29)]),
]


def build() -> None:
    for seed, story in enumerate(STORIES):
        exchanger = demo_exchanger(story.tag)
        with backdated(days=story.ages[0] + 1):
            points = [point for part in _PARTS for point in _add_part(exchanger, *part)]
        _survey(exchanger, story, points, Random(seed))
        if story.twist == "referred":
            update_point(points[-1], {"t_min": 4.8 * MM}, by=account(Role.PLANNER))


def _add_part(
    exchanger: Exchanger, name: str, kind: str, side: str, shape: str, prefix: str, pins: list[tuple[float, float]]
) -> list[Point]:
    values: dict[str, object] = {"name": name, "kind": kind, "side": side, "shape": shape}
    if shape:
        values |= {
            "inside_diameter": exchanger.datasheet.shell_id,
            "stress": 118e6,
            "test_stress": 138e6,
            "joint_efficiency": 0.85,
        }
        needed = minimum_of(Component(**values), exchanger.datasheet).value or 0
        values["nominal"] = round(needed / MM + 4.5) * MM
    else:
        values |= {"nominal": 12.7 * MM, "t_min": 7.2 * MM}
    component = components.save_component(exchanger, None, values, by=inspector())
    places = [{"name": f"{prefix}-{number}", "pin_x": x, "pin_y": y} for number, (x, y) in enumerate(pins, start=1)]
    return add_points(component, places, by=inspector())


def _survey(exchanger: Exchanger, story: Story, points: list[Point], random: Random) -> None:
    # Water collects along the bottom of the shell.
    severity = {point: 1.0 if point.name == "S-5" else random.uniform(0.2, 0.65) for point in points}
    replaced = 900 if story.twist == "replaced" else None
    for age in story.ages:
        is_last, entries = age == story.ages[-1], {}
        if replaced and is_last:
            with backdated(days=replaced):
                channel = exchanger.components.get(name="Channel")
                values = {"date": days_ago(exchanger, replaced), "nominal": channel.nominal, "note": "Simulated"}
                components.replace_component(channel, values, by=inspector())
        for point in points:
            part = point.component
            margin = (part.nominal or 0) - (minimum_of(part, exchanger.datasheet).value or 0)
            began = replaced if replaced and is_last and part.name == "Channel" else story.ages[0] + 700
            worn = (part.nominal or 0) - margin * story.used * severity[point] * (began - age) / (
                story.ages[0] + 700 - story.ages[-1]
            )
            count = 3 if story.twist == "grid" and part.name == "Shell" and is_last else 1
            entries[point] = Entry([round(worn / MM + random.gauss(0, 0.04), 2) * MM for _ in range(count)])
        if story.twist == "growth" and is_last:
            entries[points[1]] = Entry([round(entries[points[1]].thicknesses[0] * 1.25, 5)])
        if story.twist == "referred" and is_last:
            entries[points[-1]] = Entry([7.1 * MM])  # under the nozzle's minimum, until a planner lowers that
        status, calibration = (
            story.last if is_last else Status.APPROVED,
            400 if story.twist == "growth" and is_last else 95,
        )
        with simulated_record(exchanger, "ut-thickness", age, status, calibration) as record:
            set_readings(record, entries, by=inspector())
            if is_last and story.used > 1:
                finding = {
                    "severity": "major",
                    "location": "Shell, bottom",
                    "description": "Thinning along the bottom of the shell, worst at S-5.",
                    "recommendation": "Map the area on a 50 mm grid, and assess it before the next start.",
                }
                save_part(record, Finding(inspection=record), finding, by=inspector())
