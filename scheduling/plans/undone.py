"""Find the plans' dates that a completed order did not do the work for. The next pass gives each a new order."""

from django.db.models import Exists, OuterRef, Q

from scheduling.orders.models import WorkOrder
from scheduling.orders.raising import fill_from_template
from scheduling.plans.models import Occurrence, Plan
from scheduling.plans.occurrences import checks_for, draft_for, own_check
from scheduling.plans.outlook import window_of
from scheduling.plans.recurrence import Due


def mark_undone(order: WorkOrder) -> None:
    undone = []
    for each in order.occurrences.select_related("plan__exchanger__site"):
        if each.due is None:
            each.origin = each.plan.origin  # so that dates given after the work can be told from those before
        elif each.is_absorbed and (_was_left_out(each, order) or _came_too_late(each, order)):
            each.is_undone = True
        elif _leaves_a_gap(each, order):
            each.is_undone = True
            if not each.is_absorbed:
                # The work stays on the plan's record, with no date.
                Occurrence.objects.create(plan=each.plan, order=order, origin=each.plan.origin)
        else:
            continue
        each.save(update_fields=["origin", "is_undone"])
        undone += [(each.pk, each.is_absorbed)] * each.is_undone
    _note_for_reopening(order, undone)


def mark_unrecorded(order: WorkOrder) -> None:
    """Its inspection record has been voided. That no longer matters to a plan which has been done since."""
    done_since = Occurrence.objects.filter(
        plan=OuterRef("plan"), due__gt=OuterRef("due"), is_undone=False, order__in=WorkOrder.objects.done()
    )
    for each in order.occurrences.exclude(due=None).exclude(Exists(done_since)).select_related("plan__exchanger__site"):
        # A shorter plan that it took in may have needed no record.
        fill_from_template(draft := draft_for(each.plan, Due(order.due)))
        if each.is_absorbed and draft.records != order.records:
            continue
        # Matched on the order too, in case another pass has just given the date a new one.
        if order.occurrences.filter(pk=each.pk, is_undone=False).update(is_undone=True):
            _note_for_reopening(order, [(each.pk, each.is_absorbed)])


def _note_for_reopening(order: WorkOrder, undone: list[tuple[int, bool]]) -> None:
    if undone and order.footprint:
        order.footprint["undone"] = [*order.footprint.get("undone", ()), *undone]
        # A pass holds no lock, and the order may have been reopened since it was read.
        WorkOrder.objects.filter(pk=order.pk, inspection=order.inspection_id).update(footprint=order.footprint)


def _leaves_a_gap(occurrence: Occurrence, order: WorkOrder) -> bool:
    """A fixed plan cannot count again from early work while it has other orders ahead."""
    plan, due, done = occurrence.plan, occurrence.due, order.completed_on
    assert due is not None
    assert done is not None
    if plan.basis != Plan.Basis.FIXED or (due - done).days <= plan.cadence.days / 2:
        return False
    is_waiting = Q(order__in=WorkOrder.objects.open()) | Q(is_undone=True)
    return plan.occurrences.filter(Q(due__gt=due) | (is_waiting & Q(due__gt=done))).exists()


def _was_left_out(absorbed: Occurrence, host: WorkOrder) -> bool:
    results = {item["check"]: item["result"] for item in host.checklist}
    if results.get(own_check(absorbed.plan)) == WorkOrder.CheckResult.FAILED:
        return True
    return any(results.get(check) == WorkOrder.CheckResult.NOT_CHECKED for check in _checks_of(absorbed))


def _checks_of(absorbed: Occurrence) -> list[str]:
    """One that has none stored is taken to have brought the plan's present checks."""
    assert absorbed.due is not None
    if absorbed.checks:
        return list(absorbed.checks)
    fill_from_template(draft := draft_for(absorbed.plan, Due(absorbed.due)))
    return checks_for(absorbed.plan, draft)


def _came_too_late(absorbed: Occurrence, host: WorkOrder) -> bool:
    """The longer job had been done by the time that it joined, and not near enough to its date to count."""
    assert absorbed.due is not None
    assert host.completed_on is not None
    return host.completed_on < min(absorbed.absorbed_on or absorbed.due, absorbed.due - window_of(absorbed.plan))
