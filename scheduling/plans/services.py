"""Keep preventive plans."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from cmms import history
from cmms.accounts.models import User
from cmms.language import say
from cmms.phrases import phrase
from cmms.text import name_key
from equipment.register.models import Exchanger
from equipment.register.services import locked
from scheduling.orders.job_templates import template_named
from scheduling.orders.models import WorkOrder
from scheduling.orders.permissions import PLAN_WORK
from scheduling.plans.models import Plan, PlanQuerySet
from scheduling.plans.occurrences import move_with_plan
from scheduling.plans.outlook import Outlook

FIELDS = [
    *("name", "every", "first_due", "basis", "lead_days", "last_done"),
    *("template", "priority", "hours", "checklist", "absorbs", "paused"),
]
_OWN_DATES = ("first_due", "last_done")


@dataclass(frozen=True)
class Saved:
    plan: Plan
    created: bool
    changed: bool


@transaction.atomic
def save_plan(exchanger: Exchanger, values: Mapping[str, Any], *, by: User, plan: Plan | None = None) -> Saved:
    """Change `plan`, or else the exchanger's plan of that name, or else add one."""
    exchanger = locked(exchanger)
    PLAN_WORK.require(by, exchanger.site)
    others = {name_key(each.name): each for each in exchanger.plans.all()}
    stored = exchanger.plans.get(pk=plan.pk) if plan else others.get(name_key(values["name"]))
    plan, absorbed = stored or Plan(exchanger=exchanger), stored.absorbs if stored else ""
    timing = _timing(plan)
    history.assign(plan, values)
    plan.template = plan.template and template_named(exchanger.site, plan.template).code
    changed = history.save(plan, by, phrase("Changed the plan") if stored else phrase("Added the plan"))
    if stored and _timing(plan) != timing:
        _retime(plan, by)
    if plan.absorbs != absorbed:
        _check_absorbed(plan, others)
    if not stored:
        history.record(exchanger, by, phrase("Added the plan “{plan!s}”", plan=plan), {})
    return Saved(plan, created=not stored, changed=changed)


def _timing(plan: Plan) -> list[Any]:
    return [getattr(plan, name) for name in ("every", "basis", "paused", *_OWN_DATES)]


def _retime(plan: Plan, by: User) -> None:
    """An open order goes along with a small correction of its date, which would otherwise get a second one."""
    plan.retimed_on = plan.exchanger.site.today()
    plan.save(update_fields=["retimed_on"])
    _bring_forward(plan, by)
    if not (plan.first_due and (interval := plan.cadence.interval)):
        return
    half = timedelta(days=interval.most_days // 2)
    own = plan.occurrences.filter(is_absorbed=False, order__in=WorkOrder.objects.open()).exclude(origin=plan.origin)
    for each in own.exclude(due=None).select_related("order"):
        assert each.due is not None
        assert each.order is not None
        day = interval.next_after(plan.first_due, each.due - half)
        is_its_date = day <= each.due + half and (plan.basis == Plan.Basis.FIXED or day == plan.first_due)
        # Only an inspector may take an inspection off the overdue list.
        is_held = day > each.due and each.order.records == WorkOrder.Records.INSPECTION and each.order.is_past_first_due
        if is_its_date and not is_held and not plan.occurrences.filter(due=day).exists():
            move_with_plan(each.order, each.due, day, by)
            each.due, each.origin, each.anchor = day, plan.origin, None
            each.save()


def _bring_forward(plan: Plan, by: User) -> None:
    """Corrected dates can show that the plan's first order, which is still open, was due before."""
    first = plan.occurrences.exclude(due=None).select_related("order").order_by("due").first()
    if (
        not (first and first.due and first.order and first.order.is_open)
        or first.is_absorbed
        or first.origin == plan.origin
    ):
        return
    outlook = Outlook([plan.exchanger_id])
    afresh = outlook.rule(plan).to_raise(None, outlook.today(plan), first.due) if plan.pk in outlook.plans else []
    if afresh and afresh[0].day < first.due:
        move_with_plan(first.order, first.due, afresh[0].day, by)
        first.due, first.origin, first.anchor = afresh[0].day, plan.origin, None
        first.save()


def _check_absorbed(plan: Plan, others: Mapping[str, Plan]) -> None:
    for key, name in plan.absorbed_names.items():
        if key not in others:
            refusal = say("{exchanger} has no plan “{name}”. Add that first.", exchanger=plan.exchanger, name=name)
            raise ValidationError({"absorbs": refusal})
        if others[key].cadence.days >= plan.cadence.days:
            raise ValidationError({"absorbs": say("“{name}” is not a shorter plan.", name=name)})


@transaction.atomic
def save_plans(exchangers: Iterable[Exchanger], values: Mapping[str, Any], *, by: User) -> list[Plan]:
    return [save_plan(exchanger, values, by=by).plan for exchanger in exchangers]


def namesakes(plan: Plan, user: User) -> PlanQuerySet:
    """The same plan on the user's other exchangers."""
    return Plan.objects.visible_to(user).filter(name__iexact=plan.name).exclude(pk=plan.pk)


@transaction.atomic
def change_everywhere(plan: Plan, values: Mapping[str, Any], *, by: User) -> Plan:
    """What changes in this one changes in its namesakes too, except that each keeps its own dates."""
    changed = {name: value for name, value in values.items() if value != getattr(plan, name) and name not in _OWN_DATES}
    for other in namesakes(plan, by).select_related("exchanger__site"):
        save_plan(other.exchanger, changed, by=by, plan=other)
    return save_plan(plan.exchanger, values, by=by, plan=plan).plan
