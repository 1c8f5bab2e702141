"""Orders that stand for a cleaning."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from cmms import history
from cmms.accounts.models import User
from cmms.language import retell, say
from cmms.pages.records import facts
from cmms.phrases import phrase
from cmms.text import name_key
from equipment.cleaning.guard import UnsafeError, refuse_unsafe, warnings_of
from equipment.cleaning.models import Cleaning
from equipment.cleaning.services import log_cleaning, note_breaches
from equipment.fouling.models import Assessment, FoulingState
from equipment.register.models import Exchanger
from scheduling.orders.job_templates import template_named
from scheduling.orders.models import Priority, Trigger, WorkOrder
from scheduling.orders.models.jobs import lines_of
from scheduling.orders.permissions import PLAN_WORK
from scheduling.orders.raising import raise_order, unanswered
from scheduling.orders.workflow import fetch_open

KEY = "cleaning"
ANYWAY = "done_anyway_because"
_MECHANICAL, _CHEMICAL = "mechanical-cleaning", "chemical-cleaning"
_EVIDENCE = ("state", "reason", "driver", "u", "u_clean", "rf", "rf_limit", "lost_duty", "cost_per_day")


def _is_chemical(treatment: Cleaning | WorkOrder) -> bool:
    return bool(treatment.solvent) or "chemical" in treatment.method.lower()


def treatment_facts(record: Cleaning | WorkOrder, units: str) -> list[tuple[str, str]]:
    """How it is or was cleaned. A method or solvent that the product knows is retold."""
    shown = zip(record.treatment, facts(record, record.treatment, units), strict=True)
    return [(label, retell(value) if name in ("method", "solvent") else value) for name, (label, value) in shown]


def draft_cleaning(exchanger: Exchanger, due: date, **values: Any) -> WorkOrder:
    """An unsaved order to clean it the way it was last cleaned, at that cost."""
    last = exchanger.cleanings.in_force().first()
    template = _CHEMICAL if last and _is_chemical(last) else _MECHANICAL
    usual = {
        "title": phrase("Clean {exchanger}", exchanger=exchanger),
        "source": WorkOrder.Source.PREDICTIVE,
        "estimated_cost": last and last.cost,
    }
    records = WorkOrder.Records.CLEANING
    return WorkOrder(exchanger=exchanger, due=due, template=template, records=records, **usual | values)


def draft_from(assessment: Assessment) -> WorkOrder:
    """For the assessment's due date, or for now if it has none."""
    exchanger, is_by_dp = assessment.exchanger, assessment.driver.endswith("_dp") and not assessment.due_by_cost
    return draft_cleaning(
        exchanger,
        assessment.due_date or assessment.as_of or exchanger.site.today(),
        trigger=Trigger.PRESSURE_DROP if is_by_dp else Trigger.FOULING,
        priority=Priority.HIGH if assessment.state == FoulingState.DUE else Priority.NORMAL,
        key=KEY,
        basis=str(assessment.last_cleaning or ""),
        predicted_due=assessment.due_date,
        assessed_on=assessment.as_of,
        evidence={name: getattr(assessment, name) for name in _EVIDENCE} | {"as_of": str(assessment.as_of)},
    )


def raise_cleaning_order(assessment: Assessment, *, by: User) -> WorkOrder:
    return raise_order(draft_from(assessment), by=by)


def run_start(order: WorkOrder) -> date | None:
    """The cleaning that began the run which the order is for."""
    return date.fromisoformat(order.basis) if order.key == KEY and order.basis else None


@transaction.atomic
def plan_cleaning(order: WorkOrder, values: Mapping[str, Any], *, by: User) -> WorkOrder:
    """Say how it is to be cleaned. What is left out is cleared, so no sign-off outlives its plan."""
    order = fetch_open(order, PLAN_WORK, by)
    if not order.is_cleaning:
        raise ValidationError(say("{order} is not a cleaning order.", order=order))
    blank = WorkOrder()
    history.assign(order, {name: values.get(name, getattr(blank, name)) for name in WorkOrder.FIELDS})
    # A sign-off that is given now answers whatever doubts there are.
    answered, order.doubts_signed = order.doubts_signed, None
    doubts = refuse_unsafe(order.exchanger, order, order.exchanger.site.today(), by.units)
    order.doubts_signed = doubts if order.signed_off_by else None
    if (order.method or order.solvent) and order.template in (_MECHANICAL, _CHEMICAL):
        _change_template(order, _CHEMICAL if _is_chemical(order) else _MECHANICAL)
    if not history.save(order, by, phrase("Planned the cleaning")) and order.doubts_signed != answered:
        order.save()
        history.record(order, by, phrase("Renewed the sign-off"), {})
    return order


def _change_template(order: WorkOrder, code: str) -> None:
    """The safety steps of jetting are not those of an acid wash. What a plan added to the job stays."""
    if code != order.template:
        old, new = (template_named(order.exchanger.site, each) for each in (order.template, code))

        def swapped(lines: list[str], name: str) -> list[str]:
            return lines_of(getattr(new, name)) + [each for each in lines if each not in lines_of(getattr(old, name))]

        order.checklist = unanswered(swapped([item["check"] for item in order.checklist], "checklist"))
        order.safety = "\n".join(swapped(order.safety_steps, "safety"))
        order.template, order.tools = code, "\n".join(swapped(order.tool_list, "tools"))


def objections_to(order: WorkOrder, units: str) -> list[str]:
    """The materials, the samples or the matrix may have changed since it was planned."""
    return warnings_of(order.exchanger, order, order.exchanger.site.today(), units) if order.is_cleaning else []


def log_cleaning_of(order: WorkOrder, values: Mapping[str, Any], anyway: str, by: User) -> Cleaning:
    """`values` are a cleaning's. With no solvent and no other method, it was done as planned.

    An unsafe one is logged only with a reason why it was done `anyway`.
    """
    _refuse_too_early(order, values["date"])
    is_as_planned = "solvent" not in values and values.get("method", order.method) in (order.method, "chemical")
    values = {**order.treatment, **values} if is_as_planned else values
    try:
        cleaning = log_cleaning(order.exchanger, values, by=by, is_admitted=bool(anyway)).cleaning
    except UnsafeError as refusal:
        remedy = say("If it was done all the same, say why. It is then recorded, and an inspector is called in.")
        raise ValidationError({**refusal.message_dict, ANYWAY: [remedy]}) from None
    if _is_chemical(cleaning) and order.solvent and not cleaning.solvent and objections_to(order, by.units):
        raise ValidationError({"solvent": say("Name the solvent that was used, since the planned one is in doubt.")})
    # The plan's signature was for the doubts of its day. Another name is a new sign-off.
    is_plans_signature = name_key(cleaning.signed_off_by) == name_key(order.signed_off_by)
    note_breaches(cleaning, order.doubts_signed if is_plans_signature else None, anyway, by=by)
    return cleaning


def _refuse_too_early(order: WorkOrder, day: date) -> None:
    if (began := run_start(order)) and day <= began:
        refusal = say("This order is for the run that began on {day}; give a later day.", day=began)
        raise ValidationError({"date": refusal})
    # The readings that it was raised on show that it had not been cleaned by then.
    if order.evidence.get("state") in (FoulingState.DUE, FoulingState.DUE_SOON):
        dirty_on = min(order.original_due or order.due, date.fromisoformat(order.evidence["as_of"]))
        if day < dirty_on:
            refusal = say(
                "{tag} was still fouled on {day}; give that day or a later one.", tag=order.exchanger, day=dirty_on
            )
            raise ValidationError({"date": refusal})
