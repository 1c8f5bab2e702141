"""A cleaning procedure to print and sign."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils import timezone
from reportlab.platypus import Flowable

from cmms import pdf
from cmms.units import quantities as q
from equipment.cleaning import shipped
from equipment.cleaning.advisor import ZERO_CELSIUS, Advice
from equipment.engineering.cleaning import chemistry
from equipment.engineering.cleaning.chemistry import SULFIDES, Screening
from equipment.engineering.cleaning.construction import Order, Streams, operating_order
from equipment.register.models import Datasheet

_DENSEST_GAS = 200  # kg/m³
_OWN_ORDER = "Follow the exchanger's own procedure: the general guidance does not cover what the datasheet says."


def procedure_pdf(advice: Advice, solvents: Sequence[str], units: str) -> bytes:
    """With no solvents, it is a mechanical cleaning."""
    exchanger, stages = advice.exchanger, _stages(advice, solvents)
    title = f"Cleaning procedure: {exchanger}, {advice.side} side"
    facts = [
        ("Service", exchanger.service or "—"),
        ("Site", exchanger.site.name),
        ("Construction", " ".join(filter(None, [exchanger.get_kind_display(), exchanger.datasheet.tema_type])) or "—"),
        ("Deposits", ", ".join(map(chemistry.words_of, advice.deposits))),
        *((part.name.capitalize(), part.material or "Not entered") for part in advice.parts),
    ]
    story: list[Flowable] = [pdf.text(title, "title"), pdf.text(shipped.STANDING, "label"), pdf.in_two_columns(facts)]
    if doubts := [f"{each.solvent.label}: {' '.join(each.doubts)}" for each in stages if each.doubts]:
        story += [pdf.text("Not to be started without a specialist's sign-off.", "alarm"), *map(pdf.text, doubts)]
    story += pdf.section("Hazards", *(f"• {hazard}" for hazard in _hazards(advice, stages)))
    number = 0
    for heading, steps in _steps(advice, stages, units).items():
        rows = [(str(number := number + 1), step, "") for step in steps]
        story += [pdf.text(heading, "heading"), pdf.grid(rows, (1, 19, 3))]
    signers = ["Prepared by", *["Specialist"] * bool(doubts), "Authorised by", "Completed by"]
    story += [
        pdf.text("Sign-offs", "heading"),
        pdf.grid([(each, "", "", "") for each in signers], (2, 3, 3, 2), ("", "Name", "Signature", "Date")),
    ]
    return pdf.build(story, title=title, printed_at=timezone.localtime(timezone=exchanger.site.zone), units=units)


def _stages(advice: Advice, solvents: Sequence[str]) -> list[Screening]:
    """Degreasing first. With both kinds of stage, each is judged only on the deposits that are its to remove."""
    if not solvents and advice.mechanical.possible is False:
        raise ValidationError(f"Choose a solvent. {advice.mechanical.reason}")
    chosen = sorted((advice.solvents[slug] for slug in dict.fromkeys(solvents)), key=lambda each: each.is_acid)
    shares = chemistry.stages_for(advice.deposits) if len({each.stage for each in chosen}) > 1 else {}
    stages = [chemistry.screen(each, advice.parts, shares.get(each.stage, advice.deposits)) for each in chosen]
    for stage in stages:
        if stage.bans or stage.is_ineffective:
            raise ValidationError(f"{stage.solvent.label} is {stage.verdict}. {' '.join(stage.reasons)}")
    return stages


def _hazards(advice: Advice, stages: list[Screening]) -> list[str]:
    hazards = [f"{each.solvent.label}: {hazard}" for each in stages for hazard in each.hazards]
    if not stages:
        hazards.append("A water jet cuts through skin and boots. Fence off both ends of the exchanger.")
        hazards += [chemistry.PYROPHORIC] * (SULFIDES in advice.deposits)
    return [*hazards, "Do not steam out single tubes, which strains their joints, or lift the bundle by its tubes."]


def _order(sheet: Datasheet) -> Order | None:
    is_gas = None if sheet.hot_density is None else sheet.hot_density < _DENSEST_GAS
    if is_gas is False and (sheet.cold_phase == "boiling" or (sheet.cold_density or _DENSEST_GAS) < _DENSEST_GAS):
        is_gas = None  # the guidance for a hot liquid is for two liquids
    return operating_order(sheet.tema, Streams(sheet.hot_side, sheet.hot_phase == "condensing", is_gas))


def _steps(advice: Advice, stages: list[Screening], units: str) -> dict[str, list[str]]:
    sheet, side = advice.exchanger.datasheet, advice.side
    order, test_pressure = _order(sheet), getattr(sheet, f"{side}_test_pressure")
    general = "The exchanger's own procedure overrides this order."
    steps = {
        "Shut down and isolate": [
            f"Stop {order.stop}, gradually. {general}" if order else _OWN_ORDER,
            "Close, lock and tag the valves of both sides. Let it cool, and release the pressure.",
            "Drain both sides fully and purge them. Fit blinds, and test for gas before opening anything.",
        ]
    }
    for number, stage in enumerate(stages, 1):
        steps[f"Stage {number}: {stage.solvent.label}"] = _circulation(stage, side, units)
    if not stages:
        steps["Clean mechanically"] = [
            f"Open the {side} side. {advice.mechanical.reason}",
            "Keep a sample of the deposit. Jet or brush with tools that are softer than the metal.",
            "Rinse until the water runs clear, and drain.",
        ]
    at = f" The datasheet's test pressure is {q.GAUGE_PRESSURE.format(test_pressure, units)}." if test_pressure else ""
    return steps | {
        "Leak test": [
            "Inspect what can be seen. Close up with new gaskets wherever a joint was opened.",
            f"Test the {side} side, and watch the tube ends and joints.{at} First have the inspector confirm the "
            "pressure against the measured wall, and against any limit on the difference between the sides.",
        ],
        "Start up": [
            "Take out the blinds and locks. Keep the vents open while it fills.",
            f"Start {order.start}, gradually. {general}" if order else _OWN_ORDER,
            "Once it is hot, retighten the joints. Log the cleaning and a first round of readings.",
        ],
    }


def _circulation(stage: Screening, side: str, units: str) -> list[str]:
    most = stage.known_ceiling_c
    limits = [] if most is None else [q.TEMPERATURE.format(most + ZERO_CELSIUS, units)]
    limits += ["its flash point"] * stage.below_flash_point
    limits += ["the temperature that the specialist sets"] * stage.has_unjudged_material
    rinse = "Rinse with low-chloride water until it leaves clear, and at the pH that it enters."
    if stage.solvent.is_acid:
        finish = (
            "Follow its strength and the dissolved metal. Stop when the strength holds steady, or the metal climbs."
        )
        rinse = f"Neutralise with a mild alkali that suits the materials. {rinse}"
    else:
        finish = "Sample what comes back. Stop when it picks up no more deposit."
    return [
        f"Try it on a piece of the deposit, and check the supplier's data sheet. {' '.join(stage.remarks)}",
        f"Fill the {side} side from the bottom with a vent open, and circulate. Stay below {' and '.join(limits)}.",
        finish,
        f"Drain to a waste tank. {rinse}",
    ]
