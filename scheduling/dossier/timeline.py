"""What has happened to an exchanger, from each app's records. Nothing that was voided is left out."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.db.models import Model, Prefetch
from django.urls import reverse

from cmms.display import UNKNOWN
from cmms.language import retell, say, say_count
from cmms.pages.records import facts
from cmms.pages.tags import money
from equipment.register.models import Exchanger, Replacement
from equipment.register.plugs import address_text
from inspections.failures.catalogue import Catalogue
from inspections.records.models import Finding, Status
from scheduling.dossier.events import Event, Kind
from scheduling.orders.models import Deferral, WorkOrder


def timeline(exchanger: Exchanger, units: str) -> list[Event]:
    """The newest first. Open orders stand at their due dates."""
    sources = (_inspections, _failures, _cleanings, _plugs, _replacements, _work, _documents)
    events = [event for source in sources for event in source(exchanger, units)]
    return sorted(events, key=lambda event: event.day, reverse=True)


def _lines(record: Model, names: Sequence[str], units: str) -> list[str]:
    """Those of the fields that have a value."""
    return [f"{label}: {retell(value)}" for label, value in facts(record, names, units) if value != UNKNOWN]


def _cost(amount: Decimal | None, exchanger: Exchanger) -> list[str]:
    return [] if amount is None else [money(amount, exchanger.site.currency)]


def _unless_voided(because: str, details: list[str]) -> dict[str, Any]:
    if not because:
        return {"details": details}
    reason = say("Voided: {reason}", reason=retell(because))
    return {"details": [reason, *details], "standing": ("void", str(Status.VOID.label)), "counts": False}


def _inspections(exchanger: Exchanger, units: str) -> Iterator[Event]:
    findings = Prefetch("findings", Finding.objects.select_related("closure"))
    for record in exchanger.inspections.select_related("approved_by").prefetch_related(findings):
        details = _lines(record, ["inspector"], units)
        if record.approved_by:
            details.append(f"{say('Approved by')}: {record.approved_by}")
        details += _lines(record, ["summary", "status_reason", "correction_reason"], units)
        details += map(_finding, record.findings.all())
        key, words = record.standing
        title = f"{record.number} {retell(record.kind.label)}"
        is_live = record.status != Status.VOID and not record.is_superseded
        yield Event(record.date, Kind.INSPECTION, title, record.get_absolute_url(), (key, str(words)), details, is_live)


def _finding(finding: Finding) -> str:
    parts = [finding.location, retell(finding.description), retell(finding.recommendation)]
    if closure := getattr(finding, "closure", None):
        parts.append(say("Closed: {reason}", reason=retell(closure.reason)))
    what = " · ".join(filter(None, parts))
    return say("Finding ({severity}): {what}", severity=finding.get_severity_display(), what=what)


def _failures(exchanger: Exchanger, units: str) -> Iterator[Event]:
    catalogue = Catalogue.of(exchanger.site)
    for failure in exchanger.failures.with_details():
        codes = [(name, code) for name in ("mode", "mechanism", "cause") if (code := getattr(failure, name))]
        title = " · ".join(retell(catalogue.name(*each)) for each in codes)
        names = ["component", "location", "description", "root_cause", "repair", "downtime_hours", "work_order"]
        rest = _unless_voided(failure.voided_because, _lines(failure, names, units) + _cost(failure.cost, exchanger))
        yield Event(failure.date, Kind.FAILURE, title, failure.get_absolute_url(), **rest)


def _cleanings(exchanger: Exchanger, units: str) -> Iterator[Event]:
    for cleaning in exchanger.cleanings.all():
        title = cleaning.get_side_display() if cleaning.side else str(Kind.CLEANING.label)
        names = ["method", "solvent", "temperature", "signed_off_by", "done_despite", "notes"]
        details = _lines(cleaning, names, units) + _cost(cleaning.cost, exchanger)
        rest = _unless_voided(cleaning.voided_because, details)
        yield Event(cleaning.date, Kind.CLEANING, title, cleaning.get_absolute_url(), **rest)


def _plugs(exchanger: Exchanger, units: str) -> Iterator[Event]:
    url = reverse("tubes:exchanger", args=[exchanger.pk])
    plugs = exchanger.plugs.order_by("date", "reported").values_list("date", "reported", "row", "tube")
    for (day, reported), group in groupby(plugs, key=lambda plug: plug[:2]):
        tubes = [plug[2:] for plug in group]
        if reported:
            title = say_count("A test found {count} tube plugged", "A test found {count} tubes plugged", len(tubes))
        else:
            title = say_count("Plugged {count} tube", "Plugged {count} tubes", len(tubes))
        yield Event(day, Kind.PLUGS, title, url, details=[address_text(tubes)])
    for total in exchanger.plug_counts.all():
        yield Event(total.date, Kind.PLUGS, say("Tubes plugged in all: {count}", count=total.plugged), url)


def _replacements(exchanger: Exchanger, units: str) -> Iterator[Event]:
    tubes, walls = (reverse(name, args=[exchanger.pk]) for name in ("tubes:exchanger", "thickness:exchanger"))
    for bundle in exchanger.bundles.defer("layout"):
        if bundle.installed_on:
            rest = _unless_voided(bundle.voided_because, _lines(bundle, ["material", "note"], units))
            yield Event(bundle.installed_on, Kind.REPLACEMENT, say("New bundle"), tubes, **rest)
    for part in Replacement.objects.filter(component__exchanger=exchanger).select_related("component"):
        rest = _unless_voided(part.voided_because, _lines(part, ["nominal", "note"], units))
        yield Event(part.date, Kind.REPLACEMENT, str(part.component), walls, **rest)


def _work(exchanger: Exchanger, units: str) -> Iterator[Event]:
    deferrals = Prefetch("deferrals", Deferral.objects.filter(outcome="approved").select_related("decided_by"))
    for order in exchanger.work_orders.select_related("assignee", "inspection").prefetch_related(deferrals):
        names = ["assignee", "contractor", "inspection", "downtime_hours", "notes", "held_because", "cancelled_because"]
        details = [
            *_lateness(order),
            *_lines(order, names, units),
            *_cost(order.cost, exchanger),
            *map(_deferral, order.deferrals.all()),
        ]
        details += [
            say("Failed check: {check}", check=retell(check["check"]))
            for check in order.checklist
            if check.get("result") == WorkOrder.CheckResult.FAILED
        ]
        day, title = order.completed_on or order.cancelled_on or order.due, f"{order.number} {retell(order.title)}"
        standing = ("overdue", say("Overdue")) if order.days_overdue else (order.status, order.get_status_display())
        yield Event(day, Kind.WORK, title, order.get_absolute_url(), standing, details, order.is_open or order.is_done)


def _lateness(order: WorkOrder) -> list[str]:
    return [say("It was due on {due}", due=order.due)] if order.completed_on and order.completed_on > order.due else []


def _deferral(deferral: Deferral) -> str:
    return say(
        "Deferred from {was_due} to {until}, approved by {who}: {reason}",
        was_due=deferral.was_due,
        until=deferral.until,
        who=deferral.decided_by,
        reason=deferral.reason,
    )


def _documents(exchanger: Exchanger, units: str) -> Iterator[Event]:
    zone = exchanger.site.zone
    for sheet in exchanger.datasheets.all():
        title = say("Datasheet, revision {revision}", revision=sheet.revision)
        url = reverse("register:datasheet_revision", args=[exchanger.pk, sheet.revision])
        note = [retell(sheet.revision_note)] if sheet.revision_note else []
        yield Event(sheet.revised_at.astimezone(zone).date(), Kind.DOCUMENT, title, url, details=note)
    for document in exchanger.documents.select_related("attachment"):
        day = document.attachment.uploaded_at.astimezone(zone).date()
        rest = _unless_voided(document.withdrawn_because, [])
        yield Event(day, Kind.DOCUMENT, f"{document} {document.title}".strip(), document.get_absolute_url(), **rest)
