"""The work that an exchanger's condition calls for, now or later."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.text import Truncator, slugify

from cmms.language import in_english
from cmms.phrases import phrase
from equipment.fouling.models import Assessment, FoulingState
from equipment.register.lookup import ids_with_any
from equipment.register.models import Exchanger, Plug, PlugCount
from equipment.register.plugs import address_text
from inspections.examinations import results as examinations
from inspections.mechanical.concerns import TOPICS, thin_walls
from inspections.mechanical.measured import wall_of
from inspections.mechanical.models import SaddleDetails, TubesheetDetails
from inspections.mechanical.saddles import is_shell
from inspections.mechanical.tubesheet import is_tubesheet
from inspections.radiography.models import Weld
from inspections.radiography.tracking import NEEDS_REPAIR, weld_states
from inspections.records.models import Concern, Finding, Inspection, Status
from inspections.records.models.concerns import SOON_DAYS
from inspections.thickness import assessment as thickness
from inspections.thickness import summary as walls
from inspections.thickness.wall_records import WallRecords
from inspections.tubes import summary as tubes
from inspections.tubes.assessment import BundleCondition
from inspections.tubes.models import METHODS as TUBE_TESTS
from scheduling.orders import cleanings
from scheduling.orders.models import Priority, Trigger, WorkOrder

_DAYS_ALLOWED = {Priority.URGENT: 0, Priority.HIGH: 30, Priority.NORMAL: 180}
_FINDINGS = {"critical": Priority.URGENT, "major": Priority.HIGH, "minor": Priority.NORMAL}
_IN_SERVICE_CHECKS = {"vibration": Trigger.VIBRATION, "thermography": Trigger.HOT_SPOT}
_REPAIR, _THIN_WALL = "corrective-repair", "thin-wall"
_CHECKED_PARTS = ((SaddleDetails, is_shell), (TubesheetDetails, is_tubesheet))


@dataclass(frozen=True)
class Need:
    """The unsaved order that would meet it. Its `key` names the need, and its `basis` the evidence."""

    order: WorkOrder
    is_pressing: bool = True  # else it is far off, and only an order that exists already follows it
    repeats: bool = True  # whether it is ordered again, if it outlasts a completed order
    takes_in: tuple["Need", ...] = ()  # other signs of the same defect, whose open orders meet it too
    found_on: date | None = None  # of a defect

    @property
    def keys(self) -> set[str]:
        return {each.order.key for each in (self, *self.takes_in)}


def cleaning_need(assessment: Assessment) -> Need | None:
    """None without data, which is no reason to change an order either way."""
    if assessment.state == FoulingState.NO_DATA:
        return None
    return Need(cleanings.draft_from(assessment), is_pressing=assessment.state != FoulingState.OK)


def with_concerns(exchangers: QuerySet[Exchanger], due_by: date | None = None) -> set[int]:
    """The ids of those whose stored concerns or findings may call for work by then, or else now.

    That spares the rest a working-out.
    """
    soon = timezone.localdate() + timedelta(days=SOON_DAYS + 1)
    is_pressing = Q(level__in=[Concern.Level.ALARM, Concern.Level.WARNING]) | Q(due__lte=max(soon, due_by or soon))
    concerned = Concern.objects.filter(is_pressing, exchanger__in=exchangers).values_list("exchanger", flat=True)
    return {*concerned, *_findings(exchangers, date.max).values_list("inspection__exchanger", flat=True)}


class InspectionNeeds:
    """Of up to `AT_ONCE` exchangers, each on its day. Most have few kinds of record, and only those are read."""

    AT_ONCE = 50

    def __init__(self, days: Mapping[Exchanger, date]) -> None:
        self._days = days

    @in_english()
    def of(self, exchanger: Exchanger) -> list[Need]:
        walls, day = self._walls[exchanger], self._days[exchanger]
        # Plugs alone can call for a review of the bundle.
        if not (walls.inspections or exchanger.concerns.filter(level=Concern.Level.WARNING).exists()):
            return []
        found = list(_of_walls(thickness.survey_of(walls)))
        for source, holders in self._holders.items():
            found += source(exchanger, day) if exchanger.pk in holders else ()
        return _one_for_each_defect(exchanger, found)

    @cached_property
    def _walls(self) -> dict[Exchanger, WallRecords]:
        return {each.exchanger: each for each in WallRecords.of_each(self._days)}

    @cached_property
    def _holders(self) -> dict[Callable[[Exchanger, date], Iterator[Need]], set[int]]:
        """For each other source, the exchangers that have any of the records that it works from."""
        exchangers, records = list(self._days), [each for walls in self._walls.values() for each in walls.inspections]

        def inspected_by(methods: Container[str]) -> set[int]:
            return {each.exchanger_id for each in records if each.method in methods}

        return {
            _of_tubes: inspected_by(TUBE_TESTS) | ids_with_any(exchangers, Plug, PlugCount),
            _of_welds: ids_with_any(exchangers, Weld),
            _of_examinations: inspected_by(examinations.MODELS),
            _of_checks: ids_with_any(exchangers, *TOPICS),
            _of_findings: set(_findings(exchangers, date.max).values_list("inspection__exchanger", flat=True)),
        }


def _one_for_each_defect(exchanger: Exchanger, found: list[Need]) -> list[Need]:
    """A part that is at its minimum usually fails its mechanical check too."""
    by_key = {need.order.key: need for need in found}
    same = [
        check
        for model, is_part in _CHECKED_PARTS
        if _THIN_WALL in by_key and (check := by_key.get(_key_of_check(TOPICS[model])))
        if any(each.life and each.life.at_minimum for each in wall_of(model.of(exchanger), is_part).points)
    ]
    if not same:
        return found
    wall = replace(by_key[_THIN_WALL], takes_in=tuple(same))
    for other in (each.order for each in same):
        wall.order.evidence["reason"] += f" {other.evidence['topic']}: {other.evidence['reason']}"
        wall.order.basis += f" {_digest(other.key)}"
        wall.order.due = wall.order.predicted_due = min(wall.order.due, other.due)
    return [wall, *(each for each in found if each.order.key not in wall.keys)]


def _key_of_check(topic: str) -> str:
    return f"check-{slugify(topic)}"


def _draft(exchanger: Exchanger, said: Concern, day: date, more: dict[str, Any], **values: Any) -> WorkOrder:
    evidence = {
        "reason": said.message,
        "url": str(said.url),
        "provisional": said.provisional,
        "as_of": str(day),
        **more,
    }
    order = WorkOrder(exchanger=exchanger, source=WorkOrder.Source.PREDICTIVE, evidence=evidence, **values)
    order.title, order.predicted_due, order.assessed_on = Truncator(order.title).chars(200), order.due, day
    return order


def _defect(exchanger: Exchanger, said: Concern, day: date, found_on: date, priority: Priority, **values: Any) -> Need:
    """Something that is wrong now. Its time runs from the day that it was found."""
    more, repeats = values.pop("evidence", {}), values.pop("repeats", True)
    due, values = found_on + timedelta(days=_DAYS_ALLOWED[priority]), {"basis": str(found_on)} | values
    return Need(
        _draft(exchanger, said, day, more, due=due, priority=priority, **values), repeats=repeats, found_on=found_on
    )


def _inspection(exchanger: Exchanger, said: Concern, day: date, last: date, **values: Any) -> Need:
    assert said.due is not None
    standing = said.standing_on(day)
    priority = {"alarm": Priority.URGENT, "overdue": Priority.HIGH}.get(standing, Priority.NORMAL)
    values |= {"trigger": Trigger.INSPECTION_DUE, "basis": str(last), "due": said.due, "priority": priority}
    return Need(_draft(exchanger, said, day, {"last_inspected": str(last)}, **values), is_pressing=standing != "ok")


def _priority_of(said: Concern) -> Priority:
    return Priority.URGENT if said.level == Concern.Level.ALARM else Priority.HIGH


def _of_walls(survey: thickness.Survey) -> Iterator[Need]:
    exchanger, day = survey.exchanger, survey.day
    if not (survey.has_readings and survey.governing and (life := survey.governing.life)):
        return
    oldest = survey.first_due.life.latest.day if survey.first_due and survey.first_due.life else life.latest.day
    statements = list(walls.statements(survey))
    for said in statements:
        if said.level == Concern.Level.ALARM:
            thin = {each.point.pk: each.life.latest.day for each in survey.points if each.life and each.life.at_minimum}
            found_on = max(thin.values())
            title = phrase("Wall at minimum: assess and repair")
            values = {"key": _THIN_WALL, "trigger": Trigger.THIN_WALL, "template": _REPAIR, "title": title}
            values["basis"] = f"{found_on} {_digest(str(sorted(thin)))}"
            yield _defect(exchanger, said, day, found_on, Priority.URGENT, **values)
        elif said.topic == phrase("External visual"):
            last, title = survey.last_external_visual or oldest, phrase("External inspection")
            yield _inspection(exchanger, said, day, last, key="visual", template="external-inspection", title=title)
        elif said.due:
            title = phrase("Thickness survey")
            yield _inspection(exchanger, said, day, oldest, key="survey", template="thickness-survey", title=title)
    yield from _of_ratings(survey, statements)


def _of_ratings(survey: thickness.Survey, statements: list[Concern]) -> Iterator[Need]:
    """A wall at its minimum has its repair, and a nameplate below the design pressure is a rerating already made."""
    thin = [each for each in survey.points if each.life and each.life.at_minimum]
    reduced = [each for each in survey.ratings if each.is_below_design and each.limited_by not in thin]
    # Of the statements on this topic, theirs come first.
    on_ratings = (each for each in statements if each.topic == walls.PRESSURE_RATING)
    for rating, said in zip(reduced, on_ratings, strict=False):
        if (life := rating.limited_by.life) and not rating.is_set_by_nameplate:
            title = phrase("Review the pressure rating of the {side}", side=thickness.SIDE_WORDS[rating.side])
            values = {"key": f"rating-{rating.side}", "trigger": Trigger.RATING, "title": title, "repeats": False}
            values["basis"] = f"{life.latest.day} {life.latest.thickness:.5f}"
            yield _defect(survey.exchanger, said, survey.day, life.latest.day, Priority.HIGH, **values)


def _of_retubing(condition: BundleCondition) -> Iterator[Need]:
    """Only for plugs that are in, since those to come have their order, and only where the bundle's size is known."""
    exchanger, day, total = condition.exchanger, condition.day, condition.bundle.known_total
    if not (total and condition.plugged_count):
        return
    shares = [condition.plugged_count / total, *(each.share for each in condition.passes)]
    if max(shares) <= condition.settings.retube_share + 1e-9:
        return
    said = Concern(
        message=phrase("Review for retubing: {reason}.", reason=condition.retube_reason),
        url=reverse("tubes:exchanger", args=[exchanger.pk]),
        provisional=condition.is_provisional,
    )
    days = [*condition.plugged.values(), *(since for since, _ in condition.history.counts if since <= day)]
    values = {"key": "retubing", "trigger": Trigger.RETUBING, "title": phrase("Review the bundle for retubing")}
    basis = f"{condition.bundle.installed_on} {condition.plugged_count}"
    yield _defect(exchanger, said, day, max(days), Priority.NORMAL, basis=basis, repeats=False, **values)


def _of_tubes(exchanger: Exchanger, day: date) -> Iterator[Need]:
    condition = BundleCondition(exchanger, day)
    yield from _of_retubing(condition)
    if not condition.campaigns:
        return
    last, said = condition.campaigns[-1], list(tubes.statements(condition))
    if listed := condition.to_plug:
        yield _defect(
            exchanger,
            said[0],
            day,
            min(prognosis.latest.day for _, prognosis in listed),
            _priority_of(said[0]),
            key="plugs",
            trigger=Trigger.TUBES,
            template="plugging",
            title=phrase("Plug {count:,} tubes", count=len(listed)) if listed[1:] else phrase("Plug 1 tube"),
            # Tubes that a job left unplugged are a new need at once.
            basis=f"{last.date} {_digest(address_text(at for at, _ in listed))}",
            evidence={
                "tubes": [address_text([at]) for at in sorted(at for at, _ in listed)],
                "tested_on": str(last.date),
            },
        )
    for due in (each for each in said if each.due):
        values = {"key": "tube-test", "template": "tube-test", "title": phrase("Tube test")}
        yield _inspection(exchanger, due, day, last.date, inspection_method=last.method, **values)


def _of_welds(exchanger: Exchanger, day: date) -> Iterator[Need]:
    url = reverse("radiography:exchanger", args=[exchanger.pk])
    for state in weld_states(exchanger, day):
        rejected = [each for each in state.positions if each.standing == NEEDS_REPAIR]
        shot_on = [each.rejections[-1].inspection.date for each in rejected]
        if rejected:
            places = ", ".join(each.name for each in rejected)
            said = Concern(
                message=phrase("{weld} needs repair at {places!s}.", weld=state.weld, places=places), url=url
            )
            title = phrase("Repair {weld}", weld=state.weld)
            values = {"key": f"weld-{state.weld.pk}", "template": _REPAIR, "title": title}
            values["basis"] = f"{max(shot_on)} {_digest(places)}"
            yield _defect(exchanger, said, day, min(shot_on), Priority.URGENT, trigger=Trigger.WELD, **values)


def _of_examinations(exchanger: Exchanger, day: date) -> Iterator[Need]:
    by_method = defaultdict(list)
    for record, said in examinations.standing_failures(exchanger, day):
        by_method[record.method].append((record, said))
    for method, failed in by_method.items():
        worst, dates = min((said for _, said in failed), key=_priority_of), [record.date for record, _ in failed]
        worst.message = " ".join(said.message for _, said in failed)
        values = {
            "key": method,
            "trigger": _IN_SERVICE_CHECKS.get(method, Trigger.EXAMINATION),
            "template": _REPAIR if worst.level == Concern.Level.ALARM else "",
            "title": phrase("{topic}: find and remove the cause", topic=worst.topic),
            "basis": f"{max(dates)} {max(record.serial or 0 for record, _ in failed)}",
        }
        yield _defect(exchanger, worst, day, min(dates), _priority_of(worst), **values)


def _of_checks(exchanger: Exchanger, day: date) -> Iterator[Need]:
    surveys = Inspection.objects.filter(exchanger=exchanger).counting(day).filter(thickness_readings__isnull=False)
    for said in thin_walls(exchanger, day):
        if said.standing_on(day) == "alarm":
            said.message, title = said.message_on(day), phrase("{topic}: assess and repair", topic=said.topic)
            values = {"key": _key_of_check(said.topic), "trigger": Trigger.THIN_WALL, "template": _REPAIR}
            found_on = said.alarm_from or surveys.latest("date").date
            evidence = {"topic": said.topic}
            yield _defect(exchanger, said, day, found_on, Priority.URGENT, title=title, evidence=evidence, **values)
        elif said.due:
            values = {"key": f"measure-{slugify(said.topic)}", "template": "thickness-survey"}
            title = phrase("{topic}: measure the wall", topic=said.topic)
            yield _inspection(exchanger, said, day, surveys.latest("date").date, title=title, **values)


def _findings(exchangers: Iterable[Exchanger], day: date) -> QuerySet[Finding]:
    # A correction stands in for the approved record while it waits for its own approval.
    records = Inspection.objects.filter(Q(status=Status.APPROVED) | Q(revision__gt=0), exchanger__in=exchangers)
    found = Finding.objects.filter(inspection__in=records.counting(day), severity__in=_FINDINGS, closure=None)
    return found.exclude(recommendation="").select_related("inspection")


def _of_findings(exchanger: Exchanger, day: date) -> Iterator[Need]:
    for finding in _findings([exchanger], day):
        record = finding.inspection
        yield _defect(
            exchanger,
            Concern(message=f"{_heading(finding)}: {finding.description}", url=record.get_absolute_url()),
            day,
            record.date,
            _FINDINGS[finding.severity],
            # By its words, since a correction of the record copies its findings to new rows.
            key=f"finding-{record.serial}-{_digest(finding.location + finding.description)}",
            trigger=Trigger.FINDING,
            title=" ".join(finding.recommendation.split()),
            description=finding.recommendation if len(finding.recommendation) > 200 else "",
            repeats=False,
        )


def _heading(finding: Finding) -> str:
    values = {"severity": finding.get_severity_display(), "record": finding.inspection}
    if finding.location:
        return phrase("{severity} finding at {location!s} in {record}", location=finding.location, **values)
    return phrase("{severity} finding in {record}", **values)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:10]
