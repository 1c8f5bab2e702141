from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from cmms import history
from cmms.accounts.models import User
from cmms.language import in_english, retell, say
from cmms.phrases import phrase
from cmms.text import name_key
from cmms.voiding import void
from equipment.cleaning.guard import breaches, refuse_unsafe
from equipment.cleaning.models import Cleaning, Treatment
from equipment.cleaning.permissions import LOG_CLEANINGS, VOID_CLEANINGS
from equipment.register.extensions import inputs_changed
from equipment.register.models import Exchanger
from equipment.register.services import locked, refuse_future

FIELDS = ["date", *Treatment.FIELDS, "cost", "notes"]


@dataclass(frozen=True)
class Logged:
    cleaning: Cleaning
    created: bool
    changed: bool


@transaction.atomic
def log_cleaning(
    exchanger: Exchanger, values: Mapping[str, Any], *, by: User, is_history: bool = False, is_admitted: bool = False
) -> Logged:
    """Log a cleaning, which starts a new run. One already logged for that day and side is added to.

    An unsafe one is refused, unless it `is_history` or `is_admitted` to be so: what was done has to stay known.
    """
    exchanger = locked(exchanger)
    LOG_CLEANINGS.require(by, exchanger.site)
    refuse_future(exchanger, values["date"])
    same_day = exchanger.cleanings.in_force().filter(date=values["date"])
    side = values.get("side", "")
    # A record that names no side is the same cleaning as one that does.
    existing = same_day.filter(side=side).first() or (same_day.filter(side="") if side else same_day).first()
    cleaning = existing or Cleaning(exchanger=exchanger)
    before, given = cleaning.treatment, {name: value for name, value in values.items() if value not in (None, "")}
    if name_key(cleaning.solvent) not in name_key(given.get("solvent", cleaning.solvent)) and not is_history:
        cause = say(
            "That day's cleaning is logged with {solvent}. Name both, or void that record.",
            solvent=retell(cleaning.solvent),
        )
        raise ValidationError({"solvent": cause})
    if any(name in given and given[name] != before.get(name) for name in ("solvent", "method", "deposits")):
        cleaning.signed_off_by = ""  # it was for another treatment
    history.assign(cleaning, given)
    if cleaning.treatment != before and not (is_history or is_admitted):
        refuse_unsafe(exchanger, cleaning, cleaning.date, by.units)
    summary = (
        phrase("Changed the cleaning of {day}", day=cleaning.date)
        if existing
        else phrase("Logged the cleaning of {day}", day=cleaning.date)
    )
    changed = history.save(cleaning, by, summary, on=exchanger)
    if not existing:
        inputs_changed([exchanger], build=False)
    return Logged(cleaning, created=not existing, changed=changed)


@in_english()
def note_breaches(cleaning: Cleaning, signed_for: Collection[str] | None, why: str, *, by: User) -> None:
    """For one that has just been logged. They are stored, since a later edit of the matrix must not hide them."""
    if found := breaches(cleaning, signed_for):
        cleaning.done_despite = " ".join([*found, phrase("The reason given: {why!s}", why=why)] if why else found)
        summary = phrase("Noted what stood against the cleaning of {day}", day=cleaning.date)
        history.save(cleaning, by, summary, on=cleaning.exchanger)


@transaction.atomic
def void_cleaning(cleaning: Cleaning, reason: str, *, by: User) -> Cleaning:
    """The record stays, but no longer starts a run."""
    exchanger = locked(cleaning.exchanger)
    VOID_CLEANINGS.require(by, exchanger.site)
    void(cleaning, reason, by, phrase("Voided the cleaning of {day}", day=cleaning.date), on=exchanger)
    inputs_changed([exchanger], build=False)
    return cleaning
