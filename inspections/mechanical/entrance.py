"""Whether the shell-side stream enters gently enough for the tubes under the nozzle."""

import math
import re
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from cmms.language import say
from cmms.units import quantities as q
from equipment.calculations.registry import Calculation, Case, Input
from equipment.calculations.results import Figure, Result, Step, Verdict
from equipment.register.models import Datasheet, Exchanger
from equipment.register.thermal import is_shell_and_tube
from inspections.engineering import erosion
from inspections.engineering.erosion import Stream
from inspections.mechanical.inputs import density_of, flow_input, refuse_overlapping_tubes, stream_in, tube_field_inputs
from inspections.mechanical.models import EntranceDetails

_DENSITY_SLACK = 1.5  # for an inlet that is colder, or at a higher pressure, than the datasheet's
_STREAM_BY_PHASE = {"condensing": Stream.WET.value, "boiling": Stream.HARSH.value}


def listed_bore(sheet: Datasheet) -> float | None:
    """Of the nozzle listed as the shell inlet, in whole inches. Its wall is not listed, so a heavy one is assumed."""
    from fluids.piping import nearest_pipe

    for nozzle in sheet.nozzles:
        size = re.fullmatch(r'(\d+) ?(?:in|inch|")', nozzle["size"].strip())
        if size and re.search(r"\bshell\b.*\bin(let)?\b", nozzle["service"].lower()):
            try:
                return float(nearest_pipe(NPS=int(size[1]), schedule="160")[1])
            except ValueError:
                return None
    return None


def inputs(exchanger: Exchanger) -> list[Input]:
    sheet, details, side = exchanger.datasheet, EntranceDetails.of(exchanger), stream_in(exchanger, "shell")
    phase = getattr(sheet, f"{side}_phase", "")
    bore, height = details.nozzle_bore or listed_bore(sheet), None
    if bore and sheet.shell_id and sheet.bundle_diameter and bore < sheet.shell_id and details.has_plate is False:
        height = max(erosion.mean_free_height(sheet.shell_id, sheet.bundle_diameter, bore), 0) or None
    density = details.density or density_of(exchanger, side, as_vapour=phase == "condensing")
    (stream,) = details.inputs("stream", group=say("Stream"), optional=["stream"])
    return [
        flow_input(exchanger, side, say("Stream")),
        *details.inputs("density", group=say("Stream"), density=(density, say("From the datasheet's fluid."))),
        replace(stream, initial=stream.initial or _STREAM_BY_PHASE.get(phase, "")),
        *details.inputs(
            *("nozzle_bore", "inlets", "free_height", "has_plate"),
            group=say("Nozzle"),
            optional=["has_plate"],
            nozzle_bore=(bore, say("The datasheet's shell inlet, taken as schedule 160.")),
            free_height=(height, say("From the diameters of shell and bundle.")),
        ),
        *tube_field_inputs(sheet),
    ]


def run(case: Case) -> Result:
    refuse_overlapping_tubes(case)
    flow, bore = case["flow"] / case["inlets"], case["nozzle_bore"]
    if bore > (case.exchanger.datasheet.shell_id or math.inf):
        raise ValidationError({"nozzle_bore": say("That is wider than the shell. Check the unit.")})
    # What is not known is tried both ways, and decides nothing unless both agree.
    plates = [True, False] if case["has_plate"] is None else [case["has_plate"]]
    streams = [Stream(case["stream"])] if case["stream"] else list(Stream)
    areas = [
        erosion.entrance_area(bore, case["free_height"], case["pitch"], case["tube_od"], case["layout"], plate)
        for plate in plates
    ]
    at_entrance = [erosion.momentum_flux(flow, case["density"], area) for area in areas]
    in_nozzle = erosion.momentum_flux(flow, case["density"], math.pi / 4 * bore**2)
    flux = q.MOMENTUM_FLUX
    figures = [
        Figure(
            "entrance_area",
            say("Entrance area"),
            areas[0],
            q.SMALL_AREA,
            say("π·Dn·h + F1·(π/4)·Dn²·(pitch − OD)/(F2·pitch)"),
        ),
        Figure("entrance_momentum", say("ρv² at the entrance"), at_entrance[0], flux, say("(flow / area)² / density")),
        Figure("nozzle_momentum", say("ρv² in the nozzle"), in_nozzle, flux, say("The same, over the nozzle's bore")),
    ]
    note = say(
        "F1 is 1, or 0 under a plate, as it is taken while that is unknown. F2 is 1, or 0.866 at 60° and 0.707 at 45°."
    )
    verdicts = [_entrance_verdict(case, at_entrance), _nozzle_verdict(case, in_nozzle, plates, streams)]
    if _is_milder_than_the_datasheets(case):
        doubt = say("The datasheet's stream is lighter or wetter than this.")
        verdicts = [
            replace(each, status="warning", reason=f"{each.reason} {doubt}") if each.status == "ok" else each
            for each in verdicts
        ]
    return Result(
        verdicts,
        figures,
        steps=[Step(say("Entrance area and momentum (TEMA)"), figures, note)],
    )


def _is_milder_than_the_datasheets(case: Case) -> bool:
    """What is kept for the check does not follow a revised datasheet."""
    side = stream_in(case.exchanger, "shell")
    phase = getattr(case.exchanger.datasheet, f"{side}_phase", "")
    density = density_of(case.exchanger, side, as_vapour=phase == "condensing")
    if density and case["density"] > _DENSITY_SLACK * density:
        return True
    limits, expected = erosion.BARE_NOZZLE_LIMITS, _STREAM_BY_PHASE.get(phase)
    return bool(expected and case["stream"] and limits[Stream(case["stream"])] > limits[Stream(expected)])


def _entrance_verdict(case: Case, momenta: list[float]) -> Verdict:
    found, limit = (case.show(value, q.MOMENTUM_FLUX) for value in (momenta[0], erosion.ENTRANCE_LIMIT))
    reason = say("ρv² is {found}, against a limit of {limit}.", found=found, limit=limit)
    if max(momenta) <= erosion.ENTRANCE_LIMIT:
        return Verdict(say("Entrance area"), pgettext("area", "Adequate"), "ok", reason)
    if min(momenta) > erosion.ENTRANCE_LIMIT:
        return Verdict(say("Entrance area"), pgettext("area", "Too small"), "alarm", reason)
    return Verdict(
        say("Entrance area"), say("No data"), "no_data", say("It is enough only if there is no impingement plate.")
    )


def _nozzle_verdict(case: Case, momentum: float, plates: list[bool], streams: list[Stream]) -> Verdict:
    if plates == [True]:
        return Verdict(say("Impingement"), say("Protected"), "ok", say("A plate takes the jet from the nozzle."))
    limits = [erosion.BARE_NOZZLE_LIMITS[stream] for stream in streams]
    found, least, most = (case.show(value, q.MOMENTUM_FLUX) for value in (momentum, min(limits), max(limits)))
    if momentum <= min(limits):
        return Verdict(
            say("Impingement"),
            say("No plate needed"),
            "ok",
            say("ρv² in the nozzle is {found}, within {least}.", found=found, least=least),
        )
    if momentum <= max(limits):
        return Verdict(
            say("Impingement"),
            say("No data"),
            "no_data",
            say("Whether it needs a plate depends on the kind of stream."),
        )
    reason = (
        say("ρv² in the nozzle is {found}, over {most}.", found=found, most=most)
        if max(limits)
        else say("Such a stream always needs a plate.")
    )
    if plates == [False]:
        return Verdict(say("Impingement"), say("Needs a plate"), "alarm", reason)
    return Verdict(say("Impingement"), say("No data"), "no_data", f"{reason} " + say("Say whether it has one."))


ENTRANCE = Calculation(
    EntranceDetails.calculation,
    _("Shell entrance"),
    _("The entrance area, and ρv² there and in the nozzle against erosion limits."),
    inputs,
    run,
    order=54,
    applies=is_shell_and_tube,
)
