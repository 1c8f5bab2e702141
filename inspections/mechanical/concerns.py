"""What a mechanical check finds of a wall is a concern of its exchanger's, and not only of that page's."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse_lazy

from cmms.phrases import phrase
from equipment.calculations.registry import calculations
from equipment.calculations.results import Result
from equipment.calculations.running import calculate
from equipment.register.models import Exchanger
from inspections.mechanical.models import MeasuredPart, SaddleDetails, TubesheetDetails
from inspections.records.models import Concern, Inspection
from inspections.records.models.concerns import subject
from inspections.records.models.inspection import PROVISIONAL

Level = Concern.Level
TOPICS: dict[type[MeasuredPart], str] = {
    TubesheetDetails: phrase("Tubesheet"),
    SaddleDetails: phrase("Shell on its saddles"),
}


def thin_walls(exchanger: Exchanger, day: date) -> Iterator[Concern]:
    """Nothing for a past day, since the checks know only the present."""
    for model, topic in TOPICS.items() if day >= exchanger.site.today() else ():
        check = calculations[model.calculation]
        if not (model._default_manager.filter(exchanger=exchanger).exists() and check.applies(exchanger)):
            continue
        surveys = Inspection.objects.filter(exchanger=exchanger, thickness_readings__isnull=False).counting()
        if not (statuses := set(surveys.values_list("status", flat=True))):
            continue
        for concern in _concerns(calculate(check, exchanger, {}, has_reader=False).result, topic):
            concern.topic, concern.provisional = topic, not statuses.isdisjoint(PROVISIONAL)
            concern.url = reverse_lazy("calculations:page", args=[exchanger.pk, check.slug])  # type: ignore[assignment]
            yield concern


def _concerns(result: Result | None, topic: str) -> Iterator[Concern]:
    if result is None or "margin" not in (found := result.values):
        yield Concern(level=Level.NO_DATA, message=phrase("Its mechanical check lacks an input, or has a wrong one."))
        return
    thin, spent = (subject(grade, topic, topic, f"{found['thickness']:.6f}") for grade in ("thin", "spent"))
    if found["margin"] < 0:
        message = phrase("The measured wall is less than its mechanical check requires.")
        yield Concern(level=Level.ALARM, message=message, subjects=thin | spent)
        return
    if end := found["reaches_required"]:
        message = phrase("The wall will be down to what its mechanical check requires by {day}.", day=end)
        due = found["extra_survey"] or end
        yield Concern(level=Level.SCHEDULED, message=message, due=due, alarm_from=end, subjects=spent)
    if any(verdict.has_doubtful_input for verdict in result.verdicts):
        yield Concern(level=Level.WARNING, message=phrase("Its mechanical check passes on a doubtful input."))
