"""Complete an order, with the cleaning, plugs or inspection that it stands for."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet

from cmms import history
from cmms.accounts.models import Role, User
from cmms.language import say, say_count
from cmms.phrases import phrase
from equipment.register.bundles import record_plugs
from equipment.register.plugs import TubeHistory, address_text, parse_addresses
from equipment.register.services import refuse_future
from inspections.records.methods import METHODS
from inspections.records.models import Inspection
from scheduling.notices.models import Notice
from scheduling.orders import entries
from scheduling.orders.cleanings import ANYWAY, log_cleaning_of
from scheduling.orders.concerns import renew_concerns
from scheduling.orders.follow_ups import follow_up_completion
from scheduling.orders.footprints import state_of
from scheduling.orders.job_templates import ROUND
from scheduling.orders.models import Status, Trigger, WorkOrder
from scheduling.orders.news import tell
from scheduling.orders.permissions import COMPLETE_WORK
from scheduling.orders.workflow import fetch_open

_BLIND_TO_ATTACK = ("vibration", "thermography", "external-visual")  # they never see the wetted metal
# What `values` may hold for each kind of record, besides the date, results, notes, hours, spares, cost and downtime.
OWN_VALUES: dict[str, Sequence[str]] = {
    WorkOrder.Records.CLEANING: [*WorkOrder.FIELDS, ANYWAY],
    WorkOrder.Records.PLUGS: ["tubes"],
    WorkOrder.Records.INSPECTION: ["inspection"],
}
# Where the apps above hear of a completion, in its transaction.
after_completion: list[Callable[[WorkOrder], None]] = []
# An inspection is sometimes done before its order is raised, but last year's does not answer this year's.
_EARLY_BY = timedelta(days=90)


@transaction.atomic
def complete_work_order(order: WorkOrder, values: Mapping[str, Any], *, by: User) -> WorkOrder:
    """From any open state and however late, since work that was done has to be recordable."""
    order = fetch_open(order, COMPLETE_WORK, by)
    day: date = values["date"]
    refuse_future(order.exchanger, day)
    if day < order.earliest_day - timedelta(days=365):
        raise ValidationError({"date": say("{day} is more than a year before this order. Check the year.", day=day)})
    _refuse_strays(order, values)
    before = state_of(order, day)
    # One order of locking, so that two completions cannot wait on each other.
    for spare, used in sorted(values.get("spares", {}).items(), key=lambda item: item[0].pk):
        entries.set_spare(order, spare=spare, used=used, by=by)
    if values.get("hours"):
        entries.book_labour(order, {"date": day, "hours": values["hours"], "who": order.crew[:150] or str(by)}, by=by)
    _answer_checklist(order, values.get("results"))
    _record_result(order, values, by)
    given = {"other_cost": values.get("cost"), "downtime_hours": values.get("downtime_hours")}
    history.assign(order, {name: value for name, value in given.items() if value is not None})
    order.status, order.completed_on, order.notes = Status.COMPLETED, day, values.get("notes", "")
    order.flag = order.held_because = ""
    order.footprint = {"before": before, "after": state_of(order, day)}
    history.save(order, by, phrase("Completed the order"))
    entries.add_up_cost(order)
    renew_concerns(order)
    follow_up_completion(order, by)
    for listener in after_completion:
        listener(order)
    # Only an inspector's new record, or their closing of the finding, ends what the order was raised on.
    roles = [Role.INSPECTOR] if order.is_integrity_work else []
    done = phrase("Done on {day}.", day=day)
    if warnings := warnings_about(order):
        done, roles = " ".join([done, *warnings]), [*roles, Role.PLANNER]
    text, people = f"{done} {order.notes}", [order.raised_by]
    tell(order, Notice.Kind.ORDER_COMPLETED, text, by, roles=roles, people=people, is_alarm=bool(order.done_despite))
    return order


def warnings_about(done: WorkOrder) -> list[str]:
    """As phrases. A cleaning, plugs or an inspection show by their own record that the work was done."""
    if done.done_despite:
        return [
            phrase("{order} was done against a warning, so an inspection is ordered.", order=done),
            done.done_despite,
        ]
    is_bare = done.is_unchecked and not done.records
    return [phrase("{order} was completed with none of its checks made.", order=done)] if is_bare else []


def inspections_for(order: WorkOrder) -> QuerySet[Inspection]:
    """The records that can stand for the order: in force, recent, of its kind, and not the one that it follows."""
    earliest = order.earliest_day - _EARLY_BY
    if last := order.evidence.get("last_inspected"):
        earliest = max(earliest, date.fromisoformat(last) + timedelta(days=1))
    records = Inspection.objects.filter(exchanger=order.exchanger, date__gte=earliest).counting()
    records = records.exclude(work_orders__title=order.title)
    if order.trigger == Trigger.UNSAFE_CLEANING:
        records = records.exclude(method__in=_BLIND_TO_ATTACK)
    if wanted := METHODS.get(order.inspection_method):
        # Methods that give the same kind of result stand in for each other, as IRIS does for eddy current.
        kinds = wanted.holds - {"examination"}
        alike = [key for key, each in METHODS.items() if each is wanted or (kinds and kinds <= each.holds)]
        records = records.filter(method__in=alike)
    return records


def _refuse_strays(order: WorkOrder, values: Mapping[str, Any]) -> None:
    for records, names in OWN_VALUES.items():
        if records != order.records and (stray := [name for name in names if values.get(name)]):
            what = WorkOrder.Records(records).label.lower()
            raise ValidationError({stray[0]: say("{order} does not record {what}.", order=order, what=what)})


def _answer_checklist(order: WorkOrder, results: Sequence[str] | None) -> None:
    if results is None and order.is_cleaning:
        results = [WorkOrder.CheckResult.NOT_CHECKED.value] * len(order.checklist)
    results = results or []
    if len(results) != len(order.checklist) or set(results) - set(WorkOrder.CheckResult.values):
        count = len(order.checklist)
        raise ValidationError(
            say_count(
                "Give a result for each of its {count} check.", "Give a result for each of its {count} checks.", count
            )
        )
    order.checklist = [item | {"result": result} for item, result in zip(order.checklist, results, strict=True)]
    # A round is nothing but its checks.
    if order.template == ROUND and order.is_unchecked:
        raise ValidationError(say("No check was made, so the round is not done. If it cannot be made, report a fault."))


def _record_result(order: WorkOrder, values: Mapping[str, Any], by: User) -> None:
    if order.is_cleaning:
        cleaning = {name: values[name] for name in ("date", "cost", "notes", *order.FIELDS) if name in values}
        order.cleaning = log_cleaning_of(order, cleaning, values.get(ANYWAY, "").strip(), by)
    elif order.records == order.Records.PLUGS:
        _refuse_another_bundle(order, values["date"])
        tubes = parse_addresses(values.get("tubes", ""))
        record_plugs(order.exchanger, tubes, values["date"], by=by)
        order.plugged_tubes = address_text(tubes)
    elif order.records == order.Records.INSPECTION:
        order.inspection = values.get("inspection")
        if order.inspection not in inspections_for(order):
            raise ValidationError({"inspection": say("Name this job's own inspection record, once it is submitted.")})


def _refuse_another_bundle(order: WorkOrder, day: date) -> None:
    if tested_on := order.evidence.get("tested_on"):
        bundles = TubeHistory(order.exchanger)
        if bundles.bundle_on(day) is not bundles.bundle_on(date.fromisoformat(tested_on)):
            refusal = say(
                "These tubes are not those of the bundle in place on {day}. Correct the day, or cancel the order.",
                day=day,
            )
            raise ValidationError({"date": refusal})
