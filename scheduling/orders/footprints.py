"""What a completion can change, noted before and after it, so that reopening takes back that and nothing else."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from django.db.models import Model

from equipment.cleaning.services import FIELDS as LOGGED_FIELDS
from equipment.register.plugs import parse_addresses
from scheduling.orders.models import Status, WorkOrder

State = dict[str, Any]
_OF_ORDER = ("status", "flag", "held_because", "other_cost", "downtime_hours")
_OF_CLEANING = (*LOGGED_FIELDS, "done_despite")


def state_of(order: WorkOrder, day: date) -> State:
    """`day` is that of the work. Keys are text, as JSON will have them."""
    cleanings = order.exchanger.cleanings.in_force().filter(date=day) if order.is_cleaning else ()
    plugs = order.exchanger.plugs.filter(date=day, reported=False) if order.records == order.Records.PLUGS else ()
    return {
        "order": _values(order, _OF_ORDER),
        "labour": [entry.pk for entry in order.labour.all()],
        "spares": {str(line.pk): line.used for line in order.spares.all()},
        "cleanings": {str(each.pk): _values(each, _OF_CLEANING) for each in cleanings},
        "plugs": [plug.pk for plug in plugs],
    }


def states_around(done: WorkOrder) -> tuple[State, State]:
    """Without a footprint, its cleaning and plugs are taken to be its own, and its bookings to have come before."""
    if done.footprint:
        return done.footprint["before"], done.footprint["after"]
    assert done.completed_on is not None
    status = Status.SCHEDULED if done.scheduled_on else Status.APPROVED
    after = state_of(done, done.completed_on)
    tubes = parse_addresses(done.plugged_tubes) if done.plugged_tubes else []
    others = [
        each.pk for each in done.exchanger.plugs.filter(pk__in=after["plugs"]) if (each.row, each.tube) not in tubes
    ]
    return after | {"order": after["order"] | {"status": status}, "cleanings": {}, "plugs": others}, after


def put_back(record: Model, before: Mapping[str, Any], after: Mapping[str, Any]) -> None:
    """A value that someone has corrected since stays as they left it. Nothing is saved."""
    for name, value in before.items():
        field: Any = record._meta.get_field(name)
        if getattr(record, name) == field.to_python(after[name]):
            setattr(record, name, field.to_python(value))


def _values(record: Model, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names}
