"""From a datasheet to the thermal design that the tracker works with."""

import math
from collections.abc import Collection

import numpy as np

from equipment.engineering import named_fluids
from equipment.engineering.arrays import floats
from equipment.engineering.curves import Curve
from equipment.engineering.effectiveness import Arrangement, Pattern
from equipment.engineering.fouling.design import Design, Stream
from equipment.engineering.tema import shell_arrangement
from equipment.register.models import Datasheet, Exchanger

Kind = Exchanger.Kind
# How each film coefficient grows with flow: in the tubes, and outside them.
_FLOW_EXPONENTS: dict[str, tuple[float, float]] = {
    Kind.DOUBLE_PIPE: (0.8, 0.8),
    Kind.PLATE: (0.7, 0.7),
    Kind.SPIRAL: (0.7, 0.7),
}
_TUBE_AND_BANK = (0.8, 0.6)


def design_of(exchanger: Exchanger, measured: Collection[str] = (), typical: dict[str, float] | None = None) -> Design:
    """Fluid properties are looked up only if the `measured` channels need them, since that is slow.

    `typical` is each side's usual temperature, which tells liquid from gas where the datasheet has none.
    """
    sheet = exchanger.datasheet
    allowances = (sheet.hot_fouling or 0) + (sheet.cold_fouling or 0)
    return Design(
        hot=_stream(exchanger, "hot", measured, (typical or {}).get("hot")),
        cold=_stream(exchanger, "cold", measured, (typical or {}).get("cold")),
        arrangement=arrangement_of(exchanger),
        area=sheet.area or _area_of_tubes(sheet),
        u_clean=sheet.u_clean,
        u_service=sheet.u_service,
        rf_limit=sheet.rf_limit,
        fouling_allowance=allowances or None,
    )


def is_shell_and_tube(exchanger: Exchanger) -> bool:
    return exchanger.kind in (Kind.SHELL_AND_TUBE, "")


def arrangement_of(exchanger: Exchanger) -> Arrangement:
    sheet = exchanger.datasheet
    shells, stated = sheet.shells_in_series or 1, sheet.arrangement
    plate_passes = (sheet.hot_passes or 1, sheet.cold_passes or 1)
    if exchanger.kind == Kind.PLATE and plate_passes[0] != plate_passes[1] and stated in ("", Pattern.COUNTERFLOW):
        return Arrangement(Pattern.PLATE, plate_passes=plate_passes)
    if stated in (Pattern.COUNTERFLOW, Pattern.PARALLEL):
        return Arrangement(Pattern(stated))
    if stated or exchanger.kind == Kind.AIR_COOLED:
        return Arrangement(Pattern(stated or Pattern.CROSSFLOW), shells * (sheet.tube_passes or 1))
    if not is_shell_and_tube(exchanger):
        return Arrangement()
    tema = sheet.tema
    passes = sheet.tube_passes or (2 if tema and (tema.rear == "U" or tema.shell == "F") else 1)
    return shell_arrangement(tema.shell if tema else "E", passes, shells, hot_in_shell=sheet.hot_side != "tube")


def _area_of_tubes(sheet: Datasheet) -> float | None:
    if not (sheet.total_tubes and sheet.tube_od and sheet.tube_length):
        return None
    return float(sheet.total_tubes * math.pi * sheet.tube_od * sheet.tube_length)


def position_of(exchanger: Exchanger, side: str) -> str | None:
    """Whether the stream is on the "tube" or the "shell" side. In an air cooler the air is outside."""
    usual = {"hot": "tube", "cold": "shell"}[side] if exchanger.kind == Kind.AIR_COOLED else None
    return exchanger.datasheet.side_of(side) or usual


def _stream(exchanger: Exchanger, side: str, measured: Collection[str], typical: float | None) -> Stream:
    sheet = exchanger.datasheet

    def given(name: str) -> float | None:
        value: float | None = getattr(sheet, f"{side}_{name}")
        return value

    def constant(name: str) -> Curve | None:
        return Curve.constant(value) if (value := given(name)) else None

    fluid, table = getattr(sheet, f"{side}_fluid"), getattr(sheet, f"{side}_cp_table")
    changes_phase = getattr(sheet, f"{side}_phase") in (Datasheet.Phase.CONDENSING, Datasheet.Phase.BOILING)
    cp, density, latent = (
        Curve.through(table) if table else constant("cp"),
        constant("density"),
        constant("latent_heat"),
    )
    by_volume = f"{side}_volume_flow" in measured or given("volume_flow")
    temperature, saturation = given("in") or typical, None
    if measured and changes_phase:
        if f"{side}_pressure" in measured or (latent is None and (by_volume or f"{side}_flow" in measured)):
            saturation = named_fluids.saturation(fluid)
        latent = latent or (saturation.latent_heat if saturation else None)
    elif measured and (cp is None or (by_volume and density is None)):
        named = named_fluids.single_phase(fluid, given("pressure"), temperature)
        cp, density = (cp or named.cp, density or named.density) if named else (cp, density)

    flow = given("flow")
    if (volume := given("volume_flow")) and density:
        flow = float(volume * density.at(floats(temperature or 293.15))[0])
    position = position_of(exchanger, side)
    inside, outside = _FLOW_EXPONENTS.get(exchanger.kind, _TUBE_AND_BANK)
    return Stream(
        cp=cp,
        density=density,
        changes_phase=changes_phase,
        saturation=saturation,
        latent_heat=latent,
        design_flow=flow if flow and np.isfinite(flow) else None,
        film_coefficient=getattr(sheet, f"h_{position}") if position else None,
        flow_exponent={"tube": inside, "shell": outside, None: (inside + outside) / 2}[position],
        in_tubes=position == "tube",
        dp_clean=given("dp_clean"),
        dp_allowed=given("dp_allowed"),
    )
