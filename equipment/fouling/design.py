"""From a datasheet to the thermal design that the tracker works with."""

import math
from collections.abc import Collection, Mapping

import numpy as np

from cmms.phrases import phrase
from equipment.engineering import named_fluids
from equipment.engineering.arrays import floats
from equipment.engineering.curves import Curve
from equipment.engineering.fouling.design import LAMINAR_EXPONENT, SIDES, CleanRating, Design, Stream
from equipment.engineering.rating.sheet import flow_exponents
from equipment.register.models import Datasheet, Exchanger
from equipment.register.thermal import arrangement_of, sheet_of

Kind = Exchanger.Kind
_LAMINAR_RE = 2300
_USUAL_WALL = 0.1  # of the diameter
_NO_DENSITY = {
    "hot": phrase("The hot flow is by volume, so the datasheet needs its density."),
    "cold": phrase("The cold flow is by volume, so the datasheet needs its density."),
}
_NO_SPECIFIC_HEAT = {
    "hot": phrase("The datasheet needs the hot stream's specific heat, or the name of a known fluid."),
    "cold": phrase("The datasheet needs the cold stream's specific heat, or the name of a known fluid."),
}
_NO_FLUID = {
    "hot": phrase("The hot pressure is not used, since the datasheet names no known fluid for that side."),
    "cold": phrase("The cold pressure is not used, since the datasheet names no known fluid for that side."),
}


def design_of(exchanger: Exchanger, measured: Collection[str] = (), typical: dict[str, float] | None = None) -> Design:
    """Fluid properties are looked up only if the `measured` channels need them, since that is slow.

    `typical` is each side's usual temperature, which tells liquid from gas where the datasheet has none.
    """
    sheet = exchanger.datasheet
    allowances = (sheet.hot_fouling or 0) + (sheet.cold_fouling or 0)
    area = sheet.area or _area_of_tubes(sheet)

    hot, cold = (_stream(exchanger, side, measured, (typical or {}).get(side)) for side in SIDES)

    def rating(flows: Mapping[str, float | None]) -> CleanRating | None:
        from equipment.engineering.rating.clean import clean_rating  # which few commands need

        exponents = {"hot": hot.flow_exponent, "cold": cold.flow_exponent}
        return clean_rating(sheet_of(exchanger), flows, typical or {}, area, exponents) if area else None

    return Design(
        hot=hot,
        cold=cold,
        arrangement=arrangement_of(exchanger),
        area=area,
        u_clean=sheet.u_clean,
        u_service=sheet.u_service,
        rf_limit=sheet.rf_limit,
        fouling_allowance=allowances or None,
        rating=rating,
    )


def gaps_in(design: Design, measured: Collection[str]) -> list[str]:
    """What the datasheet lacks that the measured channels need."""
    gaps = []
    for side in SIDES:
        stream = design.stream(side)
        by_mass, by_volume = f"{side}_flow" in measured, f"{side}_volume_flow" in measured
        if by_volume and stream.density is None:
            gaps.append(_NO_DENSITY[side])
        if (by_mass or by_volume) and stream.cp is None and not stream.changes_phase:
            gaps.append(_NO_SPECIFIC_HEAT[side])
        if stream.changes_phase and stream.saturation is None and f"{side}_pressure" in measured:
            gaps.append(_NO_FLUID[side])
    return gaps


def _area_of_tubes(sheet: Datasheet) -> float | None:
    if not (sheet.total_tubes and sheet.tube_od and sheet.tube_length):
        return None
    return float(sheet.total_tubes * math.pi * sheet.tube_od * sheet.tube_length)


def _is_laminar(sheet: Datasheet, flow: float | None, viscosity: float | None) -> bool:
    """In the tubes, at design flow, where the datasheet is enough to tell."""
    if not (flow and viscosity and sheet.tube_count and sheet.tube_od):
        return False
    bore = sheet.tube_od - 2 * (sheet.tube_wall or _USUAL_WALL * sheet.tube_od)
    return bool(4 * flow * (sheet.tube_passes or 1) / (sheet.tube_count * math.pi * bore * viscosity) < _LAMINAR_RE)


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
    inside, outside = flow_exponents(exchanger.kind)
    if position == "tube" and exchanger.kind != Kind.COIL and _is_laminar(sheet, flow, given("viscosity")):
        inside = LAMINAR_EXPONENT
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
