from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.text import Truncator

from cmms import history
from cmms.accounts.models import User
from cmms.text import counted
from equipment.cleaning.guard import refuse_unsafe
from equipment.cleaning.services import log_cleaning
from equipment.fouling.models import Assessment, FoulingState
from equipment.register.models import Exchanger
from equipment.register.services import locked, refuse_future
from scheduling.models import Status, WorkOrder, WorkOrderQuerySet
from scheduling.permissions import COMPLETE_WORK, PLAN_WORK

_EVIDENCE = ("as_of", "state", "reason", "driver", "u", "u_clean", "rf", "rf_limit", "lost_duty", "cost_per_day")


def cleaning_orders(exchanger: Exchanger) -> WorkOrderQuerySet:
    return WorkOrder.objects.filter(exchanger=exchanger, trigger=WorkOrder.Trigger.FOULING)


@transaction.atomic
def raise_cleaning_order(assessment: Assessment, *, by: User) -> WorkOrder:
    """Order a cleaning for the assessment's due date, or for now if it has none."""
    exchanger = locked(assessment.exchanger)
    PLAN_WORK.require(by, exchanger.site)
    if exchanger.status == Exchanger.Status.RETIRED:
        raise ValidationError(f"{exchanger} is retired.")
    if existing := cleaning_orders(exchanger).open().first():
        raise ValidationError(f"{exchanger} already has the open cleaning order {existing}.")
    evidence = {name: getattr(assessment, name) for name in _EVIDENCE}
    order = WorkOrder(
        exchanger=exchanger,
        title=f"Clean {exchanger}",
        source=WorkOrder.Source.PREDICTIVE,
        trigger=WorkOrder.Trigger.FOULING,
        due=assessment.due_date or assessment.as_of or exchanger.site.today(),
        run_started=assessment.last_cleaning,
        evidence=evidence | {"as_of": str(assessment.as_of)},
        raised_by=by,
    )
    history.save(order, by, "Raised the order")
    history.record(exchanger, by, f"Raised work order {order}", {})
    return order


@transaction.atomic
def raise_order_if_due(assessment: Assessment, *, by: User) -> WorkOrder | None:
    """One order for each run. One that the planner cancelled is not pressed on them again."""
    if assessment.state != FoulingState.DUE:
        return None
    exchanger, orders = locked(assessment.exchanger), cleaning_orders(assessment.exchanger)
    this_run = orders.filter(run_started=assessment.last_cleaning)
    # An order whose cleaning has since been voided settled nothing.
    settled = this_run.filter(status=Status.CANCELLED).exists() or this_run.filter(cleaning__voided_because="").exists()
    if settled or orders.open().exists() or exchanger.status == Exchanger.Status.RETIRED:
        return None
    return raise_cleaning_order(assessment, by=by)


@transaction.atomic
def plan_cleaning(order: WorkOrder, values: Mapping[str, Any], *, by: User) -> WorkOrder:
    """Say how it is to be cleaned. What is left out is cleared, so no sign-off outlives its plan."""
    order = _open_cleaning(order)
    PLAN_WORK.require(by, order.exchanger.site)
    blank = WorkOrder()
    history.assign(order, {name: values.get(name, getattr(blank, name)) for name in WorkOrder.FIELDS})
    refuse_unsafe(order.exchanger, order, order.exchanger.site.today(), by.units)
    history.save(order, by, "Planned the cleaning")
    return order


@transaction.atomic
def complete_work_order(order: WorkOrder, cleaning: Mapping[str, Any], *, by: User) -> WorkOrder:
    """Log the cleaning that the order stands for, which starts a new run."""
    order = _open_cleaning(order)
    COMPLETE_WORK.require(by, order.exchanger.site)
    day: date = cleaning["date"]
    if order.run_started and day <= order.run_started:
        raise ValidationError(
            {"date": f"This order is for the run that began on {order.run_started}; give a later day."}
        )
    # The readings that it was raised on show that it had not been cleaned by then.
    if day < (dirty_on := min(order.due, date.fromisoformat(order.evidence["as_of"]))):
        raise ValidationError(
            {"date": f"{order.exchanger} was still fouled on {dirty_on}; give that day or a later one."}
        )
    is_as_planned = "solvent" not in cleaning and cleaning.get("method", order.method) in (order.method, "chemical")
    values = {**order.treatment, **cleaning} if is_as_planned else cleaning
    order.cleaning = log_cleaning(order.exchanger, values, by=by).cleaning
    order.status, order.completed_on = Status.COMPLETED, day
    history.save(order, by, "Completed the order")
    return order


@transaction.atomic
def complete_job(order: WorkOrder, *, date: date, results: Sequence[str] = (), notes: str = "", by: User) -> WorkOrder:
    """For any order but a cleaning. `results` answer its checklist in order, and each failure raises a follow-up."""
    order = _still_open(order)
    COMPLETE_WORK.require(by, order.exchanger.site)
    if order.is_cleaning:
        raise ValidationError(f"{order} is a cleaning order, which is completed with its cleaning.")
    refuse_future(order.exchanger, date)
    if len(results) != len(order.checklist) or set(results) - set(WorkOrder.CheckResult.values):
        raise ValidationError(f"Give a result for each of its {counted(len(order.checklist), 'check')}.")
    order.checklist = [item | {"result": result} for item, result in zip(order.checklist, results, strict=True)]
    order.status, order.completed_on, order.notes = Status.COMPLETED, date, notes
    history.save(order, by, "Completed the order")
    for item in order.checklist:
        if item["result"] == WorkOrder.CheckResult.FAILED:
            follow_up = WorkOrder(
                exchanger=order.exchanger,
                title=Truncator(f"Put right: {item['check']}").chars(200),
                source=WorkOrder.Source.CORRECTIVE,
                trigger=WorkOrder.Trigger.FAILED_CHECK,
                follows=order,
                due=date,
                evidence={"reason": f"The check “{item['check']}” failed in {order}. {notes}".strip()},
                raised_by=by,
            )
            history.save(follow_up, by, "Raised the order")
    return order


@transaction.atomic
def cancel_work_order(order: WorkOrder, reason: str, *, by: User) -> WorkOrder:
    order = _still_open(order)
    PLAN_WORK.require(by, order.exchanger.site)
    order.status, order.cancelled_because = Status.CANCELLED, reason
    order.cancelled_on = order.exchanger.site.today()
    history.save(order, by, "Cancelled the order")
    return order


def _open_cleaning(order: WorkOrder) -> WorkOrder:
    if not order.is_cleaning:
        raise ValidationError(f"{order} is not a cleaning order.")
    return _still_open(order)


def _still_open(order: WorkOrder) -> WorkOrder:
    locked(order.exchanger)
    order = WorkOrder.objects.with_details().get(pk=order.pk)
    if not order.is_open:
        raise ValidationError(f"{order} has already been {order.status}.")
    return order
