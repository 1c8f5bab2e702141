"""An inspector's answer to what has been referred. `guard` decides what is."""

from django.core.exceptions import ValidationError
from django.db import transaction

from cmms import history
from cmms.accounts.models import User
from cmms.language import say
from cmms.phrases import phrase
from equipment.register.models import Exchanger
from equipment.register.rerating import Pressures
from equipment.register.services import locked
from inspections.records import lapses
from inspections.records.concerns import results_changed
from inspections.records.models import Inspection, Referral
from inspections.records.models.concerns import LAPSE
from inspections.records.permissions import JUDGE_INTEGRITY


def refer(exchanger: Exchanger, topic: str, message: str, pressures: Pressures | None = None) -> None:
    """The caller holds the exchanger's lock, and calls `results_changed` afterwards."""
    waiting = exchanger.referrals.waiting().filter(topic=topic, message=message)
    if not any(each.pressures.keys() >= (pressures or {}).keys() for each in waiting):
        exchanger.referrals.create(date=exchanger.site.today(), topic=topic, message=message, pressures=pressures or {})


@transaction.atomic
def confirm(referral: Referral, reason: str, *, by: User) -> Referral:
    exchanger = locked(referral.exchanger)
    JUDGE_INTEGRITY.require(by, exchanger.site)
    if not exchanger.referrals.waiting().filter(pk=referral.pk).exists():
        raise ValidationError(say("That has already been confirmed, or withdrawn."))
    _sign(referral, reason, by)
    results_changed(exchanger, vouched=True)
    return referral


def confirm_by_approval(inspection: Inspection, by: User) -> None:
    """Whoever approves a record stands behind what it has ended."""
    for referral in inspection.referrals.waiting():
        _sign(referral, phrase("Approved {record!s}", record=inspection), by)


@transaction.atomic
def accept_lapse(inspection: Inspection, reason: str, *, by: User) -> Inspection:
    """Its results stand in spite of a lapsed calibration or certification. That is kept as a confirmed referral."""
    exchanger = locked(inspection.exchanger)
    JUDGE_INTEGRITY.require(by, exchanger.site)
    if not (message := dict(lapses.relied_on(exchanger)).get(inspection)):
        raise ValidationError(say("{record} has no lapse that is waiting to be accepted.", record=inspection))
    today, places = exchanger.site.today(), lapses.places_of(inspection)
    referral = Referral(exchanger=exchanger, date=today, topic=LAPSE, message=message, subjects=places)
    _sign(referral, reason, by)
    history.record(inspection, by, phrase("Accepted its results despite the lapse"), {"reason": ("", reason)}, Referral)
    results_changed(exchanger, vouched=True)
    return inspection


def _sign(referral: Referral, reason: str, by: User) -> None:
    if not reason.strip():
        raise ValidationError({"reason": say("Say what you have checked.")})
    referral.confirmed_on, referral.confirmed_by, referral.reason = referral.exchanger.site.today(), by, reason
    referral.save()
    summary = phrase("Confirmed a referral: {topic}", topic=referral.topic)
    history.record(referral.exchanger, by, summary, {"reason": ("", reason)}, of=Referral)
