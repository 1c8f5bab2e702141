"""The least wall that a component may have, and where that figure comes from."""

from dataclasses import dataclass

from cmms.language import retell, say
from equipment.register.models import Component, Datasheet
from inspections.engineering.walls import OutOfRangeError, Shape, Wall

_FLOOR, _WET_CARBON_STEEL_FLOOR = 1.5e-3, 2.5e-3


@dataclass(frozen=True)
class Minimum:
    value: float | None
    lacking: str = ""  # why the formulas give none
    wall: Wall | None = None
    pressure: float | None = None
    computed: float | None = None
    floor: float = 0.0
    is_entered: bool = False


def minimum_of(component: Component, datasheet: Datasheet) -> Minimum:
    pressure = component.pressure_under(datasheet)
    wall, lacking = _wall_of(component)
    computed, floor = None, _floor(component)
    if component.external_pressure:
        lacking = say("it is under external pressure, which the formulas do not cover")
    elif component.kind in (Component.Kind.NOZZLE, Component.Kind.FLANGE):
        lacking = say("the formulas do not cover a nozzle's reinforcement or a flange")
    elif wall and not pressure:
        lacking = say("it has no design pressure, of its own or from its side")
    elif wall and pressure:
        try:
            computed = wall.required(pressure)
        except OutOfRangeError as error:
            lacking = retell(error)
    value = component.t_min or (computed and max(computed, floor))
    return Minimum(value, lacking, wall, pressure, computed, floor, is_entered=component.t_min is not None)


def _floor(component: Component) -> float:
    if component.kind == Component.Kind.TUBE:
        return 0.0
    return _WET_CARBON_STEEL_FLOOR if component.wet_carbon_steel else _FLOOR


def _wall_of(part: Component) -> tuple[Wall | None, str]:
    size = part.outside_diameter or part.inside_diameter
    if part.shape == Shape.TORISPHERE:
        size = part.crown_radius
    needed = {
        say("shape"): part.shape,
        say("crown radius") if part.shape == Shape.TORISPHERE else say("diameter"): size,
        say("allowable stress"): part.stress,
        say("joint efficiency"): part.joint_efficiency,
        say("factor C"): part.attachment_factor or part.shape != Shape.FLAT,
    }
    if missing := [name for name, value in needed.items() if not value]:
        return None, say("it has no {data}", data=", ".join(missing))
    assert size
    assert part.stress
    assert part.joint_efficiency
    moment = (part.bolt_load or 0) * (part.gasket_arm or 0)
    is_outside = part.outside_diameter is not None
    return Wall(
        Shape(part.shape), size, part.stress, part.joint_efficiency, is_outside, part.attachment_factor or 0, moment
    ), ""
