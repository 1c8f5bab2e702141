"""Draft → submitted → approved, and the ways back: return, correct and void."""

from collections import Counter
from datetime import datetime

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import pgettext

from cmms import history
from cmms.accounts.models import User
from cmms.attachments.services import store
from cmms.copying import copy_row
from cmms.language import in_english, say
from cmms.phrases import phrase
from inspections.records.concerns import results_changed
from inspections.records.models import FindingClosure, Inspection, InspectionSettings, Status
from inspections.records.permissions import APPROVE_INSPECTIONS, JUDGE_INTEGRITY, RECORD_INSPECTIONS
from inspections.records.referrals import confirm_by_approval
from inspections.records.report import report_name, report_pdf
from inspections.records.services import HEADER_FIELDS, check_complete, fetch_for_change, save_change, start_inspection

_TROUBLES = ("alarm", "overdue", "warning")


def _require_status(inspection: Inspection, action: str, *statuses: Status) -> None:
    if inspection.status not in statuses or inspection.is_superseded:
        state = inspection.standing[1].lower()
        raise ValidationError(
            say("{record} is {state}, so it cannot be {action}.", record=inspection, state=state, action=action)
        )


@transaction.atomic
def submit_inspection(inspection: Inspection, *, by: User) -> Inspection:
    """From here its results count, marked provisional: a wall below minimum must not wait for a signature."""
    inspection = fetch_for_change(inspection)
    RECORD_INSPECTIONS.require(by, inspection.exchanger.site)
    _require_status(inspection, pgettext("done to a record", "submitted"), Status.DRAFT, Status.RETURNED)
    if not inspection.inspector and not inspection.imported_from:
        raise ValidationError(say("Name the inspector first."))
    check_complete(inspection)
    inspection.status, inspection.status_reason = Status.SUBMITTED, ""
    inspection.submitted_by, inspection.submitted_at = by, timezone.now()
    inspection.authors.add(by)
    save_change(inspection, by, phrase("Submitted the record"))
    _supersede_unless_that_clears_something(inspection, by)
    _note_on_exchanger(inspection, phrase("Submitted {record} ({method}, {day})"), by)
    return inspection


@transaction.atomic
def return_inspection(inspection: Inspection, reason: str, *, by: User) -> Inspection:
    inspection = fetch_for_change(inspection)
    RECORD_INSPECTIONS.require(by, inspection.exchanger.site)
    _require_status(inspection, pgettext("done to a record", "returned"), Status.SUBMITTED)
    inspection.status, inspection.status_reason = Status.RETURNED, reason
    save_change(inspection, by, phrase("Returned the record for changes"))
    # A correction that was refused, and can be edited again, must not keep the approved record out of force.
    if _supersede(inspection, False, by):
        results_changed(inspection.exchanger, vouched=JUDGE_INTEGRITY.allows(by))
    return inspection


def may_approve(inspection: Inspection, user: User) -> bool:
    """Whoever wrote any of a record is not a second person."""
    second_person = InspectionSettings.of(inspection.exchanger.site).second_person_approves
    return APPROVE_INSPECTIONS.allows(user) and not (second_person and inspection.authors.filter(pk=user.pk).exists())


@transaction.atomic
def approve_inspection(inspection: Inspection, *, by: User, seen_version: int | None = None) -> Inspection:
    """Sign it, lock it, and store the report as it stands today, in the approver's units and language."""
    inspection = fetch_for_change(inspection, seen_version)
    APPROVE_INSPECTIONS.require(by, inspection.exchanger.site)
    _require_status(inspection, pgettext("done to a record", "approved"), Status.SUBMITTED)
    if not may_approve(inspection, by):
        raise PermissionDenied(say("You helped to write this record, so a second person has to approve it."))
    sign(inspection, by, timezone.now())
    return inspection


def sign(inspection: Inspection, by: User, at: datetime) -> None:
    """The act of approval, without its checks. The demo uses it to sign in the past."""
    inspection.status, inspection.approved_by, inspection.approved_at = Status.APPROVED, by, at
    _supersede(inspection, True, by)
    inspection.report = store(report_name(inspection), report_pdf(inspection, by.units), by=by)
    history.record(inspection, by, phrase("Approved the record"), {"status": (Status.SUBMITTED, Status.APPROVED)})
    inspection.version += 1
    inspection.save()
    confirm_by_approval(inspection, by)
    _note_on_exchanger(inspection, phrase("Approved {record} ({method}, {day})"), by)


@transaction.atomic
def correct_inspection(inspection: Inspection, reason: str, *, by: User) -> Inspection:
    """A draft copy as the next revision. The approved one goes on counting, at least until that is submitted."""
    inspection = fetch_for_change(inspection)
    RECORD_INSPECTIONS.require(by, inspection.exchanger.site)
    _require_status(inspection, pgettext("done to a record", "corrected"), Status.APPROVED)
    _refuse_if_being_corrected(inspection)
    values = {name: getattr(inspection, name) for name in ("method", *HEADER_FIELDS)}
    last = Inspection.objects.filter(serial=inspection.serial).aggregate(last=Max("revision"))["last"]
    correction = start_inspection(
        inspection.exchanger,
        values | {"correction_reason": reason},
        by=by,
        serial=inspection.serial,
        revision=last + 1,
        corrects=inspection,
        imported_from=inspection.imported_from,
        is_undated=inspection.is_undated,
    )
    for finding in inspection.findings.all():
        copied = copy_row(finding, inspection=correction)
        for closure in FindingClosure.objects.filter(finding=finding):
            copy_row(closure, finding=copied)
    for photo in inspection.photos.all():
        copy_row(photo, inspection=correction)
    for results in inspection.kind.results:
        results.copy(inspection, correction)
    return correction


@transaction.atomic
def void_inspection(inspection: Inspection, reason: str, *, by: User) -> Inspection:
    """Undo what it counted for. The record and its report are kept."""
    inspection = fetch_for_change(inspection)
    # Anyone who writes records may drop a draft, but taking results out of force is an approver's act.
    (APPROVE_INSPECTIONS if inspection.counts else RECORD_INSPECTIONS).require(by, inspection.exchanger.site)
    _require_status(
        inspection, pgettext("done to a record", "voided"), *(status for status in Status if status != Status.VOID)
    )
    _refuse_if_being_corrected(inspection)
    # A correction that was never approved gives way to the record before it. After one that was, that is known wrong.
    if inspection.is_provisional:
        _supersede(inspection, False, by)
    inspection.status, inspection.status_reason = Status.VOID, reason
    save_change(inspection, by, phrase("Voided the record"))
    _note_on_exchanger(inspection, phrase("Voided {record} ({method}, {day})"), by)
    return inspection


def _refuse_if_being_corrected(inspection: Inspection) -> None:
    if correction := inspection.corrections.exclude(status=Status.VOID).first():
        raise ValidationError(
            say("{record} is a correction of it in progress. Finish or void that first.", record=correction)
        )


def _supersede_unless_that_clears_something(correction: Inspection, by: User) -> None:
    """Only an approver can take an alarm or a warning out of force. Until then both records count."""

    def troubles() -> Counter[tuple[str, str]]:
        found = [each for each in correction.exchanger.concerns.all() if each.standing in _TROUBLES]
        subjects = {(each.topic, key) for each in found for key in each.subjects or ()}
        return Counter((each.topic, each.standing) for each in found) + Counter(subjects)

    if correction.corrects_id:
        before = troubles()
        with transaction.atomic():
            _supersede(correction, True, by)
            results_changed(correction.exchanger, vouched=True)  # it is taken back if it ends anything
            transaction.set_rollback(bool(before - troubles()))


def _supersede(correction: Inspection, is_superseded: bool, by: User) -> bool:
    """Whether that changed anything."""
    earlier = Inspection.objects.filter(pk=correction.corrects_id or 0).exclude(is_superseded=is_superseded).first()
    if earlier:
        Inspection.objects.filter(pk=earlier.pk).update(is_superseded=is_superseded)
        summary = phrase("Superseded by {record!s}", record=correction) if is_superseded else phrase("In force again")
        history.record(earlier, by, summary, {})
    return earlier is not None


@in_english()
def _note_on_exchanger(inspection: Inspection, summary: str, by: User) -> None:
    words = summary.format(record=inspection, method=inspection.kind.label, day=inspection.date)
    history.record(inspection.exchanger, by, words, {})
    results_changed(inspection.exchanger, vouched=JUDGE_INTEGRITY.allows(by), record=inspection)
