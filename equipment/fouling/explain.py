"""The inputs and rules behind an assessment, in words."""

from typing import Any, NamedTuple

from django.db.models import Sum
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from cmms.language import say, say_count
from cmms.phrases import phrase
from cmms.units import quantities as q
from equipment.engineering.effectiveness import Arrangement, Pattern
from equipment.engineering.fouling.baseline import Baseline, Films, Source
from equipment.engineering.fouling.daily import COUNTS, LOW_F
from equipment.engineering.fouling.design import SIDES
from equipment.engineering.fouling.flags import DESCRIPTIONS
from equipment.engineering.fouling.limits import LimitSource
from equipment.engineering.fouling.outlook import Law
from equipment.fouling.design import design_of, position_of
from equipment.fouling.inputs import new_bundles
from equipment.fouling.models import Assessment, CleanPeriod, FoulingState
from equipment.fouling.storage import calibration_of
from equipment.register.models import Datasheet, Exchanger
from equipment.register.plugs import TubeHistory
from equipment.register.thermal import is_shell_and_tube

_BASELINES = {
    Source.CLEAN_PERIOD: _("learned from the period marked as clean"),
    Source.DATASHEET: _("from the datasheet"),
    Source.RATING: _("from a rating of the geometry, as the datasheet has none"),
    Source.FIRST_DAYS: _("learned from the first good days of data"),
    Source.AFTER_CLEANING: _("learned from the first good days after a cleaning or a new bundle"),
}
_FILMS = {
    Films.DATASHEET: _("The datasheet's film coefficients"),
    Films.WILSON: _("Film coefficients fitted to the early readings (a Wilson plot)"),
    Films.RATING: _("Film coefficients from a rating of the geometry"),
    Films.EVEN_SPLIT: _("Resistance split evenly between the two sides"),
}
_LIMITS = {
    LimitSource.ENTERED: _("entered on the datasheet"),
    LimitSource.SERVICE_U: _("1/U service − 1/U clean"),
    LimitSource.ALLOWANCES: _("the sum of the datasheet's fouling allowances"),
    LimitSource.SHARE_OF_CLEAN: _("U at 75 % of clean, as the datasheet gives no limit"),
    LimitSource.ALLOWED_DP: _("allowed by the datasheet"),
    LimitSource.MULTIPLE_OF_CLEAN: _("the site's multiple of the clean value"),
}
_LAWS = {
    Law.LINEAR: _("linear"),
    Law.ASYMPTOTIC: _("asymptotic (Kern–Seaton)"),
    Law.FALLING: _("a power law with a falling rate"),
    Law.ACCELERATING: _("a power law with a rising rate"),
}
_DROP_CHARTS = {
    "hot": (_("Hot-side pressure drop at reference flow"), _("Chart of the daily hot-side pressure drop")),
    "cold": (_("Cold-side pressure drop at reference flow"), _("Chart of the daily cold-side pressure drop")),
}
RETIRED = phrase("It is retired, so its fouling is no longer forecast.")


class Standing(NamedTuple):
    """A badge's key and words, and the reason in English."""

    key: str
    label: str
    reason: str

    @property
    def is_forecast(self) -> bool:
        return self.key not in (FoulingState.NO_DATA, Exchanger.Status.RETIRED)


def is_retired(exchanger: Exchanger) -> bool:
    return exchanger.status == Exchanger.Status.RETIRED


def standing(assessment: Assessment) -> Standing:
    """An assessment goes on for as long as its readings are recent, whatever has become of the exchanger."""
    if is_retired(assessment.exchanger):
        return Standing(assessment.exchanger.status, assessment.exchanger.get_status_display(), RETIRED)
    state = assessment.current_state
    return Standing(state.value, str(state.label), assessment.current_reason)


def reading_counts(exchanger: Exchanger) -> dict[str, Any]:
    sums = exchanger.daily_values.aggregate(**{name: Sum(name, default=0) for name in COUNTS})
    left_out = [(*words, sums[slug]) for slug, words in DESCRIPTIONS.items() if sums[slug]]
    bad = sum(sums[slug] for slug in DESCRIPTIONS)
    return {"good": sums["good"], "low_f": sums["low_f"], "bad": bad, "total": sums["good"] + bad, "left_out": left_out}


def basis(assessment: Assessment, units: str) -> list[tuple[str, str]]:
    """Each input that the numbers rest on, and where it came from."""
    exchanger, calibration = assessment.exchanger, calibration_of(assessment)
    design = design_of(exchanger)
    rows = [(say("Arrangement"), _arrangement_words(design.arrangement))]
    if design.area:
        rows.append((say("Area"), _area_words(exchanger, design.area, units)))
    if calibration and (baseline := calibration.baseline):
        flows = [
            _flow_words(exchanger, side, flow, units)
            for side, flow in calibration.habits.reference_flow.items()
            if flow and not design.stream(side).changes_phase
        ]
        films = str(_FILMS[baseline.films])
        if baseline.tuned:
            films = say("{films}, then adjusted to how U has followed flow in this exchanger", films=films)
        rows += [
            (say("Clean U"), _baseline_words(baseline, units)),
            (say("Reference flows"), ", ".join(flows) or say("None needed")),
            (say("Flow correction"), films),
        ]
    if assessment.rf_limit and (source := assessment.details.get("limit_source")):
        rows.append((say("Rf limit"), f"{q.FOULING.format(assessment.rf_limit, units)}: {_LIMITS[source]}"))
    rows.append((say("This run"), _run_words(assessment)))
    if (law := assessment.details.get("law")) and not is_retired(exchanger):
        forecast = say("An average of growth laws by how well each fits. The likeliest is {law}.", law=_LAWS[law])
        rows.append((say("Forecast"), forecast))
    return rows


def pressure_drops(assessment: Assessment) -> list[dict[str, Any]]:
    """Each side's figures, with the words for its chart."""
    return [
        {
            **drop,
            "side": side,
            "title": title,
            "description": description,
            "limit_source": _LIMITS[drop["limit_source"]],
        }
        for side, (title, description) in _DROP_CHARTS.items()
        if (drop := assessment.details.get("pressure_drops", {}).get(side))
    ]


def cautions(assessment: Assessment, counts: dict[str, Any]) -> list[str]:
    """Reasons to trust the numbers less, each with its remedy."""
    exchanger, calibration = assessment.exchanger, calibration_of(assessment)
    sheet, baseline = exchanger.datasheet, calibration.baseline if calibration else None
    found: list[str] = []
    if not counts["good"]:
        return found
    if assessment.rf and assessment.rf_limit and assessment.rf < -0.2 * assessment.rf_limit:
        found.append(
            say("U is well above clean U, so fouling is understated. Check the datasheet, or mark a clean period.")
        )
    if baseline and baseline.source is Source.FIRST_DAYS:
        found.append(
            say("The first readings are taken as clean. If they were not, enter clean U or mark a clean period.")
        )
    if baseline and baseline.source is Source.RATING:
        found.append(
            say("A rating can be a fifth out, and Rf with it. Enter clean U or mark a clean period when you can.")
        )
    if baseline and baseline.source is not Source.CLEAN_PERIOD and CleanPeriod.objects.filter(exchanger=exchanger):
        found.append(say("The period marked as clean has no good readings, so it is not used."))
    if baseline and baseline.source is Source.DATASHEET and calibration:
        flows = calibration.habits.reference_flow
        if any(flows[side] and not _has_design_flow(exchanger, side) for side in SIDES):
            found.append(
                say("Clean U is taken to hold at the usual flows. If it is for others, enter the design flows.")
            )
    if counts["low_f"]:
        found.append(
            say(
                "F is below {least:g} in {count:,} of {good:,} good readings. "
                "There, a small error in a temperature makes a large one in U.",
                least=LOW_F,
                count=counts["low_f"],
                good=counts["good"],
            )
        )
    if is_shell_and_tube(exchanger) and not (sheet.arrangement or sheet.tube_passes):
        found.append(say("The datasheet has no tube passes, so the arrangement is assumed."))
    if (is_shell_and_tube(exchanger) or sheet.h_tube or sheet.h_shell) and not position_of(exchanger, "hot"):
        found.append(say("The datasheet does not say which side is hot, so the flow correction is a rough one."))
    return found


def _run_words(assessment: Assessment) -> str:
    if (day := assessment.last_cleaning) is None:
        return say("All the data")
    if day in new_bundles(assessment.exchanger):
        return say("Since the new bundle on {day}", day=day)
    return say("Since the cleaning on {day}", day=day)


def _has_design_flow(exchanger: Exchanger, side: str) -> bool:
    return bool(getattr(exchanger.datasheet, f"{side}_flow") or getattr(exchanger.datasheet, f"{side}_volume_flow"))


def _area_words(exchanger: Exchanger, area: float, units: str) -> str:
    tubes, today = TubeHistory(exchanger), exchanger.site.today()
    plugged, total = tubes.count_on(today), tubes.bundle_on(today).known_total
    words = q.AREA.format(area, units)
    if not exchanger.datasheet.area:
        words = say("{area}, from the tubes' size", area=words)
    if not plugged:
        return words
    if not total:
        return say(
            "{area}. Its plugged tubes cannot be taken off until the datasheet has the number of tubes", area=words
        )
    return say_count(
        "{area}, less {count:,} plugged tube of {total}",
        "{area}, less {count:,} plugged tubes of {total}",
        plugged,
        area=words,
        total=total,
    )


def _flow_words(exchanger: Exchanger, side: str, flow: float, units: str) -> str:
    stream = pgettext("stream", "hot") if side == "hot" else pgettext("stream", "cold")
    words = f"{stream} {q.MASS_FLOW.format(flow, units)}"
    return words if _has_design_flow(exchanger, side) else f"{words} ({pgettext('flow', 'usual')})"


def _baseline_words(baseline: Baseline, units: str) -> str:
    words = f"{q.HEAT_TRANSFER.format(baseline.u_clean, units)}, {_BASELINES[baseline.source]}"
    if not baseline.period:
        return words
    period = say("{start} to {end}", start=baseline.period[0], end=baseline.period[1])
    return f"{words} ({period})"


def _arrangement_words(arrangement: Arrangement) -> str:
    pattern, stages = arrangement.pattern, arrangement.in_series
    if pattern is Pattern.PLATE:
        hot, cold = arrangement.plate_passes
        return say("Plates, with {hot:d} hot and {cold:d} cold passes", hot=hot, cold=cold)
    if pattern is Pattern.TEMA_E:
        words = say("TEMA E shell, multi-pass")
    elif pattern.startswith("tema"):
        words = say("TEMA {letter} shell", letter=pattern[-1].upper())
    else:
        words = str(Datasheet.Arrangement(pattern).label)
    return say("{arrangement}, {count:d} in series", arrangement=words, count=stages) if stages > 1 else words
