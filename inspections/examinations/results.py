from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import chain
from typing import TYPE_CHECKING, Any

from cmms.copying import copy_row
from cmms.language import retell, say
from cmms.pages.actions import Request
from cmms.pages.records import facts
from cmms.phrases import phrase
from cmms.text import name_key
from equipment.register.models import Exchanger
from inspections.examinations.models import EXAMINATIONS, Examination
from inspections.records.methods import Results
from inspections.records.models import Concern, Inspection, InspectionSettings
from inspections.records.models.concerns import subject

if TYPE_CHECKING:
    from reportlab.platypus import Flowable

MODELS = {key: model for model in EXAMINATIONS for key in model.methods}


def examination_of(inspection: Inspection) -> Examination | None:
    found: Examination | None = MODELS[inspection.method].objects.filter(inspection=inspection).first()
    if found:
        found.inspection = inspection
    return found


def failures_of(examination: Examination) -> list[str]:
    return examination.failures(InspectionSettings.of(examination.inspection.exchanger.site))


class ExaminationResults(Results):
    key = "examination"
    template = "examinations/results.html"
    entry_url_name = "examinations:edit"

    def exist(self, inspection: Inspection) -> bool:
        return examination_of(inspection) is not None

    def context(self, request: Request, inspection: Inspection) -> dict[str, Any]:
        found = examination_of(inspection)
        return (
            {"results": facts(found, found.field_names(), request.user.units), "failures": failures_of(found)}
            if found
            else {}
        )

    def report(self, inspection: Inspection, units: str) -> list["Flowable"]:
        from cmms import pdf  # ReportLab is slow to load

        found = examination_of(inspection)
        assert found is not None
        verdict = [pdf.text(retell(failure), "alarm") for failure in failures_of(found)] or [
            pdf.text(say("Nothing in these results is beyond its limit."))
        ]
        return [
            pdf.text(say("Results"), "heading"),
            pdf.in_two_columns(facts(found, found.field_names(), units)),
            *verdict,
        ]

    def copy(self, source: Inspection, correction: Inspection) -> None:
        if found := examination_of(source):
            copy_row(found, inspection=correction)

    def places(self, inspection: Inspection, day: date) -> Iterable[object]:
        return [(inspection.method, name_key(found.place))] if (found := examination_of(inspection)) else []

    def warnings(self, inspection: Inspection) -> list[str]:
        return list(map(retell, found.cautions())) if (found := examination_of(inspection)) else []


@dataclass
class _Failed:
    examination: Examination
    failures: list[str]
    remark: str = ""  # on a later record that passed, and yet does not clear it

    def stands_after(self, later: Examination, has_passed: bool) -> bool:
        record, own = later.inspection, self.examination.inspection
        if record.serial == own.serial:
            # Its correction, which has yet to take its place.
            self.remark = phrase("A correction of it awaits approval.")
        elif not later.answers(self.examination):
            self.remark = phrase("A later record passed, but was not searching enough to clear it.") * has_passed
        elif record.is_provisional and not own.is_provisional:
            self.remark = phrase("A later record passed, and awaits approval.") * has_passed
        else:
            return False
        return True


def standing_failures(exchanger: Exchanger, day: date) -> Iterator[tuple[Inspection, Concern]]:
    """Those that no later record of the same method and place has answered."""
    standing: dict[tuple[str, str], list[_Failed]] = defaultdict(list)
    records = Inspection.objects.filter(exchanger=exchanger, method__in=MODELS).counting(day)
    for record in records.order_by("date", "serial", "revision"):
        record.exchanger = exchanger
        if found := examination_of(record):
            earlier, failures = standing[record.method, name_key(found.place)], failures_of(found)
            earlier[:] = [each for each in earlier if each.stands_after(found, has_passed=not failures)]
            if failures and not found.is_overtaken(day):
                earlier.append(_Failed(found, failures))
    for failed in chain.from_iterable(standing.values()):
        found, record = failed.examination, failed.examination.inspection
        where = ", ".join(filter(None, [found.place, str(record.date)]))
        concern = Concern(
            topic=found.methods[record.method],
            level=Concern.Level.ALARM if found.fails_as_alarm else Concern.Level.WARNING,
            message=f"{' '.join(filter(None, [*failed.failures, failed.remark]))} ({where})",
            provisional=record.is_provisional,
            url=record.lazy_url,
            subjects=subject(record.method, name_key(found.place), name_key(found.place), record.date),
        )
        yield record, concern


def concerns(exchanger: Exchanger, day: date) -> list[Concern]:
    return [concern for _, concern in standing_failures(exchanger, day)]
