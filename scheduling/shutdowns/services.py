from collections.abc import Collection, Mapping
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from cmms import history
from cmms.accounts.models import Site, User
from cmms.language import in_english, retell, say
from cmms.phrases import phrase
from scheduling.orders.models import Status, WorkOrder
from scheduling.orders.permissions import PLAN_WORK
from scheduling.orders.raising import raise_order
from scheduling.orders.workflow import plan_order
from scheduling.plans.occurrences import book_ahead
from scheduling.shutdowns.models import Shutdown, ShutdownJob
from scheduling.shutdowns.proposal import Line, Proposal

FIELDS = ["name", "start", "end", "process_units", "exchangers", "following", "notes"]
_SCOPE = ("process_units", "exchangers")


@transaction.atomic
def save_shutdown(site: Site, shutdown: Shutdown | None, values: Mapping[str, Any], *, by: User) -> Shutdown:
    """When its dates move, the jobs that have not started move with it."""
    PLAN_WORK.require(by, site)
    is_new = shutdown is None
    shutdown = _fetch(shutdown, by) if shutdown else Shutdown(site=site)
    old_start, old_end, old_scope = shutdown.start, shutdown.end, None if is_new else _stored_scope(shutdown)
    history.assign(shutdown, {name: value for name, value in values.items() if name not in _SCOPE})
    history.save(shutdown, by, phrase("Added the shutdown") if is_new else phrase("Changed the shutdown"))
    for name in (name for name in _SCOPE if name in values):
        if elsewhere := [each for each in values[name] if each.site_id != site.pk]:
            raise ValidationError({name: say("{name} is not at {site}.", name=elsewhere[0], site=site)})
        getattr(shutdown, name).set(values[name])
    if (scope := _stored_scope(shutdown)) != old_scope:
        history.record(shutdown, by, phrase("Set the scope"), {"scope": (old_scope, scope)})
    outside = _orders_of(shutdown).open().exclude(exchanger__in=shutdown.scope).exclude(exchanger__status="retired")
    if outside:
        job = retell(outside[0].headline)
        raise ValidationError(say("That scope leaves out the job {job}. Take it out first.", job=job))
    if not is_new and (old_start, old_end) != (shutdown.start, shutdown.end):
        for order in _orders_of(shutdown).filter(status=Status.SCHEDULED):
            moved = max(order.day + (shutdown.start - old_start), shutdown.start)
            plan_order(order, {"scheduled_on": min(moved, shutdown.end)}, by=by)
    return shutdown


@in_english()
def _stored_scope(shutdown: Shutdown) -> str:
    return shutdown.scope_words


@transaction.atomic
def add_jobs(shutdown: Shutdown, refs: Collection[str], *, by: User) -> list[WorkOrder]:
    """`refs` name lines of its proposal. Each is raised if need be, and scheduled for the first day."""
    shutdown = _fetch(shutdown, by)
    if not shutdown.takes_jobs:
        raise ValidationError(say("{shutdown} is over.", shutdown=shutdown))
    if not refs:
        raise ValidationError(say("Tick at least one job."))
    # A scheduler pass must not raise the same work between the proposal and its orders.
    list(shutdown.scope.order_by("pk").select_for_update(of=["self"], no_key=True))
    proposed = {line.ref: line for line in Proposal(shutdown).candidates()}
    if set(refs) - proposed.keys():
        raise ValidationError(say("The proposal has changed since you opened it. Nothing was added; look at it again."))
    first_day, added = max(shutdown.start, shutdown.site.today()), []
    for line in (line for ref, line in proposed.items() if ref in refs):
        order = _raised(line, shutdown.start, by)
        if not (order.scheduled_on and shutdown.covers(order.scheduled_on)):
            order = plan_order(order, {"scheduled_on": first_day}, by=by)
        ShutdownJob.objects.update_or_create(order=order, defaults={"shutdown": shutdown})
        history.record(order, by, phrase("Put it in the shutdown “{shutdown!s}”", shutdown=shutdown), {})
        added.append(order)
    summary = phrase("Added {count:,} jobs", count=len(added)) if added[1:] else phrase("Added 1 job")
    history.record(shutdown, by, summary, {"jobs": (None, ", ".join(map(str, added)))})
    return added


def _raised(line: Line, start: date, by: User) -> WorkOrder:
    if line.plan:
        return book_ahead(line.plan, line.booked_from or start, line.order.due, by=by)
    return line.order if line.order.pk else raise_order(line.order, by=by)


@transaction.atomic
def remove_job(shutdown: Shutdown, order: WorkOrder, *, by: User) -> Shutdown:
    """The order stays open, and is no longer scheduled."""
    shutdown = _fetch(shutdown, by)
    if (current := _orders_of(shutdown).open().filter(pk=order.pk).first()) is None:
        raise ValidationError(say("{order} is not an open job of {shutdown}.", order=order, shutdown=shutdown))
    _release(shutdown, current, by)
    history.record(shutdown, by, phrase("Took out {order}", order=current), {})
    return shutdown


@transaction.atomic
def cancel_shutdown(shutdown: Shutdown, reason: str, *, by: User) -> Shutdown:
    shutdown = _fetch(shutdown, by)
    for order in _orders_of(shutdown).open():
        _release(shutdown, order, by)
    shutdown.cancelled_because = reason
    history.save(shutdown, by, phrase("Cancelled the shutdown"))
    return shutdown


def release_if_left_behind(reopened: WorkOrder, done_on: date, by: User) -> None:
    """A shutdown that is cancelled or moved takes along only the jobs that are open then."""
    shutdown = Shutdown.objects.filter(jobs__order=reopened).first()
    if shutdown and (shutdown.cancelled_because or not shutdown.covers(reopened.day)):
        ShutdownJob.objects.filter(order=reopened).delete()
        note = phrase("It is no longer in the shutdown “{shutdown!s}”. Schedule it again.", shutdown=shutdown)
        reopened.flag = f"{reopened.flag} {note}".strip()
        history.save(reopened, by, phrase("Took it out of the shutdown “{shutdown!s}”", shutdown=shutdown))


def _release(shutdown: Shutdown, order: WorkOrder, by: User) -> None:
    ShutdownJob.objects.filter(order=order).delete()
    if order.status == Status.SCHEDULED:
        plan_order(order, {"scheduled_on": None}, by=by)
    history.record(order, by, phrase("Took it out of the shutdown “{shutdown!s}”", shutdown=shutdown), {})


def _orders_of(shutdown: Shutdown) -> Any:
    return WorkOrder.objects.filter(shutdown_job__shutdown=shutdown).with_details()


def _fetch(shutdown: Shutdown, by: User) -> Shutdown:
    shutdown = Shutdown.objects.select_for_update(of=["self"], no_key=True).select_related("site").get(pk=shutdown.pk)
    PLAN_WORK.require(by, shutdown.site)
    if shutdown.cancelled_because:
        raise ValidationError(say("{shutdown} has been cancelled.", shutdown=shutdown))
    return shutdown
