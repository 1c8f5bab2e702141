"""All that is on record about exchangers' walls, in the same few queries for many."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from cmms.grouping import records_by
from equipment.register.models import Component, Exchanger, Replacement
from inspections.engineering.corrosion import Rules
from inspections.records.models import Inspection, InspectionSettings
from inspections.thickness.models import Point, ThicknessReading


@dataclass(frozen=True)
class WallRecords:
    exchanger: Exchanger
    day: date
    rules: Rules
    inspections: list[Inspection]
    points: dict[Component, dict[Point, list[ThicknessReading]]]  # the readings in date order
    replacements: dict[Component, Replacement]  # the latest

    @classmethod
    def of_each(
        cls, days: Mapping[Exchanger, date], including: Inspection | None = None, excluding: Inspection | None = None
    ) -> list["WallRecords"]:
        """What counts up to each one's day, plus `including`, and less every revision of `excluding`."""
        exchangers = list(days)
        counting = Inspection.objects.filter(exchanger__in=exchangers).counting(max(days.values()), including)
        inspections = records_by(counting.exclude(serial=excluding.serial) if excluding else counting, "exchanger_id")
        counted = {one.pk: one for each in days for one in inspections[each.pk] if one.date <= days[each]}
        taken = ThicknessReading.objects.filter(inspection__in=list(counted)).order_by("inspection__date", "pk")
        readings = records_by(taken, "point_id")
        for reading in taken:
            reading.inspection = counted[reading.inspection_id]
        components = records_by(Component.objects.filter(exchanger__in=exchangers), "exchanger_id")
        theirs = {"component__exchanger__in": exchangers}
        points = records_by(Point.objects.filter(retired_because="", **theirs), "component_id")
        replaced = records_by(Replacement.objects.filter(voided_because="", **theirs), "component_id")
        rules = {site: InspectionSettings.of(site).rules for site in {each.site for each in exchangers}}

        def of(exchanger: Exchanger, day: date) -> "WallRecords":
            parts = components[exchanger.pk]
            for part in parts:
                part.exchanger = exchanger
                for point in points[part.pk]:
                    point.component = part
            return cls(
                exchanger,
                day,
                rules[exchanger.site],
                inspections=[each for each in inspections[exchanger.pk] if each.pk in counted],
                points={part: {point: readings[point.pk] for point in points[part.pk]} for part in parts},
                replacements={part: each for part in parts for each in replaced[part.pk] if each.date <= day},
            )

        return [of(exchanger, day) for exchanger, day in days.items()]
