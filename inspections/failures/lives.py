"""How long bundles last, from the register's replacements."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from equipment.register.models import Bundle, Exchanger
from inspections.engineering.corrosion import YEAR
from inspections.engineering.reliability import NoFitError, Weibull, fit_weibull
from inspections.failures.units import UNIT_OF_PART, Fleet, Unit

_WITH_BUNDLES = (Exchanger.Kind.SHELL_AND_TUBE, Exchanger.Kind.AIR_COOLED, "")


@dataclass(frozen=True)
class BundleLife:
    """In years."""

    ended: list[float]
    running: list[float]
    left_out: int
    fit: Weibull | None
    why_no_fit: str = ""

    @property
    def oldest(self) -> float:
        return max(self.ended + self.running, default=0.0)


def _histories(fleet: Fleet) -> Counter[tuple[Unit, tuple[date, ...]]]:
    """How many exchangers with a bundle there are of each kind, with each list of replacement dates."""
    replaced = defaultdict(list)
    bundles = Bundle.objects.filter(fleet.holds, voided_because="").exclude(installed_on=None)
    for pk, day, *unit in bundles.values_list("exchanger", "installed_on", *UNIT_OF_PART):
        replaced[pk, Unit(*unit)].append(day)
    histories = Counter((unit, tuple(days)) for (_, unit), days in replaced.items())
    original = fleet.counts - Counter(unit for _, unit in replaced)
    histories.update({(unit, ()): count for unit, count in original.items() if unit.kind in _WITH_BUNDLES})
    return histories


def bundle_life(fleet: Fleet) -> BundleLife:
    ended, running, left_out = [], [], 0
    for (unit, days), count in _histories(fleet).items():
        # The day of retirement is not known.
        until = None if unit.status == Exchanger.Status.RETIRED else fleet.today[unit.site_id]
        for index, (start, end) in enumerate(pairwise([unit.built, *days, until])):
            if start is None or end is None or end <= start:
                left_out += count
            elif index < len(days):
                ended += [(end - start).days / YEAR] * count
            else:
                running += [(end - start).days / YEAR] * count
    ended, running = sorted(ended), sorted(running)
    try:
        return BundleLife(ended, running, left_out, fit_weibull(ended, running))
    except NoFitError as refusal:
        return BundleLife(ended, running, left_out, None, str(refusal))
