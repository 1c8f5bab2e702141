"""What the tests of a bundle say on a given day."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import groupby

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.phrases import phrase
from equipment.engineering.materials import family_of
from equipment.engineering.tube_layout import Address
from equipment.register.models import Exchanger
from equipment.register.plugs import TubeHistory
from inspections.engineering import tubes
from inspections.engineering.corrosion import YEAR, years_after
from inspections.engineering.tubes import Finding, Meaning, Prognosis
from inspections.records.models import Inspection, InspectionSettings
from inspections.tubes.models import METHODS, TubeResult

# After the five classes of loss.
PLUGGED, UNTESTED, UNSIZED = 5, 6, 7
STATE_LABELS = (*tubes.CLASS_LABELS, pgettext_lazy("a tube", "Plugged"), _("Not tested"), _("Seen, but not sized"))

# A test of fewer of the tubes than this is a spot check, which says little of the others.
LEAST_SAMPLE = 0.1


def findings_of(campaigns: list[Inspection]) -> dict[Address, list[Finding]]:
    """Each tube's findings in date order."""
    days = {each.pk: each.date for each in campaigns}
    by_tube = defaultdict(list)
    for pk, row, tube, loss, meaning in TubeResult.objects.filter(inspection__in=list(days)).values_list(
        "inspection", "row", "tube", "wall_loss", "meaning"
    ):
        by_tube[row, tube].append((days[pk], loss, Meaning(meaning) if meaning else None))
    return {
        address: [
            tubes.worst_of(day, [result[1:] for result in results])
            for day, results in groupby(sorted(rows, key=lambda result: result[0]), key=lambda result: result[0])
        ]
        for address, rows in by_tube.items()
    }


def found_plugged(findings: dict[Address, list[Finding]]) -> dict[Address, date]:
    """The tubes that their last test found plugged, and since which test."""
    plugged: dict[Address, date] = {}
    for address, history in findings.items():
        for finding in history:
            if finding.meaning is Meaning.PLUGGED:
                plugged.setdefault(address, finding.day)
            elif finding.loss is not None:
                plugged.pop(address, None)
    return plugged


def _is_covered(finding: Finding) -> bool:
    """A tube that a test lists, but got nothing from, is not."""
    return finding.loss is not None or finding.meaning is not Meaning.UNTESTED


@dataclass(frozen=True)
class PassShare:
    number: int
    tubes: int
    plugged: int
    to_plug: int

    @property
    def share(self) -> float:
        return self.plugged / self.tubes

    @property
    def share_after(self) -> float:
        return (self.plugged + self.to_plug) / self.tubes


class BundleCondition:
    def __init__(self, exchanger: Exchanger, day: date, including: Inspection | None = None) -> None:
        self.exchanger, self.day, self.history = exchanger, day, TubeHistory(exchanger)
        self.bundle, self.settings = self.history.bundle_on(day), InspectionSettings.of(exchanger.site)
        records = Inspection.objects.filter(exchanger=exchanger, method__in=METHODS).counting(day, including)
        self.campaigns = list(records.filter(date__gte=self.bundle.installed_on or date.min).order_by("date", "pk"))
        self.findings = findings_of(self.campaigns)
        self.plugged = found_plugged(self.findings) | self.history.plugged_on(day, reported=False)
        self.limit = tubes.plug_limit(exchanger.datasheet.plug_limit)

    @property
    def has_records(self) -> bool:
        return bool(self.campaigns or self.plugged_count or self.bundle.installed_on)

    @property
    def total(self) -> int:
        return self.bundle.known_total or len(self.bundle.tubes)

    @property
    def plugged_count(self) -> int:
        return max(len(self.plugged), self.history.entered_total_on(self.day))

    @property
    def is_provisional(self) -> bool:
        return any(each.is_provisional for each in self.campaigns)

    @property
    def next_campaign(self) -> date | None:
        return years_after(self.campaigns[-1].date, self.settings.tube_interval_years) if self.campaigns else None

    @cached_property
    def passed_over(self) -> list[Prognosis]:
        """Damaged tubes that the last campaign did not size. They keep their own date."""
        return [
            each
            for each in self.prognoses.values()
            if each.latest.day < self.campaigns[-1].date and tubes.loss_class(each.latest.loss or 0) > 0
        ]

    @cached_property
    def suitable(self) -> list[Inspection]:
        """The campaigns that could have seen damage. What the others found counts, but they clear no tube."""
        family = family_of(self.bundle.tube_material)
        return [each for each in self.campaigns if not tubes.is_blind(each.method, family)]

    @property
    def last_is_blind(self) -> bool:
        return bool(self.campaigns) and all(each.date < self.campaigns[-1].date for each in self.suitable)

    @cached_property
    def last_sampled(self) -> date | None:
        """The latest day on which a suitable test covered enough tubes to speak for the bundle."""
        covered = Counter(each.day for found in self.findings.values() for each in found if _is_covered(each))
        days = (each.date for each in self.suitable if covered[each.date] >= LEAST_SAMPLE * self.total - 1e-9)
        return max(days, default=None)

    @property
    def next_test(self) -> date | None:
        if not self.suitable or self.campaigns[-1].is_undated:
            return None
        oldest = min([self.last_sampled or self.suitable[0].date, *(each.latest.day for each in self.passed_over)])
        return years_after(oldest, self.settings.tube_interval_years)

    @cached_property
    def prognoses(self) -> dict[Address, Prognosis]:
        """Of the open tubes that have ever been sized."""
        # Growth goes on while a test is overdue.
        horizon, rules = max(self.next_campaign or self.day, self.day), self.settings.rules
        found = {
            at: tubes.prognosis(each, self.limit, horizon, rules)
            for at, each in self.findings.items()
            if at not in self.plugged
        }
        return {address: each for address, each in found.items() if each}

    @cached_property
    def to_plug(self) -> list[tuple[Address, Prognosis]]:
        """Worst first."""
        listed = [(address, each) for address, each in self.prognoses.items() if each.plug]
        return sorted(listed, key=lambda item: (-(item[1].deepest.loss or 0), item[0]))

    def state_of(self, address: Address) -> int:
        """An index into `STATE_LABELS`, from the tube's last test."""
        if address in self.plugged:
            return PLUGGED
        last = self.findings[address][-1] if address in self.findings else None
        # A figure colours the tube, unless it is slight and the rest of the tube could not be judged.
        if last and last.loss is not None and (last.meaning is None or tubes.loss_class(last.loss) > 0):
            return tubes.loss_class(last.loss)
        return UNSIZED if last and last.meaning is Meaning.INDICATION else UNTESTED

    @cached_property
    def counts(self) -> list[int]:
        """By state. Tubes that the layout does not have yet have not been tested."""
        found = Counter(map(self.state_of, self.bundle.tubes))
        found[UNTESTED] += max(self.total - len(self.bundle.tubes), 0)
        return [found[state] for state in range(len(STATE_LABELS))]

    @cached_property
    def unjudged(self) -> list[Address]:
        """Open tubes that the last attempt could not size."""
        unclear = (Meaning.UNTESTED, Meaning.INDICATION)
        return sorted(
            at for at, each in self.findings.items() if each[-1].meaning in unclear and at not in self.plugged
        )

    @cached_property
    def open_though_plugged(self) -> dict[Address, float]:
        """The loss of each tube that a probe has gone through since its plug was recorded."""
        last = {at: self.findings[at][-1] for at in self.plugged if at in self.findings}
        sized = {at: each for at, each in last.items() if each.meaning is not Meaning.PLUGGED}
        return {at: each.loss for at, each in sized.items() if each.loss is not None and each.day > self.plugged[at]}

    @cached_property
    def passes(self) -> list[PassShare]:
        """Only where the layout is whole: in a sample's, the size of each pass is not known."""
        layout = self.bundle.tubes
        if not layout or len(layout) < 0.95 * self.total:
            return []
        tally = [
            Counter(layout[at].tube_pass for at in group if at in layout)
            for group in (layout, self.plugged, dict(self.to_plug))
        ]
        return [PassShare(number, *(each[number] for each in tally)) for number in sorted(tally[0])]

    @property
    def retube_reason(self) -> str:
        limit = self.settings.retube_share + 1e-9
        # In a sample of unknown size, the share that is plugged says nothing of the bundle.
        whole = self.plugged_count / self.total if self.total else 0
        if whole > limit:
            if self.bundle.known_total:
                return phrase("{percent:.1f} % of the tubes are plugged", percent=whole * 100)
            return phrase("{percent:.1f} % of the known tubes are plugged", percent=whole * 100)
        worst = max(self.passes, key=lambda each: each.share, default=None)
        if worst and worst.share > limit:
            return phrase(
                "{percent:.1f} % of pass {number:d} is plugged", percent=worst.share * 100, number=worst.number
            )
        after = max(
            [(self.plugged_count + len(self.to_plug)) / max(self.total, 1), *(each.share_after for each in self.passes)]
        )
        if after > limit:
            return phrase(
                "plugging the listed tubes would take the bundle, or a pass, to {percent:.1f} %", percent=after * 100
            )
        return ""

    @cached_property
    def last_covered(self) -> list[Finding]:
        """What the last campaign found."""
        last = [each[-1] for each in self.findings.values() if each[-1].day == self.campaigns[-1].date]
        return [each for each in last if _is_covered(each)]

    @cached_property
    def worst_tube(self) -> tubes.WorstTube | None:
        """An estimate for the whole bundle, where the last campaign tested only a sample."""
        if not self.campaigns:
            return None
        losses = [each.loss for each in self.last_covered if each.loss is not None]
        in_service = self.total - sum(day < self.campaigns[-1].date for day in self.plugged.values())
        return tubes.worst_tube(losses, in_service) if len(self.last_covered) < 0.95 * in_service else None


@dataclass(frozen=True)
class Growth:
    address: Address
    before: float
    after: float
    years: float

    @property
    def change(self) -> float:
        return self.after - self.before

    @property
    def rate(self) -> float:
        return max(self.change, 0.0) / self.years


def compare(earlier: Inspection, later: Inspection) -> list[Growth]:
    """Every tube that both campaigns sized, fastest first."""
    first, second = (findings_of([each]) for each in (earlier, later))
    years, growths = (later.date - earlier.date).days / YEAR, []
    for address in first.keys() & second.keys():
        before, after = first[address][0].loss, second[address][0].loss
        if before is not None and after is not None:
            growths.append(Growth(address, before, after, years))
    return sorted(growths, key=lambda each: (-round(each.change, 9), each.address))
