"""Planners may edit design data, but only an inspector may say that a wall is sound because of such an edit."""

from collections.abc import Iterator
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse

from cmms import history
from cmms.accounts.models import User
from cmms.language import say
from cmms.phrases import phrase
from equipment.register.models import Exchanger
from equipment.register.services import locked
from inspections.records import methods
from inspections.records.concerns import results_changed
from inspections.records.models import Concern, Referral
from inspections.records.permissions import JUDGE_INTEGRITY

_ENDED = phrase("An edit or a replacement has ended an alarm, with no new measurement. An inspector must confirm it.")


def refer(exchanger: Exchanger, topic: str, message: str) -> None:
    """The caller holds the exchanger's lock, and calls `results_changed` afterwards."""
    if not exchanger.referrals.waiting().filter(topic=topic, message=message).exists():
        exchanger.referrals.create(date=exchanger.site.today(), topic=topic, message=message)


def refer_ended_alarms(exchanger: Exchanger) -> None:
    """Call this ahead of `results_changed`, while the stored concerns are those from before the edit."""
    if before := _wall_alarms(exchanger):
        results_changed(exchanger)
        after = _wall_alarms(exchanger)
        for alarm in before:
            if not any(_upholds(each, alarm) for each in after):
                refer(exchanger, alarm.topic, f"{_ENDED} {phrase('The alarm was this.')} {alarm.message}")


def _wall_alarms(exchanger: Exchanger) -> list[Concern]:
    stored, today = exchanger.concerns.filter(topic__in=methods.wall_topics), exchanger.site.today()
    return [each for each in stored if each.standing_on(today) == "alarm"]


def _upholds(new: Concern, old: Concern) -> bool:
    """A projected alarm does not stand in for a measured one, nor one point's for another's."""
    is_as_grave = new.level in (old.level, Concern.Level.ALARM)
    return new.topic == old.topic and is_as_grave and set(old.points or []) <= set(new.points or [])


def concerns(exchanger: Exchanger, day: date) -> Iterator[Concern]:
    for referral in exchanger.referrals.waiting(day):
        url = reverse("records:exchanger", args=[exchanger.pk])
        yield Concern(topic=referral.topic, level=Concern.Level.WARNING, message=referral.message, url=url)


@transaction.atomic
def confirm(referral: Referral, reason: str, *, by: User) -> Referral:
    exchanger = locked(referral.exchanger)
    JUDGE_INTEGRITY.require(by, exchanger.site)
    referral.refresh_from_db()
    if referral.confirmed_on:
        raise ValidationError(say("That has already been confirmed."))
    if not reason.strip():
        raise ValidationError({"reason": say("Say what you have checked.")})
    referral.confirmed_on, referral.confirmed_by, referral.reason = exchanger.site.today(), by, reason
    referral.save()
    summary = phrase("Confirmed a change to the design data: {topic}", topic=referral.topic)
    history.record(exchanger, by, summary, {"reason": ("", reason)}, of=Referral)
    results_changed(exchanger)
    return referral
