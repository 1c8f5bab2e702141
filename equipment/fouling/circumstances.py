"""All that an assessment reads besides the datasheet and the readings, in the same few queries for many exchangers."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from cmms.grouping import values_by
from equipment.cleaning.models import Cleaning
from equipment.engineering.economics.timing import Terms
from equipment.engineering.fouling.design import History
from equipment.fouling.extensions import terms_of
from equipment.fouling.models import CleanPeriod, DismissedFall, FoulingSettings
from equipment.register.models import Exchanger
from equipment.register.plugs import TubeHistory


@dataclass(frozen=True)
class Circumstances:
    exchanger: Exchanger
    day: date
    settings: FoulingSettings
    terms: Terms | None
    tubes: TubeHistory
    cleanings: list[date]
    history: History  # with what comes after the day

    @classmethod
    def of(cls, exchanger: Exchanger, day: date) -> "Circumstances":
        return cls.of_each([exchanger], day)[0]

    @classmethod
    def of_each(cls, exchangers: Sequence[Exchanger], day: date | None = None) -> list["Circumstances"]:
        """On that day, or else on each site's today."""
        days, theirs = {each: day or each.site.today() for each in exchangers}, {"exchanger__in": exchangers}
        settings = FoulingSettings.objects.in_bulk({each.site_id for each in exchangers}, field_name="site_id")
        cleanings = values_by(Cleaning.objects.in_force().filter(**theirs), "exchanger", "date")
        dismissed = values_by(DismissedFall.objects.filter(**theirs), "exchanger", "date")
        periods = values_by(CleanPeriod.objects.filter(**theirs), "exchanger", "start", "end")
        terms = terms_of(days)
        return [
            cls(
                exchanger=exchanger,
                day=days[exchanger],
                settings=settings.get(exchanger.site_id) or FoulingSettings(site=exchanger.site),
                terms=terms.get(exchanger),
                tubes=tubes,
                cleanings=cleanings[exchanger.pk],
                history=History(
                    # A new bundle starts a run just as a cleaning does.
                    cleanings=tuple(sorted({*cleanings[exchanger.pk], *tubes.replaced_on})),
                    bundles=tuple(tubes.replaced_on),
                    dismissed_falls=tuple(dismissed[exchanger.pk]),
                    clean_period=next(iter(periods[exchanger.pk]), None),
                ),
            )
            for exchanger, tubes in zip(exchangers, TubeHistory.of_each(exchangers), strict=True)
        ]

    @property
    def past(self) -> History:
        return self.history.until(self.day)
