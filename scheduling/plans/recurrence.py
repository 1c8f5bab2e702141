"""The dates on which a plan falls due. Plain dates throughout, so no zone or clock change can shift one."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import takewhile

from scheduling.plans.intervals import Cadence, RunningHours

_DAY = timedelta(days=1)
_MOST_DAYS_EARLY = 30


@dataclass(frozen=True)
class Previous:
    """The latest date that has an order."""

    due: date
    completed_on: date | None = None
    cancelled_on: date | None = None
    origin: date | None = None  # what the plan counted from then
    anchor: date | None = None  # the day of early work that a fixed plan counted from instead


@dataclass(frozen=True)
class Due:
    day: date
    missed: tuple[date, ...] = ()  # earlier ones that passed without an order, and that this one stands for
    slot: date | None = None  # its place in the plan's sequence, where work done very early has put `day` out of it
    anchor: date | None = None


@dataclass(frozen=True)
class Rule:
    """It has `first_due`, `last_done` or both. A cadence in hours needs `running`."""

    every: Cadence
    first_due: date | None
    is_floating: bool
    lead_days: int = 0
    last_done: date | None = None
    running: RunningHours | None = None

    @property
    def origin(self) -> date:
        return self.first_due or self.last_done or date.min

    def to_raise(self, previous: Previous | None, today: date, until: date | None = None) -> list[Due]:
        """Those within the lead time, or up to `until`."""
        until = until or today + timedelta(days=self.lead_days)
        if self.is_floating:
            day = self._next_floating(previous)
            if day is None or day > until:
                return []
            return [Due(day, slot=previous.due + _DAY if previous and day <= previous.due else None)]
        pending = list(takewhile(lambda day: day <= until, self._fixed(previous)))
        if not pending:
            return []
        free, anchor = previous.due + _DAY if previous else date.min, self._anchor(previous)
        # Very early work can give dates before the last one, and there is a place for only the first of those.
        pending[1:] = [day for day in pending[1:] if day > free]
        *missed, latest = [day for day in pending if day <= today] or pending[:1]
        first = Due(latest, tuple(day for day in missed if day >= free), free if latest < free else None, anchor)
        return [first, *(Due(day, anchor=anchor) for day in pending[len(missed) + 1 :])]

    def coming(self, previous: Previous | None, today: date, until: date) -> list[date]:
        """The dates that have no order yet. Floating work is taken to be done when due, or today if that is past."""
        upcoming = [each.day for each in self.to_raise(previous, today, until)]
        if not self.is_floating:
            return upcoming
        is_waiting = previous and not (previous.completed_on or previous.cancelled_on)
        if not (last := previous.due if previous and is_waiting else max(upcoming, default=None)):
            return []
        done = max(last, today)
        return [*upcoming, *takewhile(lambda day: day <= until, self._series(done, done))]

    def after_work_on(self, day: date) -> date | None:
        """One interval on."""
        return next(self._series(day, day), None)

    def is_too_early(self, due: date, done: date) -> bool:
        """Whether keeping to the fixed dates would leave too long a gap after the work. Hours allow none."""
        interval = None if self.every.hours else self.every.interval
        return (due - done).days > (min(interval.most_days // 3, _MOST_DAYS_EARLY) if interval else 0)

    def _early_work(self, previous: Previous) -> date | None:
        if previous.completed_on and self.is_too_early(previous.due, previous.completed_on):
            return max(previous.completed_on, self.last_done or date.min)
        return None

    def _anchor(self, previous: Previous | None) -> date | None:
        """It holds until the planner gives the plan other dates."""
        if previous is None or self._is_restarted(previous):
            return None
        return self._early_work(previous) or (previous.anchor if previous.origin == self.origin else None)

    def _fixed(self, previous: Previous | None) -> Iterator[date]:
        if previous and not self._is_restarted(previous):
            yield from self._series(self._anchor(previous) or self.origin, self._early_work(previous) or previous.due)
        elif first := self._first():
            first = max(first, previous.due + _DAY) if previous else first
            yield first
            yield from self._series(self.origin, first)

    def _next_floating(self, previous: Previous | None) -> date | None:
        """None while the previous order is open."""
        if previous and not (previous.completed_on or previous.cancelled_on):
            return None
        if previous is None or self._is_restarted(previous):
            return self._first()
        if done := previous.completed_on:
            return self.after_work_on(done)
        # Nothing was done, so there is nothing to float from: that date is skipped.
        cancelled = previous.cancelled_on or previous.due
        return next((day for day in self._series(previous.due, previous.due) if day > cancelled), None)

    def _is_restarted(self, previous: Previous) -> bool:
        """A new first or last-done date beyond the last order is the planner starting the plan afresh."""
        return self.origin != previous.origin and self.origin > previous.due

    def _first(self) -> date | None:
        if self.last_done is None:
            return self.first_due
        if self.first_due is None:
            return self.after_work_on(self.last_done)
        return min(self.first_due, self._by_hours(self.last_done) or date.max)

    def _series(self, origin: date, last: date) -> Iterator[date]:
        """The dates after `last`. When the hours come first, the calendar starts again from that day."""
        interval = self.every.interval
        while True:
            if interval and self.every.hours and interval.next_after(origin, last - _DAY) != last:
                origin = last
            candidates = [day for day in (interval and interval.next_after(origin, last), self._by_hours(last)) if day]
            if not candidates:
                return
            yield (last := min(candidates))

    def _by_hours(self, since: date) -> date | None:
        return self.running.reached(since, self.every.hours) if self.running and self.every.hours else None
