"""The dossier: an exchanger's condition and whole history, with its datasheet and every inspection report bound in."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.utils import timezone
from django.utils.formats import date_format
from reportlab.platypus import Flowable, Spacer

from cmms import history, pdf
from cmms.attachments.binding import bind, page_count
from cmms.language import retell, say
from cmms.pages.records import facts
from equipment.fouling.assessments import current_assessment
from equipment.fouling.explain import standing
from equipment.register.models import Exchanger
from equipment.register.pdf import datasheet_pdf
from inspections.records.models import Inspection, Status
from inspections.records.report import report_pdf
from scheduling.dossier.events import Event
from scheduling.dossier.timeline import timeline


class Annex(NamedTuple):
    title: str
    remark: str
    content: bytes = b""  # empty if it could not be bound in


def dossier_pdf(exchanger: Exchanger, units: str) -> bytes:
    title, now = say("{tag} dossier", tag=exchanger.tag), timezone.localtime(timezone=exchanger.site.zone)
    annexes, events = list(_annexes(exchanger, units)), timeline(exchanger, units)
    changes = history.describe(history.entries_of(exchanger), units)
    names = ["site", "process_unit", "tag", "service", "kind", "criticality", "status"]
    about = facts(exchanger, names, units)
    about += facts(exchanger.datasheet, ["manufacturer", "serial_number", "year_built", "design_code"], units)

    def front(pages: int) -> bytes:
        story: list[Flowable] = [pdf.text(title, "title"), Spacer(0, 6), pdf.in_two_columns(about)]
        story += [*_condition(exchanger), *_contents(annexes, first_page=pages + 1), *_timeline(events)]
        return pdf.build([*story, *_changes(changes, exchanger)], title=title, printed_at=now, units=units)

    # The contents need to know how long the part that holds them is. Their own length does not depend on it.
    return bind([front(page_count(front(0))), *(annex.content for annex in annexes if annex.content)])


def _annexes(exchanger: Exchanger, units: str) -> Iterator[Annex]:
    sheet = exchanger.datasheet
    yield Annex(say("Datasheet, revision {revision}", revision=sheet.revision), "", datasheet_pdf(sheet, units))
    for record in exchanger.inspections.exclude(status=Status.DRAFT).with_details().select_related("report"):
        title = f"{record.number} {retell(record.kind.label)}, " + date_format(record.date)
        if record.counts:
            yield _report(record, title, units)
        else:
            # Its pages say "approved", and could be taken out and read alone.
            yield Annex(title, say("{standing}: not bound in", standing=record.standing[1]))


def _report(record: Inspection, title: str, units: str) -> Annex:
    if not record.report:
        return Annex(title, say("Not approved: printed for this dossier"), report_pdf(record, units))
    try:
        content = record.report.read()
    except OSError:
        content = b""
    if hashlib.sha256(content).hexdigest() != record.report.sha256:
        return Annex(title, say("MISSING: the stored report is lost or damaged"))
    return Annex(title, say("As issued, SHA-256 {digest}…", digest=record.report.sha256[:16]), content)


def _condition(exchanger: Exchanger) -> list[Flowable]:
    concerns = sorted(exchanger.concerns.all(), key=lambda concern: concern.urgency)
    rows = [
        [
            retell(each.topic),
            str(each.standing_label),
            retell(each.current_message) + (f" ({say('Provisional')})" if each.provisional else ""),
        ]
        for each in concerns
    ]
    if not rows:
        rows = [[say("Integrity"), say("No data"), say("No inspection record that counts gives a condition.")]]
    fouling = standing(current_assessment(exchanger))
    rows.append([say("Fouling"), fouling.label, retell(fouling.reason)])
    aid = say("Worked out from the records in this dossier, as an aid. It is not a certificate of code compliance.")
    return [*pdf.section(say("Condition today")), pdf.grid(rows, (2, 2, 8)), pdf.text(aid, "label")]


def _contents(annexes: Sequence[Annex], first_page: int) -> list[Flowable]:
    rows, page = [], first_page
    for annex in annexes:
        rows.append([annex.title, annex.remark, str(page) if annex.content else ""])
        page += page_count(annex.content) if annex.content else 0
    heading = [say("Document"), say("Remark"), say("PDF page")]
    return [*pdf.section(say("Bound in after the history")), pdf.grid(rows, (6, 5, 1.5), heading, ())]


def _timeline(events: Sequence[Event]) -> list[Flowable]:
    rows = [
        [
            date_format(event.day),
            str(event.kind.label),
            "\n".join([event.title, " · ".join(event.details)]).strip(),
            event.standing[1] if event.standing else "",
        ]
        for event in events
    ]
    heading = [say("Date"), say("Kind"), say("What"), say("Status")]
    return [*pdf.section(say("Timeline")), pdf.grid(rows, (1.4, 1.6, 7.4, 1.6), heading, ())]


def _changes(changes: Sequence[history.Event], exchanger: Exchanger) -> list[Flowable]:
    """First entries of values are left out, since the datasheet and the timeline show them."""
    rows = [
        [
            date_format(change.when.astimezone(exchanger.site.zone), "DATETIME_FORMAT"),
            change.who,
            "\n".join([change.summary, *(f"{label}: {old} → {new}" for label, old, new in change.edits)]),
        ]
        for change in changes
    ]
    heading = [say("When"), say("Who"), say("What")]
    return [*pdf.section(say("Changes to its records")), pdf.grid(rows, (2, 2, 8), heading, ())] if rows else []
