"""The planner's say in how an exchanger is tracked."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from cmms import history
from cmms.accounts.models import Site, User
from cmms.language import say
from cmms.phrases import phrase
from equipment.cleaning.models import Cleaning
from equipment.cleaning.services import log_cleaning
from equipment.fouling.assessments import current_assessment, mark_stale
from equipment.fouling.models import CleanPeriod, DismissedFall, FoulingSettings
from equipment.fouling.permissions import STEER_TRACKER
from equipment.register.extensions import inputs_changed
from equipment.register.models import Exchanger


@transaction.atomic
def mark_clean_period(exchanger: Exchanger, *, start: date, end: date, by: User) -> None:
    """From now on, clean U is learned from these days rather than taken from the datasheet."""
    STEER_TRACKER.require(by, exchanger.site)
    period = CleanPeriod.objects.filter(exchanger=exchanger).first() or CleanPeriod(exchanger=exchanger)
    period.start, period.end = start, end
    period.full_clean()
    current_assessment(exchanger)
    if not exchanger.daily_values.filter(day__range=(start, end), good__gt=0).exists():
        raise ValidationError(say("There are no good readings on those days."))
    if history.save(period, by, phrase("Marked a clean period"), on=exchanger):
        inputs_changed([exchanger], build=False)


@transaction.atomic
def clear_clean_period(exchanger: Exchanger, *, by: User) -> None:
    STEER_TRACKER.require(by, exchanger.site)
    if period := CleanPeriod.objects.filter(exchanger=exchanger).first():
        was = {"start": (period.start, None), "end": (period.end, None)}
        history.record(exchanger, by, phrase("Cleared the clean period"), was, of=CleanPeriod)
        period.delete()
        inputs_changed([exchanger], build=False)


@transaction.atomic
def confirm_detected_cleaning(exchanger: Exchanger, day: date, *, by: User) -> Cleaning:
    _require_detected(exchanger, day, by)
    notes = phrase("Found in the readings, and confirmed.")
    return log_cleaning(exchanger, {"date": day, "notes": notes}, by=by).cleaning


@transaction.atomic
def dismiss_detected_cleaning(exchanger: Exchanger, day: date, reason: str, *, by: User) -> None:
    """The run then goes on through the fall."""
    _require_detected(exchanger, day, by)
    dismissal = DismissedFall(exchanger=exchanger, date=day, reason=reason)
    history.save(dismissal, by, phrase("Dismissed the fall in Rf of {day} as no cleaning", day=day), on=exchanger)
    inputs_changed([exchanger], build=False)


def _require_detected(exchanger: Exchanger, day: date, by: User) -> None:
    STEER_TRACKER.require(by, exchanger.site)
    if day not in current_assessment(exchanger).detected_cleanings:
        raise ValidationError(say("No unlogged cleaning is waiting for a decision on {day}.", day=day))


@transaction.atomic
def update_settings(site: Site, values: Mapping[str, Any], *, by: User) -> FoulingSettings:
    STEER_TRACKER.require(by, site)
    settings = FoulingSettings.of(site)
    if history.update(settings, values, by, phrase("Changed the fouling settings"), on=site):
        reassess_site(site)
    return settings


def reassess_site(site: Site) -> None:
    """A whole site takes too long for a request to wait, so the worker does it."""
    mark_stale(site.exchangers.all())
    from equipment.fouling import tasks  # and with it Celery, which every command would otherwise load

    transaction.on_commit(lambda: tasks.refresh_site.delay(site.pk), robust=True)
