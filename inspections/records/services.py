"""Write a record. `workflow` takes it from there to approval."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms import history
from cmms.accounts.models import Site, User
from cmms.attachments.services import save_photo
from cmms.language import in_english, retell, say
from cmms.phrases import phrase
from cmms.tables import journal
from equipment.register.models import Exchanger
from equipment.register.services import locked
from inspections.records.concerns import results_changed
from inspections.records.lapses import lapses_of
from inspections.records.models import Finding, FindingClosure, Inspection, InspectionSettings, Photo, Status
from inspections.records.permissions import (
    APPROVE_INSPECTIONS,
    JUDGE_INTEGRITY,
    RECORD_INSPECTIONS,
    SET_INSPECTION_RULES,
)

M = TypeVar("M", bound=models.Model)
HEADER_FIELDS = [
    "date",
    "inspector",
    "certification",
    "certification_expires",
    "instrument",
    "calibrated_on",
    "procedure",
    "summary",
]

_LOCKED = {
    Status.SUBMITTED: _("{record} is submitted. Return it first."),
    Status.APPROVED: _("{record} is approved. Make a correction instead."),
    Status.VOID: _("{record} is void."),
}


class ChangedMeanwhileError(ValidationError):
    pass


def fetch_for_change(inspection: Inspection, seen_version: int | None = None) -> Inspection:
    """The record as it is now, with its exchanger locked."""
    exchanger = locked(inspection.exchanger)
    current = Inspection.objects.get(pk=inspection.pk)
    current.exchanger = exchanger
    if seen_version is not None and seen_version != current.version:
        raise ChangedMeanwhileError(
            say("{record} has changed since you opened this page. Look at it again first.", record=current)
        )
    return current


def save_change(inspection: Inspection, by: User, summary: str) -> None:
    history.save(inspection, by, summary)
    inspection.version += 1
    inspection.save()


@contextmanager
def editing(inspection: Inspection, by: User, seen_version: int | None = None) -> Iterator[Inspection]:
    """Every change to a record's content goes through here, which is what keeps an approved one locked."""
    with transaction.atomic():
        current = fetch_for_change(inspection, seen_version)
        RECORD_INSPECTIONS.require(by, current.exchanger.site)
        if not current.is_editable:
            raise ValidationError(_LOCKED[Status(current.status)].format(record=current))
        yield current
        note_author(current, by)
        if current.counts:
            check_complete(current)
            results_changed(current.exchanger, vouched=JUDGE_INTEGRITY.allows(by), record=current)


def note_author(inspection: Inspection, by: User) -> None:
    inspection.authors.add(by)
    Inspection.objects.filter(pk=inspection.pk).update(version=models.F("version") + 1)


def check_complete(inspection: Inspection) -> None:
    results = inspection.kind.results
    if not any(each.exist(inspection) for each in results):
        raise ValidationError(say("The record needs its results. To take them all back, void it."))
    for each in results:
        each.check(inspection)


@transaction.atomic
def start_inspection(exchanger: Exchanger, values: Mapping[str, Any], *, by: User, **internal: Any) -> Inspection:
    """A draft, whose results do not count yet."""
    RECORD_INSPECTIONS.require(by, exchanger.site)
    inspection = Inspection(exchanger=exchanger, **values, **internal)
    history.save(inspection, by, phrase("Started the record"))
    inspection.serial = inspection.serial or inspection.pk
    inspection.save()
    inspection.authors.add(by)
    return inspection


def update_inspection(inspection: Inspection, values: Mapping[str, Any], *, by: User) -> Inspection:
    with editing(inspection, by) as current:
        current.is_undated &= values.get("date", current.date) == current.date
        history.assign(current, {name: values[name] for name in HEADER_FIELDS if name in values})
        history.save(current, by, phrase("Changed the details"))
    return current


def record_for_import(exchanger: Exchanger, method: str, day: date, source: str, *, by: User) -> Inspection:
    """The record that imported rows go in. It counts at once, as provisional; approved ones are never added to."""
    RECORD_INSPECTIONS.require(by, exchanger.site)
    unsigned = exchanger.inspections.filter(method=method, date=day, status=Status.SUBMITTED).exclude(imported_from="")
    inspection = unsigned.first() or start_inspection(
        exchanger,
        {"method": method, "date": day, "status": Status.SUBMITTED},
        by=by,
        imported_from=source[:255] or phrase("a file"),
        submitted_by=by,
        submitted_at=timezone.now(),
    )
    journal.note_added_to(inspection)
    note_author(inspection, by)
    return inspection


def save_part(inspection: Inspection, part: M, values: Mapping[str, Any], *, by: User) -> M:
    """Add or change a row that belongs to the record, such as a finding."""
    with editing(inspection, by) as current:
        name = _stored_name(part)
        summary = phrase("Changed the {part}", part=name) if part.pk else phrase("Added the {part}", part=name)
        history.assign(part, values)
        if history.save(part, by, summary, on=current) and isinstance(part, Finding):
            _reopen(part, current, by)
    return part


def _reopen(finding: Finding, inspection: Inspection, by: User) -> None:
    """What was done about a finding says nothing of what it has been changed to."""
    if closure := FindingClosure.objects.filter(finding=finding).first():
        history.record(
            inspection,
            by,
            phrase("Reopened the changed finding"),
            {"reason": (closure.reason, None)},
            of=FindingClosure,
        )
        closure.delete()


def remove_part(inspection: Inspection, part: models.Model, *, by: User) -> None:
    with editing(inspection, by) as current:
        was = {name: (value, None) for name, value in history.snapshot(part).items() if value is not None}
        history.record(current, by, phrase("Removed the {part}", part=_stored_name(part)), was, of=type(part))
        part.delete()


@in_english()
def _stored_name(part: models.Model) -> str:
    return str(part._meta.verbose_name)


def add_photo(inspection: Inspection, name: str, content: bytes, caption: str, *, by: User) -> Photo:
    with editing(inspection, by) as current:
        return save_photo(Photo(inspection=current, caption=caption), name, content, on=current, by=by)


@transaction.atomic
def close_finding(finding: Finding, reason: str, *, by: User) -> Finding:
    """Say that it has been dealt with. That is news from after the inspection, so the record stays as it was."""
    inspection = fetch_for_change(finding.inspection)
    APPROVE_INSPECTIONS.require(by, inspection.exchanger.site)
    if not inspection.counts or FindingClosure.objects.filter(finding=finding).exists():
        raise ValidationError(say("Only an open finding of a record that counts can be closed."))
    closure = FindingClosure(finding=finding, reason=reason, closed_by=by)
    history.save(closure, by, phrase("Closed a {finding}", finding=finding), on=inspection)
    results_changed(inspection.exchanger, vouched=True)
    return finding


def warnings_of(inspection: Inspection) -> list[str]:
    """What an approver, or an auditor, should know before relying on the record."""
    found = []
    if inspection.is_undated:
        found.append(
            say("Its file gave no date, so it has the day of the import. Return it, and enter the test's own.")
        )
    if inspection.certification_expires is None:
        found.append(say("The inspector's certification and its expiry are not recorded."))
    if inspection.calibrated_on is None:
        found += [say("The instrument's calibration date is not recorded.")] * inspection.kind.needs_instrument
    found += map(retell, lapses_of(inspection, InspectionSettings.of(inspection.exchanger.site)))
    return found + [warning for results in inspection.kind.results for warning in results.warnings(inspection)]


@transaction.atomic
def update_settings(site: Site, values: Mapping[str, Any], *, by: User) -> InspectionSettings:
    SET_INSPECTION_RULES.require(by, site)
    settings = InspectionSettings.of(site)
    if history.update(settings, values, by, phrase("Changed the inspection settings"), on=site):
        for exchanger in site.exchangers.filter(inspections__isnull=False).distinct():
            results_changed(locked(exchanger), vouched=JUDGE_INTEGRITY.allows(by), is_of_design=True)
    return settings
