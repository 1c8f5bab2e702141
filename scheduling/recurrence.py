"""The dates on which a plan falls due. Plain dates throughout, so no zone or clock change can shift one."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import count, dropwhile, takewhile

from dateutil.relativedelta import relativedelta

_UNITS = {
    "day": "d|days?|d[ií]as?",
    "week": "w|wks?|weeks?|semanas?",
    "month": "mos?|months?|mes|meses",
    "year": "y|yrs?|years?|años?",
}
_NAMED = {
    "daily": "1 day",
    "weekly": "1 week",
    "fortnightly": "2 weeks",
    "monthly": "1 month",
    "quarterly": "3 months",
    "yearly": "1 year",
    "annual": "1 year",
    "annually": "1 year",
}
_MOST = {"day": 18_262, "week": 2_608, "month": 600, "year": 50}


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
        words = " ".join(text.lower().split()).removeprefix("every ").removesuffix(".")
        for unit, spellings in _UNITS.items():
            if match := re.fullmatch(rf"([0-9]{{0,6}}) ?(?:{spellings})", _NAMED.get(words, words)):
                if not 1 <= (number := int(match[1] or 1)) <= _MOST[unit]:
                    raise ValueError(f"“{text}” is not between a day and 50 years.")
                return cls(number, unit)
        raise ValueError(f"“{text}” is not a whole number of days, weeks, months or years, such as “3 months”.")

    def __str__(self) -> str:
        return f"{self.number} {self.unit}{'s' * (self.number > 1)}"

    def after(self, day: date, times: int = 1) -> date:
        return day + relativedelta(**{f"{self.unit}s": self.number * times})  # type: ignore[arg-type]

    def series(self, first: date, after: date | None = None) -> Iterator[date]:
        """Each is counted from the first, so the 31st comes back after a short month."""
        days = (self.after(first, times) for times in count())
        return dropwhile(lambda day: after is not None and day <= after, days)


@dataclass(frozen=True)
class Previous:
    """The latest occurrence that has an order."""

    due: date
    completed_on: date | None = None
    cancelled_on: date | None = None


@dataclass(frozen=True)
class Occurrence:
    due: date
    missed: tuple[date, ...] = ()  # earlier ones that passed without an order, and that this one stands for


@dataclass(frozen=True)
class Rule:
    every: Interval
    first_due: date
    is_floating: bool
    lead_days: int = 0

    def to_raise(self, previous: Previous | None, today: date) -> list[Occurrence]:
        until = today + timedelta(days=self.lead_days)
        if not self.is_floating:
            return self._fixed(previous, today, until)
        due = self._next_floating(previous)
        return [Occurrence(due)] if due and due <= until else []

    def coming(self, previous: Previous | None, today: date, until: date) -> list[date]:
        """The dates that have no order yet. Floating work is taken to be done when due, or today if that is past."""
        if not self.is_floating:
            return [each.due for each in self._fixed(previous, today, until)]
        upcoming = self._next_floating(previous)
        done = max(upcoming or (previous.due if previous else today), today)
        later = takewhile(lambda day: day <= until, self.every.series(done, after=done))
        return [*([upcoming] if upcoming and upcoming <= until else []), *later]

    def _fixed(self, previous: Previous | None, today: date, until: date) -> list[Occurrence]:
        series = self.every.series(self.first_due, after=previous.due if previous else None)
        pending = list(takewhile(lambda day: day <= until, series))
        passed = [day for day in pending if day <= today]
        caught_up = [Occurrence(passed[-1], tuple(passed[:-1]))] if passed else []
        return caught_up + [Occurrence(day) for day in pending[len(passed) :]]

    def _next_floating(self, previous: Previous | None) -> date | None:
        """None while the previous order is open."""
        if previous is None:
            return self.first_due
        if previous.completed_on:
            due = max(self.every.after(previous.completed_on), previous.due + timedelta(days=1))
        elif previous.cancelled_on:
            # Nothing was done, so there is nothing to float from: that occurrence is skipped.
            due = next(self.every.series(previous.due, after=max(previous.due, previous.cancelled_on)))
        else:
            return None
        # A first date beyond the last order is the planner starting the plan afresh.
        return self.first_due if self.first_due > previous.due else due
