"""For `hxcmms status`: what stands from the records that are neither thickness surveys nor tube tests."""

from datetime import date
from typing import Any

from cmms.grouping import records_by
from equipment.register.extensions import Days, Statuses
from equipment.register.models import Exchanger
from inspections.records import methods
from inspections.records.models import Concern
from inspections.records.models.concerns import STANDINGS, worst_standing


def values(days: Days) -> Statuses:
    # The stored concerns spare most exchangers the working-out.
    stored = records_by(Concern.objects.filter(exchanger__in=list(days)), "exchanger_id")
    return {
        exchanger: found
        for exchanger, day in days.items()
        if day < exchanger.site.today() or any(each.standing_on(day) != "ok" for each in stored[exchanger.pk])
        if (found := _values(exchanger, day))
    }


def _values(exchanger: Exchanger, day: date) -> dict[str, Any] | None:
    found = [concern for source in methods.defect_sources for concern in source(exchanger, day)]
    found += [each.as_concern() for each in exchanger.referrals.waiting(day)]
    said = [concern for concern in found if concern.standing_on(day) != "ok"]
    if not said:
        return None
    return {
        "state": worst_standing(said, day),
        "reason": "; ".join(f"{each.topic}: {each.message_on(day).rstrip('.')}" for each in said),
        "provisional": any(each.provisional for each in said),
    }


def words(found: dict[str, Any]) -> str:
    return f"{STANDINGS[found['state']].lower():13}  {found['reason']}"
