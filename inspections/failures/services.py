from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from cmms import history
from cmms.accounts.models import Site, User
from cmms.attachments.services import save_photo
from cmms.language import retell, say
from cmms.phrases import phrase
from cmms.voiding import void
from equipment.register.models import Exchanger
from equipment.register.services import locked, refuse_future
from inspections.failures.catalogue import Catalogue, Entry, shipped
from inspections.failures.concerns import OF_CONTAINMENT
from inspections.failures.models import CatalogueEdit, Category, Failure, FailurePhoto
from inspections.failures.permissions import EDIT_FAILURE_CATALOGUE, RECORD_FAILURES, VOID_FAILURES
from inspections.records.concerns import results_changed
from inspections.records.methods import METHODS

FIELDS = [
    *("date", "component", "location", "mode", "mechanism", "cause", "detected_by", "description"),
    *("downtime_hours", "cost", "root_cause", "inspection", "work_order", "repair"),
]


@transaction.atomic
def save_failure(exchanger: Exchanger, failure: Failure | None, values: Mapping[str, Any], *, by: User) -> Failure:
    """Record a failure, or change one. A mode, mechanism or cause may be given by code or by name."""
    exchanger = locked(exchanger)
    RECORD_FAILURES.require(by, exchanger.site)
    failure = _in_force(failure) if failure else Failure(exchanger=exchanger)
    catalogue = Catalogue.of(exchanger.site)
    codes = {name: catalogue.code(name, values[name]) for name in Category.values if values.get(name)}
    mode_before = failure.mode
    history.assign(failure, {**values, **codes})
    if failure.date:
        refuse_future(exchanger, failure.date)
    summary = phrase("Changed the failure") if failure.pk else phrase("Recorded the failure")
    if history.save(failure, by, summary, name_of=catalogue.name) and {mode_before, failure.mode} & set(OF_CONTAINMENT):
        history.record(exchanger, by, phrase("Saved the failure of {day}", day=failure.date), {})
        results_changed(exchanger)
    return failure


@transaction.atomic
def void_failure(failure: Failure, reason: str, *, by: User) -> Failure:
    """The record stays, but leaves every figure."""
    exchanger = locked(failure.exchanger)
    VOID_FAILURES.require(by, exchanger.site)
    void(failure, reason, by, phrase("Voided the failure"))
    results_changed(exchanger)
    return failure


@transaction.atomic
def add_photo(failure: Failure, name: str, content: bytes, caption: str, *, by: User) -> FailurePhoto:
    RECORD_FAILURES.require(by, locked(failure.exchanger).site)
    failure = _in_force(failure)
    return save_photo(FailurePhoto(failure=failure, caption=caption), name, content, on=failure, by=by)


def _in_force(failure: Failure) -> Failure:
    current = Failure.objects.get(pk=failure.pk)
    if current.voided_because:
        raise ValidationError(say("This failure has been voided, so it cannot be changed."))
    return current


@transaction.atomic
def save_entry(site: Site, category: str, code: str, values: Mapping[str, Any], *, by: User) -> Entry:
    """Only what differs from the shipped entry is stored, so the rest goes on following upgrades."""
    EDIT_FAILURE_CATALOGUE.require(by, site)
    catalogue, key = Catalogue.of(Site.objects.select_for_update(no_key=True).get(pk=site.pk)), (category, code)
    name = values.get("name", catalogue.entries[key].name if key in catalogue.entries else "")
    if not name:
        raise ValidationError({"name": say("An entry needs a name.")})
    for field, text in (("code", code), ("name", name)):
        if (other := catalogue.find(category, text)) and other.code != code:
            cause = say("That could be taken for “{name}” ({code}).", name=retell(other.name), code=other.code)
            raise ValidationError({field: cause})
    if unknown := [method for method in values.get("found_by", ()) if method not in METHODS]:
        cause = say("“{text}” is not a method. Use any of: {methods}.", text=unknown[0], methods=", ".join(METHODS))
        raise ValidationError({"found_by": cause})

    edit = site.failure_catalogue_edits.filter(category=category, code=code).first()
    edit = edit or CatalogueEdit(site=site, category=category, code=code)
    base = shipped().get(key, Entry(*key))
    for field, value in values.items():
        is_same = set(value) == set(base.found_by) if field == "found_by" else value == getattr(base, field)
        history.assign(edit, {field: None if is_same else value})
    summary = phrase("Changed the failure catalogue's {category} {code!s}", category=category, code=code)
    if not history.save(edit, by, summary, on=site):
        edit.save()  # the history cannot tell an emptied field from one that follows the shipped value
    return Catalogue.of(site).entries[key]


@transaction.atomic
def add_entry(site: Site, category: str, code: str, values: Mapping[str, Any], *, by: User) -> Entry:
    EDIT_FAILURE_CATALOGUE.require(by, site)
    if (category, code) in Catalogue.of(site).entries:
        cause = say("There is already a {category} with this code.", category=retell(category))
        raise ValidationError({"code": cause})
    return save_entry(site, category, code, values, by=by)
