"""An exchanger's daily and monthly values, as the rows that are stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import pandas as pd

from cmms.bulk import insert_frame
from equipment.engineering.fouling.energy import by_month
from equipment.fouling.digests import Digest
from equipment.fouling.models import DailyValue, MonthlyValue
from equipment.register.models import Exchanger


@dataclass(frozen=True)
class RollUps:
    exchanger: Exchanger
    since: date
    days: pd.DataFrame
    months: pd.DataFrame

    @classmethod
    def of(cls, exchanger: Exchanger, digest: Digest | None, cleanings: Sequence[date]) -> "RollUps | None":
        """Made with no query. None where those that are stored still hold."""
        if digest is None or (since := digest.new_from) is None:
            return None
        if digest.daily.empty:
            return cls(exchanger, since, pd.DataFrame(), pd.DataFrame())
        days, months = digest.daily.loc[since.toordinal() :], by_month(digest.daily, cleanings, since)
        days = days.assign(exchanger_id=exchanger.pk, day=[date.fromordinal(day).isoformat() for day in days.index])
        months = months.assign(
            exchanger_id=exchanger.pk, site_id=exchanger.site_id, month=list(map(date.isoformat, months["month"]))
        )
        return cls(exchanger, since, days, months)

    def store(self) -> None:
        """The caller holds the lock on the exchanger's assessment."""
        self.exchanger.daily_values.filter(day__gte=self.since).delete()
        self.exchanger.monthly_values.filter(month__gte=self.since.replace(day=1)).delete()
        for model, rows in ((DailyValue, self.days), (MonthlyValue, self.months)):
            if len(rows):
                insert_frame(model, rows)
