"""What each way of cleaning has brought back, and for how long."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from statistics import median

from cmms.accounts.models import User
from cmms.grouping import values_by
from cmms.language import retell, say
from cmms.text import name_key
from equipment.cleaning import shipped
from equipment.cleaning.extensions import recoveries_of
from equipment.cleaning.models import Cleaning
from equipment.engineering.cleaning.chemistry import solvents_named
from equipment.register.models import Exchanger


@dataclass
class MethodResult:
    count: int = 0
    shares: list[float] = field(default_factory=list)
    finished_runs: list[int] = field(default_factory=list)  # days until the next cleaning
    open_runs: list[int] = field(default_factory=list)  # days so far

    @property
    def recovered(self) -> float | None:
        return median(self.shares) if self.shares else None

    @property
    def lasted(self) -> float | None:
        return median(self.finished_runs) if self.finished_runs else None

    @property
    def longest_open(self) -> int | None:
        return max(self.open_runs, default=None)


def like_services(exchanger: Exchanger, user: User) -> list[Exchanger]:
    """The user's other exchangers with the same two fluids, or the same service."""

    sheet, others = exchanger.datasheet, Exchanger.objects.visible_to(user).exclude(pk=exchanger.pk)
    cleaned = others.filter(pk__in=Cleaning.objects.values("exchanger")).order_by()
    rows = list(cleaned.values_list("pk", "service", "current_datasheet__hot_fluid", "current_datasheet__cold_fluid"))
    keys = {name: name_key(name) for name in {name for _, *names in rows for name in names}}
    service, fluids = name_key(exchanger.service), (name_key(sheet.hot_fluid), name_key(sheet.cold_fluid))
    alike = [
        pk
        for pk, its_service, hot, cold in rows
        if (service and keys[its_service] == service) or (all(fluids) and (keys[hot], keys[cold]) == fluids)
    ]
    return list(others.filter(pk__in=alike).select_related("site"))


def by_method(exchangers: Sequence[Exchanger]) -> dict[str, MethodResult]:
    results: dict[str, MethodResult] = defaultdict(MethodResult)
    logged = Cleaning.objects.in_force().filter(exchanger__in=exchangers)
    all_cleanings, method_of = values_by(logged, "exchanger", "date", "solvent", "method"), cache(_method_of)
    for exchanger, recoveries in recoveries_of(exchangers).items():
        cleanings = {(method_of(solvent, method), day) for day, solvent, method in all_cleanings[exchanger.pk]}
        # The tracker also knows the cleanings that nobody logged, and those end a run too.
        starts = sorted({*recoveries, *(day for _, day in cleanings)})
        for method, day in cleanings:
            result, recovery = results[method], recoveries.get(day)
            result.count += 1
            if recovery and recovery.share is not None:
                result.shares.append(recovery.share)
            end = next((start for start in starts if start > day), None)
            (result.finished_runs if end else result.open_runs).append(((end or exchanger.site.today()) - day).days)
    return dict(sorted(results.items()))


def _method_of(solvent: str, method: str) -> str:
    named, unknown = solvents_named(solvent, shipped.solvents().values())
    solvents = [retell(each.label) for each in named] + [unknown] * bool(unknown)
    return " + ".join(solvents) or retell(name_key(method)).capitalize() or say("Not stated")
