"""Which bundle was in place on a day, and which of its tubes were plugged."""

import re
from collections.abc import Iterable, Sequence
from datetime import date

from django.core.exceptions import ValidationError

from cmms.grouping import records_by, values_by
from cmms.language import say
from equipment.engineering.tube_layout import Address
from equipment.register.models import Bundle, Exchanger, Plug, PlugCount


class _Records:
    """Of many exchangers, by their ids."""

    def __init__(self, exchangers: Sequence[Exchanger]) -> None:
        self.bundles = records_by(Bundle.objects.filter(exchanger__in=exchangers, voided_because=""), "exchanger_id")
        plugs, counts = (model.objects.filter(exchanger__in=exchangers) for model in (Plug, PlugCount))
        self.plugs = values_by(plugs, "exchanger", "date", "row", "tube", "reported")
        self.counts = values_by(counts, "exchanger", "date", "plugged")


class TubeHistory:
    """An exchanger's bundles and plugs, loaded once."""

    def __init__(self, exchanger: Exchanger, records: _Records | None = None) -> None:
        records = records or _Records([exchanger])
        self.exchanger, self.bundles = exchanger, records.bundles[exchanger.pk]
        for bundle in self.bundles:
            bundle.exchanger = exchanger
        if not self.bundles or self.bundles[0].installed_on:
            self.bundles.insert(0, Bundle(exchanger=exchanger))
        self.plugs: list[tuple[date, int, int, bool]] = records.plugs[exchanger.pk]
        self.counts: list[tuple[date, int]] = records.counts[exchanger.pk]

    @classmethod
    def of_each(cls, exchangers: Sequence[Exchanger]) -> list["TubeHistory"]:
        records = _Records(exchangers)
        return [cls(exchanger, records) for exchanger in exchangers]

    def bundle_on(self, day: date) -> Bundle:
        return [bundle for bundle in self.bundles if (bundle.installed_on or date.min) <= day][-1]

    def span_of(self, bundle: Bundle) -> tuple[date, date]:
        """Its first and last days in the exchanger."""
        start = bundle.installed_on or date.min
        ends = [each.installed_on for each in self.bundles if each.installed_on and each.installed_on > start]
        return start, date.fromordinal(ends[0].toordinal() - 1) if ends else date.max

    def plugged_on(self, day: date, reported: bool = True) -> dict[Address, date]:
        """Each plugged tube whose place is known, and since when. `reported` takes in those that tests found."""
        start = self.bundle_on(day).installed_on or date.min
        return {
            (row, tube): since
            for since, row, tube, by_test in reversed(self.plugs)
            if start <= since <= day and (reported or not by_test)
        }

    def entered_total_on(self, day: date) -> int:
        start = self.bundle_on(day).installed_on or date.min
        return next((plugged for since, plugged in reversed(self.counts) if start <= since <= day), 0)

    def count_on(self, day: date) -> int:
        """A total entered without places may or may not include those on the map, so the larger stands."""
        return max(len(self.plugged_on(day)), self.entered_total_on(day))

    def open_shares(self) -> list[tuple[date, float]]:
        """The share of tubes that is open from each date on. It stays whole while their number is unknown."""
        days = {plug[0] for plug in self.plugs} | {since for since, _ in self.counts} | set(self.replaced_on)
        totals = {day: self.bundle_on(day).known_total for day in sorted(days)}
        return [
            (day, max(1 - self.count_on(day) / total, 1 / total) if total else 1.0) for day, total in totals.items()
        ]

    @property
    def replaced_on(self) -> list[date]:
        return [bundle.installed_on for bundle in self.bundles if bundle.installed_on]


def address_text(addresses: Iterable[Address]) -> str:
    return ", ".join(f"{row}-{tube}" for row, tube in sorted(addresses))


def parse_addresses(text: str) -> list[Address]:
    """Tubes written as "3-12, 3-13"."""
    words = [word for word in re.split(r"[\s,;]+", text) if word]
    if wrong := [word for word in words if not re.fullmatch(r"[1-9]\d{0,4}-[1-9]\d{0,4}", word, re.ASCII)]:
        raise ValidationError({"tubes": say("“{text}” is not a tube. Write row and tube as 3-12.", text=wrong[0][:20])})
    if not words:
        raise ValidationError({"tubes": say("Pick at least one tube.")})
    return sorted({(int(word.partition("-")[0]), int(word.partition("-")[2])) for word in words})
