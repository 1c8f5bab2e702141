"""The velocity in the tubes that are still open, against what their material stands."""

import math
import re
from collections import Counter

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from cmms.language import retell, say
from cmms.text import simplified
from cmms.units import quantities as q
from cmms.units.fields import positive, proper_share
from equipment.calculations.registry import Calculation, Case, Input
from equipment.calculations.results import Figure, Result, Step, Verdict
from equipment.engineering.materials import Family, family_of
from equipment.engineering.rating.tubes import wall_of
from equipment.register.models import Exchanger
from equipment.register.plugs import TubeHistory
from equipment.register.thermal import sheet_of
from inspections.engineering import erosion
from inspections.mechanical.inputs import density_of, flow_input, stream_in
from inspections.mechanical.models import ErosionDetails

NEAR_THE_LIMIT = 0.9


def least_open_share(exchanger: Exchanger) -> tuple[float | None, str]:
    """Of the pass with the most plugs, and how that was found."""
    tubes, today = TubeHistory(exchanger), exchanger.site.today()
    bundle, plugged = tubes.bundle_on(today), tubes.count_on(today)
    if not plugged:
        return 1.0, say("No tube is plugged.")
    if not bundle.known_total:
        return None, say("Tubes are plugged, but their total is not known.")
    layout = bundle.tubes if bundle.layout_is_final else {}
    placed = [layout[address] for address in tubes.plugged_on(today) if address in layout]
    sizes = Counter(tube.tube_pass for tube in layout.values())
    worst = max((count / sizes[each] for each, count in Counter(tube.tube_pass for tube in placed).items()), default=0)
    how = say("With {count} plugged.", count=plugged)
    if plugged > len(placed):
        how += " " + say("Those of unknown place are spread evenly.")
    return 1 - worst - (plugged - len(placed)) / bundle.known_total, how


def _bore(exchanger: Exchanger) -> float | None:
    sheet = exchanger.datasheet
    has_size = sheet.tube_od and (sheet.tube_wall or sheet.tube_bwg)
    return sheet.tube_od - 2 * wall_of(sheet_of(exchanger)) if has_size else None


def _carries_salt_water(exchanger: Exchanger) -> bool:
    fluid = getattr(exchanger.datasheet, f"{stream_in(exchanger, 'tube')}_fluid", "")
    return bool(re.search("seawater|saltwater|brine|brackish|aguademar|salmuera", simplified(fluid)))


def inputs(exchanger: Exchanger) -> list[Input]:
    sheet, details, side = exchanger.datasheet, ErosionDetails.of(exchanger), stream_in(exchanger, "tube")
    changes_phase = getattr(sheet, f"{side}_phase", "") in ("condensing", "boiling")
    density = details.density or density_of(exchanger, side, as_vapour=changes_phase)
    is_single_tube = exchanger.kind in (Exchanger.Kind.DOUBLE_PIPE, Exchanger.Kind.COIL)
    tubes, passes = (value or is_single_tube for value in (sheet.tube_count, sheet.tube_passes))
    family = family_of(TubeHistory(exchanger).bundle_on(exchanger.site.today()).tube_material)
    material = family.key if family and family in erosion.WATER_VELOCITY_LIMITS else None
    materials = [(each.key, retell(each.capitalize())) for each in erosion.WATER_VELOCITY_LIMITS]
    share, hint = least_open_share(exchanger)
    return [
        flow_input(exchanger, side, ""),
        *details.inputs("density", density=(density, say("From the datasheet's fluid."))),
        Input(
            "bore",
            say("Tube bore"),
            q.SHORT_LENGTH,
            _bore(exchanger),
            validators=[positive],
            hint=say("As new, when it is least."),
        ),
        Input("tubes", say("Tubes in a pass"), "", tubes / passes if tubes and passes else None, validators=[positive]),
        Input("open_share", say("Open, in the worst pass"), q.SHARE, share, validators=[proper_share], hint=hint),
        Input("material", say("Tube material"), initial=material, kind=str, choices=materials, required=False),
        *details.inputs("velocity_limit", optional=["velocity_limit"]),
    ]


def _usual_limit(case: Case) -> float:
    return erosion.velocity_limit(Family[case["material"].upper()], case["density"])


def run(case: Case) -> Result:
    limit, source = case["velocity_limit"], say("As entered")
    if not limit:
        if not case["material"]:
            return Result.no_data(say("Still needed: the tube material, or a velocity limit."))
        limit = _usual_limit(case)
        source = say("The usual one for water in this material, × √(1,000/ρ); for a gas, at most 122/√ρ in SI")
    if case["bore"] > 1:
        raise ValidationError({"bore": say("No tube is that wide. Check the unit.")})
    area = case["tubes"] * case["open_share"] * math.pi / 4 * case["bore"] ** 2
    velocity = case["flow"] / case["density"] / area
    reason = say(
        "It is {velocity}, against a limit of {limit}.",
        velocity=case.show(velocity, q.VELOCITY),
        limit=case.show(limit, q.VELOCITY),
    )
    verdict = Verdict(say("Velocity in the tubes"), say("Within the limit"), "ok", reason)
    if velocity > limit:
        verdict = Verdict(verdict.subject, say("Erosive"), "alarm", reason)
    elif velocity > NEAR_THE_LIMIT * limit:
        verdict = Verdict(verdict.subject, say("Near the limit"), "warning", reason)
    elif case["material"] and velocity > (usual := _usual_limit(case)):
        # A limit that was kept for one bundle outlives it.
        reason += " " + say("The usual limit for this material is only {usual}.", usual=case.show(usual, q.VELOCITY))
        verdict = Verdict(verdict.subject, verdict.label, "warning", reason)
    elif not case["velocity_limit"] and _carries_salt_water(case.exchanger):
        reason += " " + say("That is for fresh water: enter the alloy's limit in salt water.")
        verdict = Verdict(verdict.subject, verdict.label, "warning", reason)
    figures = [
        Figure("velocity", say("Velocity"), velocity, q.VELOCITY, say("Flow / (density × flow area)")),
        Figure("limit", say("Limit"), limit, q.VELOCITY, source),
        Figure("flow_at_limit", say("Flow at the limit"), case["flow"] * limit / velocity, q.MASS_FLOW),
    ]
    working = [
        Figure("flow_area", say("Flow area"), area, q.SMALL_AREA, say("Of the open tubes in the worst pass")),
        *figures,
    ]
    note = say(
        "The usual limits are for clean fluids. Solids, sea water and corrosive streams need a lower one, entered."
    )
    return Result([verdict], figures, steps=[Step(say("Velocity and its limit"), working, note)])


EROSION_VELOCITY = Calculation(
    ErosionDetails.calculation,
    _("Erosion velocity"),
    _("The velocity in the tubes that are still open, against what their material stands."),
    inputs,
    run,
    order=56,
    applies=lambda exchanger: exchanger.kind not in (Exchanger.Kind.PLATE, Exchanger.Kind.SPIRAL),
)
