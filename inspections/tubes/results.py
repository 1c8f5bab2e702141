from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError

from cmms.copying import unsaved_copy
from cmms.language import retell, say
from cmms.pages.actions import Request
from equipment.engineering.materials import family_of
from equipment.register.plugs import TubeHistory, address_text
from inspections.engineering.tubes import Meaning, is_blind, unsuitable
from inspections.records.methods import Results
from inspections.records.models import Inspection
from inspections.tubes import presentation
from inspections.tubes.assessment import BundleCondition
from inspections.tubes.models import TubeResult
from inspections.tubes.summary import statements

if TYPE_CHECKING:
    from reportlab.platypus import Flowable


def suitability(inspection: Inspection) -> list[str]:
    material = TubeHistory(inspection.exchanger).bundle_on(inspection.date).tube_material
    warning = unsuitable(inspection.method, family_of(material))
    return [warning] if warning else []


class TubeResults(Results):
    key = "tubes"
    template = "tubes/results.html"
    entry_url_name = "tubes:load"

    def exist(self, inspection: Inspection) -> bool:
        return inspection.tube_results.exists()

    def context(self, request: Request, inspection: Inspection) -> dict[str, Any]:
        if not self.exist(inspection):
            return {}
        condition = BundleCondition(inspection.exchanger, inspection.date, including=inspection)
        return presentation.page_context(condition) | {
            "statements": list(statements(condition)),
            "count": inspection.tube_results.count(),
        }

    def report(self, inspection: Inspection, units: str) -> list["Flowable"]:
        from inspections.tubes.report import tubes_section  # ReportLab is slow to load

        return tubes_section(inspection, BundleCondition(inspection.exchanger, inspection.date, including=inspection))

    def copy(self, source: Inspection, correction: Inspection) -> None:
        TubeResult.objects.bulk_create(unsaved_copy(each, inspection=correction) for each in source.tube_results.all())

    def places(self, inspection: Inspection, day: date) -> Iterable[object]:
        bundles = TubeHistory(inspection.exchanger)
        if bundles.bundle_on(inspection.date) is not bundles.bundle_on(day):
            return []
        if is_blind(inspection.method, family_of(bundles.bundle_on(day).tube_material)):
            return []
        tested = inspection.tube_results.exclude(wall_loss=None, meaning=Meaning.UNTESTED).values_list("row", "tube")
        return set(tested) - bundles.plugged_on(day).keys()

    def warnings(self, inspection: Inspection) -> list[str]:
        return [retell(warning) for warning in suitability(inspection)]

    def check(self, inspection: Inspection) -> None:
        # A change of date can move the record to another bundle.
        layout = TubeHistory(inspection.exchanger).bundle_on(inspection.date).tubes
        if outside := sorted(set(inspection.tube_results.values_list("row", "tube")) - layout.keys()):
            raise ValidationError(
                say(
                    "The bundle of that date has no tube {tubes}. Load the results again.",
                    tubes=address_text(outside[:3]),
                )
            )


RESULTS = TubeResults()
