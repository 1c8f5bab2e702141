"""A bundle's condition in a few statements: for lists, and for `hxcmms status`."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from django.urls import reverse

from cmms.phrases import phrase
from equipment.engineering.materials import family_of
from equipment.engineering.tube_layout import Address
from equipment.register.bundles import set_reported_plugs
from equipment.register.extensions import Days, Statuses, inputs_changed
from equipment.register.lookup import ids_with_any
from equipment.register.models import Bundle, Exchanger, PlugCount
from equipment.register.plugs import TubeHistory, address_text
from inspections.engineering.tubes import ABOUT_TO_LEAK, Finding, unsuitable
from inspections.records.models import Concern, Inspection
from inspections.records.models.concerns import STANDINGS, Subjects, subject, worst_standing
from inspections.tubes.assessment import UNTESTED, BundleCondition, findings_of, found_plugged
from inspections.tubes.models import METHODS, TubeResult

Level = Concern.Level
UNDATED = phrase("A tube test has no date of its own, so growth and the next test cannot be told.")


def _first_few(tubes: list[Address]) -> str:
    return address_text(tubes[:5]) + (", …" if len(tubes) > 5 else "")


def _damaged(findings: Iterable[tuple[Address, Finding]]) -> Subjects:
    found: Subjects = {}
    for address, finding in findings:
        for grade in ("tube", "leaking")[: 1 + ((finding.loss or 0) >= ABOUT_TO_LEAK)]:
            found |= subject(grade, name := address_text([address]), name, finding.day)
    return found


def statements(condition: BundleCondition, linked: bool = True) -> Iterator[Concern]:
    exchanger = condition.exchanger

    def concern(level: Level, message: str, due: date | None = None, subjects: Subjects | None = None) -> Concern:
        url, provisional = reverse("tubes:exchanger", args=[exchanger.pk]) if linked else "", condition.is_provisional
        return Concern(
            exchanger=exchanger,
            topic=phrase("Tubes"),
            level=level,
            message=message,
            due=due,
            provisional=provisional,
            url=url,
            subjects=subjects,
        )

    if listed := condition.to_plug:
        (address, worst), loss = listed[0], listed[0][1].deepest.loss or 0
        count = phrase("1 tube to plug.") if len(listed) == 1 else phrase("{count:,} tubes to plug.", count=len(listed))
        deepest = phrase(
            "The worst, {tube}, had lost {percent:.0f} % of its wall on {day}.",
            tube=address_text([address]),
            percent=loss * 100,
            day=worst.deepest.day,
        )
        level = Level.ALARM if loss >= ABOUT_TO_LEAK else Level.WARNING
        yield concern(level, f"{count} {deepest}", subjects=_damaged((at, each.deepest) for at, each in listed))
    if still_open := condition.open_though_plugged:
        message = phrase(
            "Recorded as plugged, but tested since: {tubes!s}. Check which were plugged, and correct the plugs.",
            tubes=_first_few(sorted(still_open)),
        )
        level = Level.ALARM if max(still_open.values()) >= ABOUT_TO_LEAK else Level.WARNING
        worn = [(at, condition.findings[at][-1]) for at, loss in still_open.items() if loss >= condition.limit]
        yield concern(level, message, subjects=_damaged(worn))
    if reason := condition.retube_reason:
        yield concern(Level.WARNING, phrase("Review for retubing: {reason}.", reason=reason))
    if (worst_tube := condition.worst_tube) and worst_tube.bound >= condition.limit:
        message = phrase(
            "Only a sample was tested. The worst tube has probably lost {likeliest:.0f} %, "
            "and may have lost {bound:.0f} %. Test more of them.",
            likeliest=worst_tube.likeliest * 100,
            bound=worst_tube.bound * 100,
        )
        yield concern(Level.WARNING, message, subjects=subject("sample", "", condition.campaigns[-1].date))
    if unjudged := condition.unjudged:
        examples = _first_few(unjudged)
        message = (
            phrase("1 tube could not be tested or sized: {tubes!s}.", tubes=examples)
            if len(unjudged) == 1
            else phrase("{count:,} tubes could not be tested or sized: {tubes!s}.", count=len(unjudged), tubes=examples)
        )
        yield concern(Level.NO_DATA, message)
    if any(each.is_undated for each in condition.campaigns):
        yield concern(Level.NO_DATA, UNDATED)
    if condition.last_is_blind:
        last = condition.campaigns[-1]
        why = unsuitable(last.method, family_of(condition.bundle.tube_material))
        yield concern(Level.NO_DATA, f"{phrase('The test of {day} clears no tube.', day=last.date)} {why}")
    elif condition.campaigns and not condition.last_sampled:
        yield concern(Level.NO_DATA, phrase("No test has covered a tenth of the tubes. Test more of them."))
    if due := condition.next_test:
        coverage = "" if condition.last_is_blind else _coverage(condition)
        yield concern(Level.SCHEDULED, f"{phrase('Next test {due}.', due=due)} {coverage}".strip(), due)


def _coverage(condition: BundleCondition) -> str:
    tested = len(condition.last_covered)
    covered = (
        phrase("The last covered {tested:,} of {total:,} tubes", tested=tested, total=condition.total)
        if condition.bundle.known_total
        else phrase("The last covered {tested:,} of {total:,} known tubes", tested=tested, total=condition.total)
    )
    if missed := len(condition.passed_over):
        return phrase("{covered}, and missed {count:,} with a loss of 20 % or more.", covered=covered, count=missed)
    return f"{covered}."


def _conditions(days: Days) -> list[BundleCondition]:
    # Any result or plug gives the bundle a layout.
    known = ids_with_any(list(days), Bundle, PlugCount)
    found = (BundleCondition(exchanger, day) for exchanger, day in days.items() if exchanger.pk in known)
    return [each for each in found if each.has_records]


def concerns(exchanger: Exchanger) -> list[Concern]:
    return [said for each in _conditions({exchanger: exchanger.site.today()}) for said in statements(each)]


def status_values(days: Days) -> Statuses:
    return {each.exchanger: _status(each) for each in _conditions(days)}


def _status(condition: BundleCondition) -> dict[str, Any]:
    day, worst, said = condition.day, condition.worst_tube, list(statements(condition, linked=False))
    return {
        "total": condition.total or None,
        "plugged": condition.plugged_count,
        "to_plug": len(condition.to_plug),
        "state": worst_standing(said, day),
        "plug_list": [address_text([address]) for address, _ in condition.to_plug],
        "untested": condition.counts[UNTESTED],
        "retube": bool(condition.retube_reason),
        "worst_tube_estimate": worst and worst.likeliest,
        "worst_tube_bound": worst and worst.bound,
        "next_test": condition.next_test,
        "reason": " ".join(each.message for each in said) or phrase("This bundle has not been tested."),
        "provisional": condition.is_provisional,
    }


# untranslated: for the command line
def status_words(found: dict[str, Any]) -> str:
    return f"{STANDINGS[found['state']].lower():13}  {found['plugged']} plugged. {found['reason']}"


def follow_reported_plugs(exchanger: Exchanger) -> None:
    """A tube that a test found plugged is off the area for as long as that test counts."""
    campaigns = list(Inspection.objects.filter(exchanger=exchanger, method__in=METHODS).counting())
    found = set()
    if campaigns:
        history = TubeHistory(exchanger)
        for bundle in history.bundles:
            own = [each for each in campaigns if history.bundle_on(each.date) is bundle]
            found |= {(*address, day) for address, day in found_plugged(findings_of(own)).items()}
    if set_reported_plugs(exchanger, found):
        inputs_changed([exchanger], build=False)


def tubes_with_results(exchanger: Exchanger, since: date) -> set[tuple[int, int]]:
    kept = exchanger.inspections.filter(date__gte=since, is_superseded=False).exclude(status="void")
    return set(TubeResult.objects.filter(inspection__in=kept).values_list("row", "tube"))
