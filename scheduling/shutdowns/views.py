from typing import Any

import pandas as pd
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import pgettext
from django.views.decorators.http import require_POST

from cmms.language import retell, say
from cmms.pages.actions import Request, form_page, press
from cmms.pages.forms import ReasonForm
from cmms.pages.records import get_visible, history_page
from cmms.pages.tables import offer_export
from scheduling.orders.models import Status, WorkOrder
from scheduling.orders.permissions import PLAN_WORK
from scheduling.shutdowns import services
from scheduling.shutdowns.filters import ShutdownFilter
from scheduling.shutdowns.forms import ShutdownForm
from scheduling.shutdowns.models import Shutdown
from scheduling.shutdowns.proposal import Line, Proposal
from scheduling.shutdowns.tables import ShutdownTable
from scheduling.shutdowns.totals import totals_of


def shutdown_list(request: Request) -> HttpResponse:
    shutdowns = Shutdown.objects.visible_to(request.user).select_related("site").order_by("-start")
    job_count = Count("jobs", filter=~Q(jobs__order__status=Status.CANCELLED))
    shutdowns = shutdowns.annotate(job_count=job_count).prefetch_related("process_units", "exchangers")
    filters = ShutdownFilter(request.GET, shutdowns, request=request)
    context = {"title": say("Shutdowns"), "filters": filters, "table": ShutdownTable(filters.results, request)}
    return render(request, "shutdowns/shutdowns.html", context)


def shutdown_page(request: Request, pk: int) -> HttpResponse:
    shutdown = get_visible(request, Shutdown, pk)
    proposal = Proposal(shutdown)
    jobs, candidates = proposal.jobs(), proposal.candidates()
    advised = [line for line in candidates if line.is_advised]
    offer_export(request, lambda: _as_frame(jobs, candidates))
    context = {
        "shutdown": shutdown,
        "currency": shutdown.site.currency,
        "proposal": proposal,
        "next_chances": sorted(set(proposal.next_chance.values())),
        "jobs": jobs,
        "totals": totals_of(shutdown, jobs),
        "advised": advised,
        "main": [line for line in candidates if line.needs_the_stop],
        "others": [line for line in candidates if not line.needs_the_stop],
        "with_advised": totals_of(shutdown, jobs + advised),
        "history": history_page(request, shutdown),
    }
    return render(request, "shutdowns/shutdown.html", context)


def _as_frame(jobs: list[Line], candidates: list[Line]) -> pd.DataFrame:
    rows = [
        {
            say("In the shutdown"): is_in,
            say("Order"): line.order.number if line.order.pk else None,
            say("Tag"): line.order.exchanger.tag,
            say("Job"): retell(line.order.title),
            say("Due"): line.order.due,
            pgettext("order", "Scheduled"): line.order.scheduled_on,
            say("Given to"): line.order.crew,
            say("Hours"): line.order.hours,
            say("Estimate"): line.cost,
            say("Remark"): line.remark,
        }
        for is_in, lines in ((True, jobs), (False, candidates))
        for line in lines
    ]
    return pd.DataFrame(rows, dtype=object)


def of_order(request: Request, order: WorkOrder) -> dict[str, Any]:
    shutdown = Shutdown.objects.filter(jobs__order=order).first()
    return {"shutdown": shutdown, "is_outside": shutdown and order.is_open and not shutdown.covers(order.day)}


def shutdown_edit(request: Request, pk: int | None = None) -> HttpResponse:
    shutdown = get_visible(request, Shutdown, pk) if pk else None
    PLAN_WORK.require(request.user)

    def save(values: dict[str, Any]) -> Shutdown:
        site = shutdown.site if shutdown else values.pop("site")
        return services.save_shutdown(site, shutdown, values, by=request.user)

    return form_page(
        request,
        ShutdownForm(request, shutdown),
        save,
        title=say("Edit {shutdown}", shutdown=shutdown) if shutdown else say("Plan a shutdown"),
        intro=say("If its dates move, the jobs that have not started move with it.") if shutdown else "",
        done=say("Saved the shutdown."),
        back=shutdown or "shutdowns:shutdowns",
    )


@require_POST
def jobs_add(request: Request, pk: int) -> HttpResponse:
    shutdown, refs = get_visible(request, Shutdown, pk), request.POST.getlist("jobs")
    return press(
        request, lambda: services.add_jobs(shutdown, refs, by=request.user), done=say("Added the jobs."), back=shutdown
    )


@require_POST
def job_remove(request: Request, pk: int) -> HttpResponse:
    shutdown, number = get_visible(request, Shutdown, pk), request.POST.get("order", "")
    order = get_visible(request, WorkOrder, int(number) if number.isdecimal() else 0)
    done = say("Took out {order}, which stays open.", order=order)
    return press(request, lambda: services.remove_job(shutdown, order, by=request.user), done=done, back=shutdown)


def shutdown_cancel(request: Request, pk: int) -> HttpResponse:
    shutdown = get_visible(request, Shutdown, pk)
    PLAN_WORK.require(request.user)
    return form_page(
        request,
        ReasonForm(request),
        lambda values: services.cancel_shutdown(shutdown, **values, by=request.user),
        title=say("Cancel {shutdown}", shutdown=shutdown),
        intro=say("Its jobs stay open, and are no longer scheduled."),
        button=say("Cancel the shutdown"),
        done=say("Cancelled the shutdown."),
        back=shutdown,
    )


def pack(request: Request, pk: int) -> HttpResponse:
    # Every command loads this module for its panel, and ReportLab is slow to load.
    from cmms import pdf
    from scheduling.shutdowns.pack import shutdown_pack

    shutdown = get_visible(request, Shutdown, pk)
    name = f"{say('Shutdown')} {shutdown.start.isoformat()}.pdf"
    return pdf.response(shutdown_pack(shutdown, request.user.units), name)
