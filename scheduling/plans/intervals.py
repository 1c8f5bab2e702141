"""How often a job comes round: by the calendar, by running hours, or by whichever comes first."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property, lru_cache
from statistics import fmean

from dateutil.relativedelta import relativedelta

from cmms.phrases import phrase

_UNITS = {
    "day": "d|days?|d[ií]as?",
    "week": "w|wks?|weeks?|semanas?",
    "month": "mos?|months?|mes|meses",
    "year": "y|yrs?|years?|a[nñ]os?",
}
_NAMED = {
    **dict.fromkeys(("daily", "diario", "diaria"), "1 day"),
    **dict.fromkeys(("weekly", "semanal"), "1 week"),
    "fortnightly": "2 weeks",
    **dict.fromkeys(("monthly", "mensual"), "1 month"),
    **dict.fromkeys(("quarterly", "trimestral"), "3 months"),
    "semestral": "6 months",
    **dict.fromkeys(("yearly", "annual", "annually", "anual"), "1 year"),
}
_WRITTEN = {
    "day": (phrase("1 day"), phrase("{count:d} days")),
    "week": (phrase("1 week"), phrase("{count:d} weeks")),
    "month": (phrase("1 month"), phrase("{count:d} months")),
    "year": (phrase("1 year"), phrase("{count:d} years")),
}
_EVERY = re.compile("^(every|cada) ")
_WHICHEVER = re.compile(r",? (whichever (comes |is )?first|lo que (ocurra|suceda) primero)\.?$")
# untranslated: a pattern
_HOURS = r"([0-9]{1,6}|[0-9]{1,3}[, ][0-9]{3}) ?(?:running |operating )?(?:h|hrs?|hours?|horas?)(?: de operaci[oó]n)?"
_MOST = {"day": 18_262, "week": 2_608, "month": 600, "year": 50}
_MOST_DAYS_IN = {"day": 1, "week": 7, "month": 31, "year": 366}
_MONTHS_IN = {"month": 1, "year": 12}
_RECENT_DAYS = 90
_FARTHEST_DAYS = 36_525


@lru_cache(maxsize=1000)  # making one takes longer than adding it
def _months(count: int) -> relativedelta:
    return relativedelta(months=count)


@dataclass(frozen=True)
class Interval:
    number: int
    unit: str

    @classmethod
    def parse(cls, text: str) -> "Interval":
        """
        >>> str(Interval.parse("Every 3 Months")), str(Interval.parse("weekly"))
        ('3 months', '1 week')
        """
        words = _EVERY.sub("", " ".join(text.lower().split())).removesuffix(".")
        for unit, spellings in _UNITS.items():
            if match := re.fullmatch(rf"([0-9]{{0,6}}) ?(?:{spellings})", _NAMED.get(words, words)):
                if not 1 <= (number := int(match[1] or 1)) <= _MOST[unit]:
                    raise ValueError(phrase("“{text!s}” is not between a day and 50 years.", text=text))
                return cls(number, unit)
        raise ValueError(
            phrase(
                "“{text!s}” is not a whole number of days, weeks, months, years or running hours, such as “3 months”.",
                text=text,
            )
        )

    def __str__(self) -> str:
        return _WRITTEN[self.unit][self.number > 1].format(count=self.number)

    @property
    def most_days(self) -> int:
        return self.number * _MOST_DAYS_IN[self.unit]

    def after(self, day: date, times: int = 1) -> date:
        if self.unit in _MONTHS_IN:
            return day + _months(self.number * times * _MONTHS_IN[self.unit])
        return day + timedelta(self.most_days * times)

    def next_after(self, first: date, day: date) -> date:
        """Each is counted from the first, so the 31st comes back after a short month."""
        times = max((day - first).days // self.most_days, 0)
        while (found := self.after(first, times)) <= day:
            times += 1
        return found


@dataclass(frozen=True)
class Cadence:
    interval: Interval | None
    hours: int | None = None

    @classmethod
    @lru_cache(maxsize=1000)  # a pass asks for the same few, for every plan
    def parse(cls, text: str) -> "Cadence":
        """
        >>> str(Cadence.parse("4,000 h or 6 months, whichever comes first"))
        '6 months or 4000 running hours'
        """
        words = _WHICHEVER.sub("", " ".join(text.lower().split()))
        parts = [_EVERY.sub("", part) for part in re.split(" or | o ", words)]
        hours = [int(re.sub("[, ]", "", match[1])) for part in parts if (match := re.fullmatch(_HOURS, part))]
        intervals = [Interval.parse(part) for part in parts if not re.fullmatch(_HOURS, part)]
        if len(hours) > 1 or len(intervals) > 1:
            raise ValueError(
                phrase(
                    "“{text!s}” is not one calendar interval or one number of running hours, or one of each.", text=text
                )
            )
        if hours and not 24 <= hours[0] <= 400_000:
            raise ValueError(phrase("“{text!s}” is not between 24 and 400,000 running hours.", text=text))
        return cls(intervals[0] if intervals else None, hours[0] if hours else None)

    def __str__(self) -> str:
        hours = self.hours and phrase("{hours:d} running hours", hours=self.hours)
        return " or ".join(str(part) for part in (self.interval, hours) if part)

    @property
    def days(self) -> float:
        """About how long it is for a unit that never stops."""
        return min(self.interval.most_days if self.interval else math.inf, (self.hours or math.inf) / 24)


@dataclass(frozen=True)
class RunningHours:
    """What an exchanger ran each day up to today. It is taken to go on as it has lately."""

    measured: Mapping[date, float]
    today: date
    unmeasured: float  # on a day without readings, with the status that it has now
    earlier: Sequence[tuple[date, float]] = ()  # the same for each status before that, up to its last day

    def on(self, day: date) -> float:
        if day in self.measured:
            return self.measured[day]
        for last_day, hours in self.earlier:
            if day <= last_day:
                return hours
        return self.unmeasured

    @cached_property
    def _pace(self) -> float:
        """A standby that has ended must not put off the coming dates."""
        recent = (self.today - timedelta(age) for age in range(_RECENT_DAYS))
        return fmean(self.measured.get(day, self.unmeasured or self.on(day)) for day in recent)

    def since(self, start: date) -> float:
        return sum(self.on(start + timedelta(days + 1)) for days in range((self.today - start).days))

    def reached(self, start: date, hours: float) -> date | None:
        """The day on which it has run that long, counted from the day after `start`. None if it never will."""
        day, left = start, hours - 1e-6
        while day < self.today:
            day += timedelta(1)
            if (left := left - self.on(day)) <= 0:
                return day
        return day + timedelta(math.ceil(left / self._pace)) if self._pace * _FARTHEST_DAYS > left else None
