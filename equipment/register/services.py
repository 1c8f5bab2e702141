import math
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Model, QuerySet
from django.utils import timezone

from cmms import history
from cmms.accounts.models import Site, User
from cmms.attachments.services import store
from cmms.copying import unsaved_copy
from cmms.language import say
from cmms.phrases import phrase
from cmms.text import name_key
from equipment.register import rerating
from equipment.register.extensions import alarm_sources, design_changed, inputs_changed
from equipment.register.models import Datasheet, Document, Exchanger, PlugCount, ProcessUnit
from equipment.register.permissions import ADD_DOCUMENTS, EDIT_REGISTER, RECORD_PLUGS


class StaleRevisionError(ValidationError):
    pass


def locked(exchanger: Exchanger) -> Exchanger:
    """The exchanger as it is now. Others who would change it, or its parts, wait for this transaction."""
    current = _locking().get(pk=exchanger.pk)
    # A revision never changes, so one that is already loaded need not be read again.
    if current.current_datasheet_id == exchanger.current_datasheet_id and Exchanger.current_datasheet.is_cached(
        exchanger
    ):
        current.current_datasheet = exchanger.current_datasheet
    return current


def all_locked(exchangers: Iterable[Exchanger]) -> list[Exchanger]:
    """As `locked`. They are taken in one order, so that two who lock many cannot wait for each other."""
    return list(_locking().filter(pk__in=[each.pk for each in exchangers]).order_by("pk"))


def _locking() -> QuerySet[Exchanger]:
    # Without `no_key`, PostgreSQL would also hold up every row that merely refers to it, and deadlock with them.
    return Exchanger.objects.select_for_update(of=["self"], no_key=True).select_related("site")


@transaction.atomic
def create_exchanger(
    site: Site, values: Mapping[str, Any], datasheet: Mapping[str, Any] | None = None, *, by: User
) -> Exchanger:
    """In `values`, a process unit is given by name, and is created if the site has none so called."""
    EDIT_REGISTER.require(by, site)
    exchanger = Exchanger(site=site)
    _save_details(exchanger, values, by, phrase("Added to the register"))
    first = Datasheet(
        exchanger=exchanger, revision=0, revised_by=by, revision_note=phrase("First issue"), **(datasheet or {})
    )
    first.full_clean()
    _make_current(first, {}, by)
    inputs_changed([exchanger])
    return exchanger


@transaction.atomic
def update_exchanger(exchanger: Exchanger, values: Mapping[str, Any], *, by: User) -> bool:
    """False if it already had these values."""
    exchanger = locked(exchanger)
    EDIT_REGISTER.require(by, exchanger.site)
    if values.get("site", exchanger.site) != exchanger.site:
        EDIT_REGISTER.require(by, values["site"])
        values = {"process_unit": str(exchanger.process_unit or ""), **values}
    changed = _save_details(exchanger, values, by, phrase("Changed the details"))
    if changed:
        design_changed(exchanger)
    return changed


def hidden_by_retiring(exchanger: Exchanger, values: Mapping[str, Any]) -> list[str]:
    """A phrase for each of its alarms, if these values retire it."""
    if values.get("status") != Exchanger.Status.RETIRED:
        return []
    words = phrase("{tag!s} is retired, so it gets no orders, and the home page no longer shows this.", tag=exchanger)
    return [f"{words} {alarm}" for source in alarm_sources for alarm in source(exchanger)]


def _save_details(exchanger: Exchanger, values: Mapping[str, Any], by: User, summary: str) -> bool:
    history.assign(exchanger, {name: value for name, value in values.items() if name != "process_unit"})
    if "process_unit" in values:
        exchanger.process_unit = _process_unit_named(exchanger.site, values["process_unit"], by)
    exchanger.tag = " ".join(exchanger.tag.split())
    if twin := exchanger.site.exchangers.tagged(exchanger.tag).exclude(pk=exchanger.pk).first():
        raise ValidationError({"tag": say("{site} already has an exchanger {twin}.", site=exchanger.site, twin=twin)})
    return history.save(exchanger, by, summary)


def _process_unit_named(site: Site, name: str | None, by: User) -> ProcessUnit | None:
    if not name:
        return None
    unit = next((unit for unit in site.process_units.all() if name_key(unit.name) == name_key(name)), None)
    if unit is None:
        try:
            history.save(unit := ProcessUnit(site=site, name=name), by, phrase("Added a process unit"), on=site)
        except ValidationError as error:
            raise ValidationError({"process_unit": error.messages}) from error
    return unit


@transaction.atomic
def rename_process_unit(unit: ProcessUnit, name: str, *, by: User) -> ProcessUnit:
    EDIT_REGISTER.require(by, unit.site)
    unit.name = name
    history.save(unit, by, phrase("Renamed a process unit"), on=unit.site)
    return unit


@transaction.atomic
def revise_datasheet(
    exchanger: Exchanger, values: Mapping[str, Any], *, by: User, note: str = "", based_on: int | None = None
) -> Datasheet | None:
    """The new revision, or None if nothing differs. `based_on` is the revision that the editor saw."""
    exchanger = locked(exchanger)
    EDIT_REGISTER.require(by, exchanger.site)
    current = exchanger.datasheet
    if based_on is not None and based_on != current.revision:
        raise StaleRevisionError(
            say(
                "{who} saved revision {revision} while you were editing. "
                "Check the datasheet, then save again to put your values over it.",
                who=current.revised_by.shown_name,
                revision=current.revision,
            )
        )
    revised = unsaved_copy(
        current,
        exchanger=exchanger,
        revision=current.revision + 1,
        revision_note=note[:300],
        revised_by=by,
        revised_at=timezone.now(),
    )
    history.assign(revised, without_rounding_noise(current, values))
    revised.full_clean()
    most_plugged = max((count.plugged for count in exchanger.plug_counts.all()), default=0)
    if most_plugged and (revised.total_tubes or 0) <= most_plugged:
        cause = say("There must be more tubes than the {count} recorded as plugged.", count=most_plugged)
        raise ValidationError({"tube_count": cause})
    before = history.snapshot(current)
    if before == history.snapshot(revised):
        return None
    _make_current(revised, before, by)
    rerating.note_revision(exchanger)
    design_changed(exchanger)
    return revised


def without_rounding_noise(stored: Model, values: Mapping[str, Any]) -> dict[str, Any]:
    """A value that has been to other units and back differs in its last digits, which is no change."""

    def is_noise(old: Any, new: Any) -> bool:
        return isinstance(old, float) and isinstance(new, float) and math.isclose(old, new, rel_tol=1e-10)

    return {name: value for name, value in values.items() if not is_noise(getattr(stored, name), value)}


def _make_current(datasheet: Datasheet, before: Mapping[str, Any], by: User) -> None:
    datasheet.save()
    exchanger = datasheet.exchanger
    exchanger.current_datasheet = datasheet
    exchanger.save(update_fields=["current_datasheet"])
    if changes := history.differences(before, history.snapshot(datasheet)):
        note = f": {datasheet.revision_note}" if datasheet.revision_note else ""
        summary = phrase("Datasheet revision {revision:d}", revision=datasheet.revision) + note
        history.record(exchanger, by, summary, changes, of=Datasheet)


@transaction.atomic
def record_plug_count(exchanger: Exchanger, *, date: date, plugged: int, by: User) -> PlugCount:
    """A second count for the same date corrects the first."""
    exchanger = locked(exchanger)
    RECORD_PLUGS.require(by, exchanger.site)
    tubes = exchanger.datasheet.total_tubes
    if not tubes:
        raise ValidationError(say("Enter the number of tubes on the datasheet first, under Geometry."))
    if plugged >= tubes:
        raise ValidationError({"plugged": say("It has only {count} tubes.", count=tubes)})
    refuse_future(exchanger, date)
    count = exchanger.plug_counts.filter(date=date).first() or PlugCount(exchanger=exchanger, date=date)
    count.plugged = plugged
    if history.save(count, by, phrase("Recorded the tubes plugged from {day}", day=date), on=exchanger):
        inputs_changed([exchanger])
    return count


def refuse_future(exchanger: Exchanger, day: date) -> None:
    if day > exchanger.site.today():
        raise ValidationError({"date": say("{day} is in the future.", day=day)})


@transaction.atomic
def add_document(exchanger: Exchanger, values: Mapping[str, Any], name: str, content: bytes, *, by: User) -> Document:
    ADD_DOCUMENTS.require(by, exchanger.site)
    document = Document(exchanger=exchanger, **values)
    document.full_clean(exclude=["attachment"])
    document.attachment = store(name, content, by=by)
    history.save(document, by, phrase("Added document {document!s}", document=document), on=exchanger)
    return document


@transaction.atomic
def withdraw_document(document: Document, reason: str, *, by: User) -> Document:
    """For a file added by mistake. It is kept, but no longer counts as a revision."""
    ADD_DOCUMENTS.require(by, locked(document.exchanger).site)
    document.refresh_from_db()
    if document.withdrawn_because:
        raise ValidationError(say("{document} has already been withdrawn.", document=document))
    if not reason.strip():
        raise ValidationError({"reason": say("Say why it is withdrawn.")})
    document.withdrawn_because = reason
    history.save(document, by, phrase("Withdrew document {document!s}", document=document), on=document.exchanger)
    return document
