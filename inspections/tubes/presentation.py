"""The map's data and the tables that the pages and the report share."""

from typing import Any

from cmms.display import UNKNOWN
from cmms.pages.tags import percent
from equipment.register.plugs import address_text
from inspections.tubes.assessment import STATE_LABELS, BundleCondition

# Blue against yellow and orange, each of a different lightness: that holds for every common colour blindness.
# Plugged, untested and unsized tubes differ in shape as well.
COLOURS = ("#c4e2f4", "#2b7fc0", "#f0e442", "#e07b00", "#7a0f3d", "#4a545e", "#ffffff", "#ffffff")
PLUG_HEADINGS = ["Tube", "Pass", "Deepest loss", "Measured", "Growth a year", "By the next test", "Why"]
PASS_HEADINGS = ["Pass", "Tubes", "Plugged", "Share", "To plug", "Share after"]


def legend(condition: BundleCondition) -> list[tuple[int, str, str, int]]:
    return [(state, STATE_LABELS[state], COLOURS[state], count) for state, count in enumerate(condition.counts)]


def map_data(condition: BundleCondition) -> dict[str, Any]:
    """Each tube as [row, tube, x, y, pass, state, loss in % or null, 1 if it is to be plugged]."""

    def entry(address: tuple[int, int]) -> list[Any]:
        found = condition.prognoses.get(address)
        loss = round((found.latest.loss or 0) * 100) if found else None
        return [condition.state_of(address), loss, int(bool(found and found.plug))]

    return {
        "colours": COLOURS,
        "labels": STATE_LABELS,
        "tubes": [[*tube, *entry(at)] for at, tube in condition.bundle.tubes.items()],
    }


def plug_rows(condition: BundleCondition) -> list[list[str]]:
    layout = condition.bundle.tubes
    return [
        [
            address_text([address]),
            str(layout[address].tube_pass) if address in layout else UNKNOWN,
            percent(found.deepest.loss),
            str(found.deepest.day),
            UNKNOWN if found.rate is None else f"{found.rate * 100:.1f} %",
            percent(found.projected and min(found.projected, 1.0)),
            "At the limit" if (found.deepest.loss or 0) >= condition.limit - 1e-9 else "Growth",
        ]
        for address, found in condition.to_plug
    ]


def pass_rows(condition: BundleCondition) -> list[list[str]]:
    return [
        [
            *map(str, (each.number, each.tubes, each.plugged)),
            f"{each.share * 100:.1f} %",
            str(each.to_plug),
            f"{each.share_after * 100:.1f} %",
        ]
        for each in condition.passes
    ]


def worst_tube_words(condition: BundleCondition) -> str:
    if (worst := condition.worst_tube) is None:
        return ""
    return (
        f"From a Gumbel fit of the {worst.sample} tubes in the sample that show loss, the worst in the bundle "
        "has most likely "
        f"lost {percent(worst.likeliest)}, and no more than {percent(worst.bound)} at about 95 % confidence. "
        "That holds only if the sample was drawn at random."
    )


def page_context(condition: BundleCondition) -> dict[str, Any]:
    return {
        "condition": condition,
        "map": map_data(condition),
        "legend": legend(condition),
        "plug_headings": PLUG_HEADINGS,
        "plug_rows": plug_rows(condition),
        "pass_headings": PASS_HEADINGS,
        "pass_rows": pass_rows(condition),
        "worst_tube": worst_tube_words(condition),
    }
