from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from cmms import history
from cmms.accounts.models import User
from cmms.language import say
from cmms.phrases import phrase
from cmms.tables import journal
from equipment.register.models import Component
from equipment.register.models.components import plausible_wall
from equipment.register.permissions import EDIT_PARTS
from equipment.register.services import locked, without_rounding_noise
from inspections.records.concerns import results_changed
from inspections.records.models import Inspection
from inspections.records.permissions import JUDGE_INTEGRITY
from inspections.records.services import editing
from inspections.thickness.assessment import assess, digest_of
from inspections.thickness.models import Point, ThicknessReading

POINT_FIELDS = ["name", "location", "nominal", "t_min", "drawing", "pin_x", "pin_y"]


@dataclass(frozen=True)
class Entry:
    thicknesses: Sequence[float]
    rechecked: bool = False


def store_point(point: Point, values: Mapping[str, Any], by: User) -> bool:
    """For callers that lock the exchanger and reassess it themselves. False if nothing changed."""
    exchanger = point.exchanger
    EDIT_PARTS.require(by, exchanger.site)
    history.assign(point, without_rounding_noise(point, values))
    if point.drawing and (point.drawing.exchanger_id != exchanger.pk or not point.drawing.attachment.has_preview):
        raise ValidationError({"drawing": say("Choose one of this exchanger's drawings that has a preview.")})
    if (point.pin_x is None) != (point.pin_y is None):
        raise ValidationError(say("A pin needs both of its coordinates."))
    summary = (
        phrase("Changed the point {point!s} on {component!s}", point=point, component=point.component)
        if point.pk
        else phrase("Added the point {point!s} on {component!s}", point=point, component=point.component)
    )
    return history.save(point, by, summary, on=exchanger)


@transaction.atomic
def add_points(component: Component, points: Sequence[Mapping[str, Any]], *, by: User) -> list[Point]:
    exchanger, added = locked(component.exchanger), [Point(component=component) for _ in points]
    for point, values in zip(added, points, strict=True):
        store_point(point, values, by)
    results_changed(exchanger)
    return added


@transaction.atomic
def update_point(point: Point, values: Mapping[str, Any], *, by: User) -> Point:
    exchanger, point = locked(point.exchanger), Point.objects.get(pk=point.pk)
    if store_point(point, values, by):
        results_changed(exchanger, is_of_design=True)
    return point


@transaction.atomic
def override_rate(point: Point, rate: float | None, reason: str, *, by: User) -> Point:
    """Use this rate until its readings change. None goes back to the measured one."""
    exchanger = locked(point.exchanger)
    JUDGE_INTEGRITY.require(by, exchanger.site)
    result = assess(exchanger, exchanger.site.today()).of_point(point)
    if result is None or result.life is None:
        raise ValidationError(say("The point has no reading, so it has no rate to override."))
    latest = None if rate is None else result.life.latest.day
    Point.objects.filter(pk=point.pk).update(override_basis=digest_of(result.life.used))
    return _judge(point, {"rate_override_m_per_year": rate, "override_reason": reason, "override_for": latest}, by)


def retire_point(point: Point, reason: str, *, by: User) -> Point:
    """It no longer counts, and keeps its readings. An empty reason brings it back."""
    JUDGE_INTEGRITY.require(by, point.exchanger.site)
    return _judge(point, {"retired_because": reason}, by)


@transaction.atomic
def _judge(point: Point, values: Mapping[str, Any], by: User) -> Point:
    """An inspector's own judgement, which needs no referral to one."""
    exchanger, point = locked(point.exchanger), Point.objects.get(pk=point.pk)
    store_point(point, values, by)
    results_changed(exchanger, vouched=True)
    return point


def entries_of(inspection: Inspection) -> dict[int, Entry]:
    by_point = defaultdict(list)
    for reading in inspection.thickness_readings.all() if inspection.pk else ():
        by_point[reading.point_id].append(reading)
    return {
        pk: Entry([each.thickness for each in rows], all(each.rechecked for each in rows))
        for pk, rows in by_point.items()
    }


def set_readings(
    inspection: Inspection, entries: Mapping[Point, Entry], *, by: User, seen_version: int | None = None
) -> Inspection:
    """Replace the record's readings at these points. An entry with none clears its point."""
    with editing(inspection, by, seen_version) as current:
        if "thickness" not in current.kind.holds:
            raise ValidationError(say("A record of {method} holds no thickness readings.", method=current.kind.label))
        stored, changes = entries_of(current), dict[str, Any]()
        for point, entry in entries.items():
            if point.component.exchanger_id != current.exchanger_id:
                raise ValidationError(
                    say("The point {point} is not on {exchanger}.", point=point, exchanger=current.exchanger)
                )
            old = stored.get(point.pk, Entry([]))
            if (list(old.thicknesses), old.rechecked) != (
                list(entry.thicknesses),
                entry.rechecked and bool(entry.thicknesses),
            ):
                if entry.thicknesses and Point.objects.filter(pk=point.pk).exclude(retired_because="").exists():
                    refusal = say(
                        "{point} is retired, so its reading would not count. Bring it back first.", point=point
                    )
                    raise ValidationError(refusal)
                current.thickness_readings.filter(point=point).delete()
                add_readings(current, point, entry)
                changes |= describe_change(point, old, entry)
        if changes:
            count = len(changes)
            summary = phrase("Entered 1 value") if count == 1 else phrase("Entered {count:,} values", count=count)
            history.record(current, by, summary, changes, of=ThicknessReading)
    return current


def add_readings(inspection: Inspection, point: Point, entry: Entry) -> None:
    for thickness in entry.thicknesses:
        try:
            plausible_wall(thickness)
        except ValidationError as error:
            raise ValidationError({"thickness": f"{point}: {error.messages[0]}"}) from None
    readings = [
        ThicknessReading(inspection=inspection, point=point, thickness=thickness, rechecked=entry.rechecked)
        for thickness in entry.thicknesses
    ]
    journal.note_created(ThicknessReading.objects.bulk_create(readings))


def describe_change(point: Point, old: Entry, new: Entry) -> dict[str, tuple[Any, Any]]:
    changes: dict[str, tuple[Any, Any]] = {}
    names = {"point": point, "component": point.component}
    place = phrase("at {point!s} ({component!s})", **names)
    for index in range(max(len(old.thicknesses), len(new.thicknesses))):
        before, after = (each.thicknesses[index] if index < len(each.thicknesses) else None for each in (old, new))
        if before != after:
            which = phrase("at {point!s} ({component!s}) #{number:d}", **names, number=index + 1) if index else place
            changes[f"thickness {which}"] = before, after
    if old.rechecked != new.rechecked:
        changes[f"rechecked {place}"] = old.rechecked, new.rechecked
    return changes
