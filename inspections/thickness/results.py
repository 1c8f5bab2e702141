from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING, Any

from django.utils.translation import pgettext

from cmms.copying import unsaved_copy
from cmms.pages.actions import Request
from equipment.register.models import Replacement
from inspections.records.methods import Results
from inspections.records.models import Inspection
from inspections.thickness import presentation
from inspections.thickness.assessment import assess
from inspections.thickness.models import ThicknessReading
from inspections.thickness.services import entries_of
from inspections.thickness.summary import said_on_the_day

if TYPE_CHECKING:
    from reportlab.platypus import Flowable


class ThicknessResults(Results):
    key = "thickness"
    template = "thickness/results.html"
    entry_url_name = "thickness:grid"

    def exist(self, inspection: Inspection) -> bool:
        return inspection.thickness_readings.exists()

    def context(self, request: Request, inspection: Inspection) -> dict[str, Any]:
        entries, units = entries_of(inspection), request.user.units
        if not entries:
            return {}
        survey, rows = assess(inspection.exchanger, inspection.date, including=inspection), []
        for each in survey.points:
            if entry := entries.get(each.point.pk):
                read = "; ".join(presentation.wall(value, units) for value in entry.thicknesses)
                rows.append((each, [read, *presentation.cells(each, units)]))
        headings = [pgettext("what the gauge showed", "Read"), *presentation.headings(units)]
        return {
            "rows": rows,
            "headings": headings,
            "statements": said_on_the_day(survey),
            "governing": survey.governing,
        }

    def report(self, inspection: Inspection, units: str) -> list["Flowable"]:
        from inspections.thickness.report import thickness_section  # ReportLab is slow to load

        survey = assess(inspection.exchanger, inspection.date, including=inspection)
        return thickness_section(survey, entries_of(inspection), units)

    def places(self, inspection: Inspection, day: date) -> Iterable[object]:
        renewed = Replacement.objects.filter(voided_because="", date__gt=inspection.date, date__lte=day)
        readings = inspection.thickness_readings.filter(point__retired_because="")
        return readings.exclude(point__component__in=renewed.values("component")).values_list("point", flat=True)

    def copy(self, source: Inspection, correction: Inspection) -> None:
        ThicknessReading.objects.bulk_create(
            unsaved_copy(each, inspection=correction) for each in source.thickness_readings.all()
        )


RESULTS = ThicknessResults()
