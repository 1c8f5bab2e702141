"""A unit's cleaning cost and downtime, with what stands in for them until they are entered."""

from collections.abc import Mapping
from datetime import date
from statistics import median

from django.db.models import Sum

from cmms.grouping import values_by
from equipment.cleaning.models import Cleaning
from equipment.economics.models import CleaningTerms
from equipment.engineering.economics.timing import Terms
from equipment.register.models import Exchanger

ASSUMED_DOWNTIME = 1.0
_RECENT_CLEANINGS = 3


def logged_cost(exchanger: Exchanger, day: date) -> float | None:
    return _logged_costs({exchanger: day}).get(exchanger)


def _logged_costs(days: Mapping[Exchanger, date]) -> dict[Exchanger, float]:
    # Two sides cleaned on one day are two records of one job.
    jobs = Cleaning.objects.in_force().filter(exchanger__in=list(days), cost__gt=0).values("exchanger", "date")
    totals = values_by(jobs.annotate(total=Sum("cost")).order_by("-date"), "exchanger", "date", "total")
    costs = {each: [float(total) for done, total in totals[each.pk] if done <= day] for each, day in days.items()}
    return {exchanger: median(own[:_RECENT_CLEANINGS]) for exchanger, own in costs.items() if own}


def terms_on(exchanger: Exchanger, day: date) -> Terms | None:
    """None without a fuel price or a cost."""
    return terms_of_each({exchanger: day}).get(exchanger)


def terms_of_each(days: Mapping[Exchanger, date]) -> dict[Exchanger, Terms]:
    prices = {exchanger: price for exchanger in days if (price := exchanger.site.energy_price_per_mwh)}
    stored = CleaningTerms.objects.in_bulk([each.pk for each in prices], field_name="exchanger_id")
    kept = {each: stored.get(each.pk) or CleaningTerms() for each in prices}
    logged, found = _logged_costs({each: days[each] for each, own in kept.items() if not own.cleaning_cost}), {}
    for exchanger, own in kept.items():
        if cost := own.cleaning_cost or logged.get(exchanger):
            downtime = ASSUMED_DOWNTIME if own.downtime_days is None else own.downtime_days
            found[exchanger] = Terms(cost, downtime, prices[exchanger], exchanger.site.heater_efficiency)
    return found
