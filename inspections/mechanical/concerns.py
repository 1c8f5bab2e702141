"""A wall that a mechanical check finds too thin is an alarm of its exchanger's, and not only of that page's."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse_lazy

from cmms.phrases import phrase
from equipment.calculations.registry import calculations
from equipment.calculations.running import calculate
from equipment.register.models import Exchanger
from inspections.mechanical.models import MeasuredPart, SaddleDetails, TubesheetDetails
from inspections.records.models import Concern, Inspection
from inspections.records.models.inspection import PROVISIONAL

_TOPICS: dict[type[MeasuredPart], str] = {
    TubesheetDetails: phrase("Tubesheet"),
    SaddleDetails: phrase("Shell on its saddles"),
}


def thin_walls(exchanger: Exchanger, day: date) -> Iterator[Concern]:
    """Nothing for a past day, since the checks know only the present."""
    for model, topic in _TOPICS.items() if day >= exchanger.site.today() else ():
        check = calculations[model.calculation]
        if not (model._default_manager.filter(exchanger=exchanger).exists() and check.applies(exchanger)):
            continue
        result = calculate(check, exchanger, {}).result
        found = {figure.key: figure.value for figure in result.figures} if result else {}
        surveys = Inspection.objects.filter(exchanger=exchanger, thickness_readings__isnull=False).counting()
        about = {
            "topic": topic,
            "url": reverse_lazy("calculations:page", args=[exchanger.pk, check.slug]),
            "provisional": surveys.filter(status__in=PROVISIONAL).exists(),
        }
        if found.get("margin", 0) < 0:
            message = phrase("The measured wall is less than its mechanical check requires.")
            yield Concern(level=Concern.Level.ALARM, message=message, **about)
        elif end := found.get("reaches_required"):
            message = phrase("The wall will be down to what its mechanical check requires by {day}.", day=end)
            yield Concern(level=Concern.Level.SCHEDULED, message=message, due=end, alarm_from=end, **about)
