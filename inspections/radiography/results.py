from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from cmms.copying import copy_row
from cmms.language import Words, say
from cmms.pages.actions import Request
from cmms.pages.records import facts
from cmms.text import name_key
from inspections.radiography.images import decode
from inspections.radiography.interpretation import suggest
from inspections.radiography.models import Shot
from inspections.records.methods import Results
from inspections.records.models import Inspection

SHOT_FACTS = ["source", "technique", "iqi", "density"]
INDICATION_FACTS = ["kind", "start", "length", "width"]
if TYPE_CHECKING:
    from reportlab.platypus import Flowable

INDICATION_HEADINGS: list[Words] = ["#", _("Indication"), _("Starts at"), _("Length"), _("Width")]


def shots_of(inspection: Inspection) -> QuerySet[Shot]:
    return inspection.shots.select_related("weld").prefetch_related("indications", "images__attachment")


def indication_cells(indication: Any, units: str) -> list[str]:
    return [value for label, value in facts(indication, INDICATION_FACTS, units)]


class ShotResults(Results):
    key = "shots"
    template = "radiography/results.html"
    entry_url_name = "radiography:shot_add"

    def exist(self, inspection: Inspection) -> bool:
        return inspection.shots.exists()

    def context(self, request: Request, inspection: Inspection) -> dict[str, Any]:
        units = request.user.units
        shots = [
            {
                "shot": shot,
                "facts": facts(shot.weld, ["thickness", "extent"], units) + facts(shot, SHOT_FACTS, units),
                "suggestion": suggest(shot, units),
                "indications": [(each, indication_cells(each, units)) for each in shot.indications.all()],
            }
            for shot in shots_of(inspection)
        ]
        return {"shots": shots, "headings": INDICATION_HEADINGS}

    def report(self, inspection: Inspection, units: str) -> list["Flowable"]:
        from reportlab.platypus import KeepTogether, Spacer  # ReportLab is slow to load

        from cmms import pdf

        story: list[Flowable] = []
        for shot in shots_of(inspection):
            suggestion = suggest(shot, units)
            about = facts(shot.weld, ["thickness", "extent"], units) + facts(shot, SHOT_FACTS, units)
            decision = shot.get_decision_display() or say("no decision")
            block = [
                pdf.text(f"{say('Weld {shot}', shot=shot)}: {decision}", "heading"),
                pdf.in_two_columns(about),
            ]
            if rows := [
                [str(number), *indication_cells(each, units)]
                for number, each in enumerate(shot.indications.all(), start=1)
            ]:
                block.append(pdf.grid(rows, (1, 6, 3, 3, 3), INDICATION_HEADINGS, ()))
            block += [pdf.text(" ".join([f"{suggestion.label}.", *suggestion.reasons])), pdf.text(shot.decision_note)]
            for image in shot.images.all():
                file = image.attachment
                picture = pdf.picture(decode(file.read()).reduced(1400).picture(), pdf.WIDTH - 12, 150)
                caption = say(
                    "{file}, reduced and not for interpretation. SHA-256 of the original: {checksum}",
                    file=file.name,
                    checksum=file.sha256,
                )
                block += [Spacer(0, 4), picture, pdf.text(caption, "label")]
            story.append(KeepTogether(block))
        return story

    def copy(self, source: Inspection, correction: Inspection) -> None:
        for shot in source.shots.all():
            twin = copy_row(shot, inspection=correction)
            for part in [*shot.indications.all(), *shot.images.all()]:
                copy_row(part, shot=twin)

    def places(self, inspection: Inspection, day: date) -> Iterable[object]:
        judged = inspection.shots.exclude(decision=Shot.Decision.RESHOOT)
        return [(shot.weld_id, name_key(shot.position)) for shot in judged]

    def warnings(self, inspection: Inspection) -> list[str]:
        shots = shots_of(inspection)
        warnings = [
            say("The decision on {shot} goes against the suggestion.", shot=shot)
            for shot in shots
            if suggest(shot).is_overruled
        ]
        # Without one, an image that shows no flaw may be too poor to show any.
        if unproven := ", ".join(str(shot) for shot in shots if not shot.iqi):
            warnings.append(say("No image quality indicator is recorded for {shots}.", shots=unproven))
        return warnings

    def check(self, inspection: Inspection) -> None:
        for shot in shots_of(inspection):
            if not shot.decision:
                raise ValidationError(say("The shot of {shot} needs the interpreter's decision.", shot=shot))
            if suggest(shot).is_overruled and not shot.decision_note:
                raise ValidationError(
                    say("The decision on {shot} goes against the suggestion. Say why in its note.", shot=shot)
                )
