"""An inspection's PDF report."""

from datetime import datetime

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _
from reportlab.platypus import Flowable, KeepTogether, Spacer

from cmms import pdf
from cmms.attachments.binding import bind
from cmms.language import say
from cmms.pages.records import facts
from inspections.records.models import Inspection, Status
from inspections.records.services import HEADER_FIELDS, warnings_of

_UNSIGNED = {
    Status.DRAFT: _("DRAFT: not submitted. These results do not count yet."),
    Status.SUBMITTED: _("PROVISIONAL: submitted, but not approved."),
    Status.RETURNED: _("PROVISIONAL: returned for changes."),
    Status.VOID: _("VOID: these results do not count."),
}
_SUPERSEDED = _("SUPERSEDED: a correction has taken the place of these results.")
_STANDING = _(
    "Worked out from the readings and rules stated here, as an aid. It is not a certificate of code "
    "compliance: fitness for service is the decision of a qualified person."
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
        replaces = say("This replaces {record}.", record=inspection.corrects)
        story += pdf.section(say("Correction"), f"{replaces} {inspection.correction_reason}")
    if inspection.summary:
        story += pdf.section(say("Summary"), inspection.summary)
    if warnings := warnings_of(inspection):
        story += pdf.section(say("Cautions"), *warnings)
    story += _findings(inspection)
    for results in inspection.kind.results:
        story += results.report(inspection, units) if results.exist(inspection) else []
    if photos := list(inspection.photos.select_related("attachment")):
        captioned = [(photo.attachment, str(photo)) for photo in photos]
        story += [
            pdf.text(say("Photos"), "heading"),
            pdf.pictures([(each.preview(), text) for each, text in captioned]),
        ]
    story.append(
        KeepTogether([pdf.text(say("Sign-offs"), "heading"), _sign_offs(inspection), pdf.text(_STANDING, "label")])
    )
    printed_at = (inspection.approved_at or timezone.now()).astimezone(exchanger.site.zone)
    return pdf.build(story, title=title, printed_at=printed_at, units=units)


def withdrawn_report_pdf(inspection: Inspection, units: str) -> bytes:
    """The report as it was issued, behind a sheet that says that it no longer counts."""
    assert inspection.report is not None
    title = f"{inspection.number}: {inspection.exchanger.tag}, {inspection.kind.label}"
    verdict = _SUPERSEDED if inspection.is_superseded else _UNSIGNED[Status.VOID]
    story: list[Flowable] = [pdf.text(title, "title"), pdf.text(verdict, "alarm")]
    if inspection.status_reason:
        story += pdf.section(say("Reason"), inspection.status_reason)
    story += [Spacer(0, 6), pdf.text(say("The pages that follow are the report as it was issued."))]
    cover = pdf.build(
        story, title=title, printed_at=timezone.localtime(timezone=inspection.exchanger.site.zone), units=units
    )
    return bind([cover, inspection.report.read()])


def _findings(inspection: Inspection) -> list[Flowable]:
    rows = [
        [finding.get_severity_display(), finding.location, finding.description, finding.recommendation]
        for finding in inspection.findings.all()
    ]
    if not rows:
        return pdf.section(say("Findings"), say("None recorded."))
    heading = [say("Severity"), say("Location"), say("Finding"), say("Recommendation")]
    return [pdf.text(say("Findings"), "heading"), pdf.grid(rows, (1.2, 2, 4, 4), heading, ())]


def _sign_offs(inspection: Inspection) -> Flowable:
    def when(moment: datetime | None) -> str:
        zone = inspection.exchanger.site.zone
        return say("{moment:%Y-%m-%d %H:%M %Z}", moment=moment.astimezone(zone)) if moment else ""

    inspector = ", ".join(filter(None, [inspection.inspector, inspection.certification]))
    submitter = inspection.submitted_by.shown_name if inspection.submitted_by else say("Not submitted")
    if inspection.imported_from:
        submitter = say("{person}, from {file}", person=submitter, file=inspection.imported_from)
    rows = [
        [say("Inspected by"), inspector, date_format(inspection.date)],
        [say("Submitted by"), submitter, when(inspection.submitted_at)],
        [say("Approved by"), str(inspection.approved_by or say("Not approved")), when(inspection.approved_at)],
    ]
    return pdf.grid(rows, (1.2, 3, 2))
