"""An inspection's PDF report."""

from datetime import datetime

from django.utils import timezone
from django.utils.text import slugify
from reportlab.platypus import Flowable, KeepTogether, Spacer

from cmms import pdf
from cmms.pages.records import facts
from inspections.records.models import Inspection, Status
from inspections.records.services import HEADER_FIELDS, warnings_of

_UNSIGNED = {
    Status.DRAFT: "DRAFT: not submitted. These results do not count yet.",
    Status.SUBMITTED: "PROVISIONAL: submitted, but not approved.",
    Status.RETURNED: "PROVISIONAL: returned for changes.",
    Status.VOID: "VOID: these results do not count.",
}
_STANDING = (
    "Worked out from the readings and rules stated here, as an aid. It is not a certificate of code compliance: "
    "fitness for service is the decision of a qualified person."
)


def report_name(inspection: Inspection) -> str:
    return f"{slugify(f'{inspection.number} {inspection.exchanger.tag}')}.pdf"


def report_pdf(inspection: Inspection, units: str) -> bytes:
    exchanger = inspection.exchanger
    title = f"{inspection.number}: {exchanger.tag}, {inspection.kind.label}"
    about = facts(exchanger, ["site", "process_unit", "tag", "service"], units)
    about += facts(exchanger.datasheet, ["serial_number"], units) + facts(inspection, HEADER_FIELDS[:-1], units)
    story: list[Flowable] = [pdf.text(title, "title")]
    if inspection.status != Status.APPROVED:
        story.append(pdf.text(_UNSIGNED[Status(inspection.status)], "alarm"))
    story += [Spacer(0, 6), pdf.in_two_columns(about)]
    if inspection.corrects:
        story += pdf.section("Correction", f"This replaces {inspection.corrects}. {inspection.correction_reason}")
    if inspection.summary:
        story += pdf.section("Summary", inspection.summary)
    if warnings := warnings_of(inspection):
        story += pdf.section("Cautions", *warnings)
    story += _findings(inspection)
    for results in inspection.kind.results:
        story += results.report(inspection, units) if results.exist(inspection) else []
    if photos := list(inspection.photos.select_related("attachment")):
        captioned = [(photo.attachment, photo.caption or photo.attachment.name) for photo in photos]
        story += [pdf.text("Photos", "heading"), pdf.pictures([(each.preview(), text) for each, text in captioned])]
    story.append(KeepTogether([pdf.text("Sign-offs", "heading"), _sign_offs(inspection), pdf.text(_STANDING, "label")]))
    printed_at = (inspection.approved_at or timezone.now()).astimezone(exchanger.site.zone)
    return pdf.build(story, title=title, printed_at=printed_at, units=units)


def _findings(inspection: Inspection) -> list[Flowable]:
    rows = [
        [finding.get_severity_display(), finding.location, finding.description, finding.recommendation]
        for finding in inspection.findings.all()
    ]
    if not rows:
        return pdf.section("Findings", "None recorded.")
    heading = ["Severity", "Location", "Finding", "Recommendation"]
    return [pdf.text("Findings", "heading"), pdf.grid(rows, (1, 2, 4, 4), heading, ())]


def _sign_offs(inspection: Inspection) -> Flowable:
    def when(moment: datetime | None) -> str:
        return f"{moment.astimezone(inspection.exchanger.site.zone):%Y-%m-%d %H:%M %Z}" if moment else ""

    origin = f", from {inspection.imported_from}" if inspection.imported_from else ""
    rows = [
        [
            "Inspected by",
            ", ".join(filter(None, [inspection.inspector, inspection.certification])),
            str(inspection.date),
        ],
        ["Submitted by", f"{inspection.submitted_by or 'Not submitted'}{origin}", when(inspection.submitted_at)],
        ["Approved by", str(inspection.approved_by or "Not approved"), when(inspection.approved_at)],
    ]
    return pdf.grid(rows, (1, 3, 2))
