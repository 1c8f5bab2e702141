"""How long exchangers have run, from their readings and from the status that they had on each day."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta

from auditlog.models import LogEntry
from django.db.models import Q, QuerySet

from equipment.engineering.fouling.flags import Flag
from equipment.fouling.models import DailyValue
from equipment.register.models import Exchanger
from scheduling.plans.intervals import RunningHours


class RunningLog:
    """Loaded in two queries, or none for no exchangers."""

    def __init__(self, exchangers: Iterable[Exchanger]) -> None:
        by_id = {each.pk: each for each in exchangers}
        self._earlier = _earlier_statuses(by_id)
        ever_idle = {pk for pk, each in by_id.items() if pk in self._earlier or not _hours_a_day(each.status)}
        # For the others, a day that was run in full counts the same as one without readings.
        days = DailyValue.objects.filter(Q(exchanger__in=ever_idle) | Q(out_of_service__gt=0), exchanger__in=by_id)
        self._measured = _measured_hours(days)

    def of(self, exchanger: Exchanger, today: date) -> RunningHours:
        measured, earlier = self._measured.get(exchanger.pk, {}), self._earlier.get(exchanger.pk, ())
        return RunningHours(measured, today, _hours_a_day(exchanger.status), earlier)


def _hours_a_day(status: str) -> float:
    # Taking an unmeasured day as run can only bring the work forward.
    return 24 if status == Exchanger.Status.IN_SERVICE else 0


def _measured_hours(days: QuerySet[DailyValue]) -> dict[int, dict[date, float]]:
    """A day's running hours are its share of readings that do not show the exchanger out of service."""
    hours: dict[int, dict[date, float]] = defaultdict(dict)
    others = ["good", *(flag.slug for flag in Flag if flag is not Flag.OUT_OF_SERVICE)]
    for exchanger_id, day, stopped, *counts in days.values_list("exchanger", "day", "out_of_service", *others):
        if total := stopped + sum(counts):
            hours[exchanger_id][day] = 24 * sum(counts) / total
    return hours


def _earlier_statuses(exchangers: dict[int, Exchanger]) -> dict[int, list[tuple[date, float]]]:
    """For each status that has ended, its last day and its hours a day."""
    changes = LogEntry.objects.filter(
        object_id__in=exchangers,
        content_type__app_label=Exchanger._meta.app_label,
        content_type__model=Exchanger._meta.model_name,
        changes__has_key="status",
        additional_data__model=Exchanger._meta.label,  # its history has its parts' changes too
    )
    found = defaultdict(list)
    for pk, time, (was, _) in changes.order_by("timestamp", "pk").values_list(
        "object_id", "timestamp", "changes__status"
    ):
        if was:
            day, hours = time.astimezone(exchangers[pk].site.zone).date(), _hours_a_day(was)
            # The day of a change counts as run if it was in service for any of it.
            found[pk].append((day if hours else day - timedelta(days=1), hours))
    return found
