"""Exchangers' daily and monthly values, as the rows that are stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from cmms.bulk import insert_frame, stacked
from equipment.engineering.fouling.energy import by_month
from equipment.fouling.circumstances import Circumstances
from equipment.fouling.digests import Digest
from equipment.fouling.models import DailyValue, MonthlyValue
from equipment.register.models import Exchanger


@dataclass(frozen=True)
class RollUps:
    exchanger: Exchanger
    since: date
    days: pd.DataFrame  # by their ordinals
    months: pd.DataFrame

    @classmethod
    def of(cls, known: Circumstances, digest: Digest | None) -> "RollUps | None":
        """Made with no query. None where those that are stored still hold."""
        if digest is None or (since := digest.new_from) is None:
            return None
        if digest.daily.empty:
            return cls(known.exchanger, since, pd.DataFrame(), pd.DataFrame())
        days = digest.daily.iloc[digest.daily.index.searchsorted(since.toordinal()) :]
        return cls(known.exchanger, since, days, by_month(digest.daily, known.cleanings, since))


def store_roll_ups(roll_ups: Sequence[RollUps]) -> None:
    """The caller holds the locks on their exchangers' assessments."""
    for since in {each.since for each in roll_ups}:
        exchangers = [each.exchanger for each in roll_ups if each.since == since]
        DailyValue.objects.filter(exchanger__in=exchangers, day__gte=since).delete()
        MonthlyValue.objects.filter(exchanger__in=exchangers, month__gte=since.replace(day=1)).delete()
    if by_id := {each.exchanger.pk: each.days for each in roll_ups if len(each.days)}:
        days = stacked(by_id, "exchanger_id")
        insert_frame(DailyValue, days.assign(day=_as_text(days.index)))
    if by_id := {each.exchanger.pk: each.months for each in roll_ups if len(each.months)}:
        months = stacked(by_id, "exchanger_id").reset_index(drop=True)
        sites = months["exchanger_id"].map({each.exchanger.pk: each.exchanger.site_id for each in roll_ups})
        insert_frame(MonthlyValue, months.assign(site_id=sites, month=list(map(date.isoformat, months["month"]))))


def _as_text(ordinals: pd.Index) -> pd.Index:
    codes, distinct = ordinals.factorize()
    return pd.Index([date.fromordinal(day).isoformat() for day in distinct], dtype=object).take(codes)
