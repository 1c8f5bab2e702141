"""The stresses that two saddles put in the measured shell."""

import math
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from cmms.language import Words, say
from cmms.units import quantities as q
from cmms.units.fields import proper_share
from equipment.calculations.registry import Calculation, Case, Input
from equipment.calculations.results import Column, Figure, Result, Step, Table
from equipment.engineering.materials import Family, family_of
from equipment.register.models import Component, Datasheet, Exchanger
from equipment.register.thermal import is_shell_and_tube
from inspections.engineering.saddles import Limits, Saddles
from inspections.mechanical.measured import Wall, judge, wall_of
from inspections.mechanical.models import SaddleDetails

# What any steel still has at 450 °C.
_STEEL_MODULUS = 160e9
_STEEL_WEIGHT = 77e3  # N/m³
_STEELS = (Family.CARBON_STEEL, Family.AUSTENITIC, Family.FERRITIC, Family.DUPLEX)
_CHECKS: dict[str, tuple[Words, Words]] = {
    "tension": (_("Lengthwise tension, with pressure"), "S·E"),
    "compression": (_("Lengthwise compression"), _("S, or modulus·t/16R")),
    "shear": (_("Shear"), "0.8·S"),
    "horn": (_("At the horn"), "1.25·S"),
    "ring": (_("Ring compression"), _("Half of yield")),
}


def is_shell(component: Component) -> bool:
    return component.kind == Component.Kind.SHELL


def _radius(wall: Wall, sheet: Datasheet) -> float | None:
    diameters = [part.outside_diameter or part.inside_diameter for part in wall.components]
    # A kettle's stated bore is that of its neck.
    bore = None if sheet.tema and sheet.tema.shell == "K" else sheet.shell_id
    return diameter / 2 if (diameter := max(filter(None, diameters), default=bore)) else None


def inputs(exchanger: Exchanger) -> list[Input]:
    sheet, details = exchanger.datasheet, SaddleDetails.of(exchanger)
    wall = wall_of(details, is_shell)
    pressures = [sheet.shell_design_pressure, *(part.design_pressure for part in wall.components)]
    pressure = max((each for each in pressures if each is not None), default=None)
    efficiency, highest = wall.least("joint_efficiency"), say("The highest of the datasheet's and the components'.")
    modulus = _STEEL_MODULUS if family_of(sheet.shell_material) in _STEELS else None
    return [
        *wall.inputs(say("Shell")),
        Input(
            "joint_efficiency", say("Joint efficiency E"), "", efficiency, validators=[proper_share], group=say("Shell")
        ),
        Input("pressure", say("Design pressure"), q.GAUGE_PRESSURE, pressure, hint=highest, group=say("Shell")),
        *details.inputs(
            *("radius", "length", "head_depth", "modulus", "yield_stress"),
            group=say("Shell"),
            optional=["yield_stress"],
            radius=(_radius(wall, sheet), say("From the register.")),
            modulus=(modulus, say("A low value for steel.")),
        ),
        *details.inputs("load", "overhang", "width", "angle", "k6", group=say("Saddles"), optional=["k6"]),
    ]


def _doubts(saddles: Saddles) -> list[str]:
    """A slip of a digit or a unit in what is kept must not pass a thin shell."""
    doubts = []
    if saddles.load < math.pi * saddles.radius * saddles.thickness * saddles.length * _STEEL_WEIGHT:
        doubts.append(say("The load is less than half the weight of the bare shell. Check it and its unit."))
    if saddles.k.k6 < replace(saddles, k6=None).k.k6 / 2:
        doubts.append(say("K6 is less than half of what the formula gives. Check it."))
    return doubts


def run(case: Case) -> Result:
    names = ("load", "radius", "thickness", "length", "head_depth", "overhang", "width", "angle", "pressure", "k6")
    saddles = Saddles(**{name: case[name] for name in names})
    if saddles.overhang > saddles.length / 4 and not math.isclose(saddles.overhang, saddles.length / 4, rel_tol=1e-3):
        raise ValidationError(
            {"overhang": say("Zick's method needs the saddles within a quarter of the length of the ends.")}
        )
    if saddles.thickness > saddles.radius / 5:
        raise ValidationError({"radius": say("Zick's method is for thin shells. Check the radius and its unit.")})
    limits = Limits(case["stress"], case["joint_efficiency"], case["modulus"], case["yield_stress"])
    wall = wall_of(SaddleDetails.of(case.exchanger), is_shell)
    verdict, figures = judge(
        case, say("Shell on its saddles"), wall, saddles.required_thickness(limits), _doubts(saddles)
    )
    columns = [
        Column("stress", say("Stress")),
        Column("value", pgettext("stress", "Is"), q.STRESS),
        Column("allowed", pgettext("stress", "Allowed"), q.STRESS),
    ]
    columns += [Column("rule", say("Rule")), Column("share", say("Share used"), q.SHARE)]
    rows = [
        [str(_CHECKS[name][0]), stress, most, str(_CHECKS[name][1]), stress / most]
        for name, (stress, most) in saddles.checks(limits).items()
    ]
    warnings = []
    if case["pressure"] < 0 or any(part.external_pressure for part in wall.components):
        warnings.append(say("Collapse under external pressure is not checked."))
    if (case.exchanger.datasheet.shells_in_series or 1) * (case.exchanger.datasheet.shells_in_parallel or 1) > 1:
        warnings.append(say("Where shells are stacked, the load must include those above."))
    table = Table("stresses", say("Stresses against their limits"), columns, rows)
    return Result([verdict], figures, warnings, tables=[table], steps=_steps(saddles))


def _steps(saddles: Saddles) -> list[Step]:
    ring, k = "t·(b + 1.56·√(R·t))", saddles.k
    stresses = [
        (
            "bending_at_saddle",
            say("Bending at the saddle"),
            "Q·A·[1 − (1 − A/L + (R² − H²)/2AL)/(1 + 4H/3L)] / (K1·R²·t)",
        ),
        (
            "bending_at_midspan",
            say("Bending at mid-span"),
            "(Q·L/4)·[(1 + 2(R² − H²)/L²)/(1 + 4H/3L) − 4A/L] / (π·R²·t)",
        ),
        ("inboard_shear", say("Shear, inboard"), "K2·Q/(R·t) × (L − 2A)/(L + 4H/3)"),
        (
            "shear",
            say("Shear, the greater side"),
            say("With the rest of Q if that is more; with all of Q beside a head"),
        ),
        ("at_horn", say("At the horn"), say("−Q/(4·{ring}) − 12·K6·Q·R/(L·t²), with L at most 8R", ring=ring)),
        ("ring_compression", say("Ring compression"), f"K7·Q/({ring})"),
    ]
    return [
        Step(say("Zick's coefficients"), [Figure(name, name.upper(), value) for name, value in vars(k).items()]),
        Step(
            say("Stresses"),
            [Figure(name, label, getattr(saddles, name), q.STRESS, working) for name, label, working in stresses],
            say(
                "With no rings or wear plates, and the thinnest reading taken for the whole shell. Wind, earthquake, "
                "piping and bundle-pulling loads are not included. The thickness tab checks hoop stress. A qualified "
                "person decides."
            ),
        ),
    ]


SADDLES = Calculation(
    SaddleDetails.calculation,
    _("Saddles"),
    _("Zick's stresses in a horizontal shell, at its measured thickness."),
    inputs,
    run,
    order=52,
    applies=lambda exchanger: is_shell_and_tube(exchanger) and exchanger.datasheet.orientation != "vertical",
)
