"""A tubesheet's measured thickness against what bending and shear need."""

import re

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from cmms.language import say
from cmms.text import simplified
from cmms.units import quantities as q
from equipment.calculations.registry import Calculation, Case, Input
from equipment.calculations.results import Figure, Result, Step
from equipment.register.models import Component, Datasheet, Exchanger
from equipment.register.rerating import SAME_PRESSURE
from equipment.register.thermal import is_shell_and_tube
from inspections.engineering.tubesheet import Tubesheet
from inspections.mechanical.inputs import refuse_overlapping_tubes, tube_field_inputs
from inspections.mechanical.measured import Wall, judge, wall_of
from inspections.mechanical.models import TubesheetDetails


def is_tubesheet(component: Component) -> bool:
    name = simplified(component.name)
    return bool(re.search("tubesheet|tubeplate|espejo|placatubular", name)) and not re.search("junction|weld", name)


def design_pressure(sheet: Datasheet) -> float | None:
    """The higher side's with the other empty or under its vacuum. That is not the whole load on a fixed tubesheet."""
    pressures = sheet.shell_design_pressure, sheet.tube_design_pressure
    if not sheet.tema or sheet.tema.has_fixed_tubesheets or pressures[0] is None or pressures[1] is None:
        return None
    return (max(*pressures, 0) - min(*pressures, 0)) or None


def inputs(exchanger: Exchanger) -> list[Input]:
    sheet, details = exchanger.datasheet, TubesheetDetails.of(exchanger)
    edge = sheet.tema and (1.25 if sheet.tema.rear == "U" else 1.0)
    return [
        *wall_of(details, is_tubesheet).inputs(say("Tubesheet")),
        *details.inputs(
            *("effective_pressure", "diameter", "perimeter_diameter", "edge_factor", "groove_depth"),
            group=say("Tubesheet"),
            effective_pressure=(
                design_pressure(sheet),
                say("The higher design pressure, with any vacuum opposite it."),
            ),
            perimeter_diameter=(sheet.shell_id, say("The shell's bore, which it cannot exceed.")),
            edge_factor=(edge, say("For a gasketed edge, which is the weakest.")),
        ),
        *tube_field_inputs(sheet),
    ]


def _doubts(case: Case, wall: Wall) -> list[str]:
    """What is kept for the check does not follow a revised datasheet, and may be mistyped."""
    sheet, doubts = case.exchanger.datasheet, []
    highest = design_pressure(sheet) or max(sheet.shell_design_pressure or 0, sheet.tube_design_pressure or 0)
    of_part = max((part.design_pressure or 0 for part in wall.components), default=0)
    if case["effective_pressure"] < SAME_PRESSURE * highest:
        shown = case.show(highest, q.PRESSURE_DROP)
        doubts.append(say("The effective pressure is below the datasheet's {highest}.", highest=shown))
    if case["effective_pressure"] < SAME_PRESSURE * of_part:
        shown = case.show(of_part, q.PRESSURE_DROP)
        doubts.append(say("The effective pressure is below the component's {highest}.", highest=shown))
    if case["diameter"] < (sheet.bundle_diameter or sheet.shell_id or 0) / 2:
        doubts.append(say("G is less than half the width of the tube field. Check it."))
    return doubts


def run(case: Case) -> Result:
    refuse_overlapping_tubes(case)
    sheet = Tubesheet(
        pressure=case["effective_pressure"],
        stress=case["stress"],
        pitch=case["pitch"],
        tube_od=case["tube_od"],
        is_square=case["layout"] in (45, 90),
        diameter=case["diameter"],
        perimeter_diameter=case["perimeter_diameter"],
        edge_factor=case["edge_factor"],
    )
    required, size = sheet.required + case["groove_depth"], q.SHORT_LENGTH
    wall = wall_of(TubesheetDetails.of(case.exchanger), is_tubesheet)
    verdict, figures = judge(case, say("Tubesheet"), wall, required, _doubts(case, wall))
    working = [
        Figure(
            "eta",
            say("Ligament efficiency η"),
            sheet.ligament_efficiency,
            "",
            say("1 − k/(pitch/OD)²; k is 0.785 for square layouts, 0.907 for triangular"),
        ),
        Figure("for_bending", say("For bending"), sheet.for_bending, size, "(F·G/3)·√(P/(η·S))"),
        Figure("for_shear", say("For shear"), sheet.for_shear, size, say("0.31·D_L·(P/S)/(1 − OD/pitch)")),
        Figure(
            "required",
            pgettext("thickness", "Required"),
            required,
            size,
            say("The greater, plus the depth of the grooves"),
        ),
    ]
    note = say(
        "No corrosion allowance is added. Tube joints and a flanged rim are not checked. A qualified person decides."
    )
    return Result([verdict], figures, steps=[Step(say("Thickness required (TEMA)"), working, note)])


TUBESHEET = Calculation(
    TubesheetDetails.calculation,
    _("Tubesheet"),
    _("Its measured thickness against what bending and shear need."),
    inputs,
    run,
    order=50,
    applies=is_shell_and_tube,
)
