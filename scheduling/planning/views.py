from datetime import timedelta
from typing import Any, cast

from dateutil.relativedelta import relativedelta
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from cmms.accounts.models import Site
from cmms.language import say
from cmms.pages.actions import Request
from cmms.pages.records import chosen_month, today_for
from cmms.paging import with_ids
from equipment.register.models import Exchanger
from scheduling.notices.mail import in_language_of
from scheduling.orders.filters import SHARED_FILTERS, WorkOrderFilter
from scheduling.orders.models import Status, WorkOrder, WorkOrderQuerySet
from scheduling.orders.panels import work_tabs
from scheduling.planning import feed
from scheduling.planning.load import weekly_load
from scheduling.planning.models import Feed
from scheduling.planning.month import days_of
from scheduling.plans.models import Plan
from scheduling.plans.outlook import Outlook
from scheduling.shutdowns.models import Shutdown

_COLUMNS = [each for each in Status if each not in (Status.CLOSED, Status.CANCELLED)]
_CARDS = 15
# More than a month has room for.
_MOST_PLANS = 300


class ViewFilter(WorkOrderFilter):
    usual = SHARED_FILTERS


def _filters(request: Request) -> ViewFilter:
    orders = WorkOrder.objects.visible_to(request.user).with_details().with_dates()
    return ViewFilter(request.GET, orders, request=request)


def _render(request: Request, template: str, **context: Any) -> HttpResponse:
    return render(request, f"planning/{template}.html", {"work_views": work_tabs(request), **context})


def board(request: Request) -> HttpResponse:
    filters = _filters(request)
    orders = filters.results.order_by("priority", "planned_for", "pk")
    counts = dict(orders.filter(status__in=_COLUMNS).order_by().values_list("status").annotate(Count("pk")))
    # Ids first, so that only the cards shown are joined to their details, and in one query.
    firsts = [pk for status in _COLUMNS for pk in orders.filter(status=status).values_list("pk", flat=True)[:_CARDS]]
    cards = with_ids(orders.select_related(None).select_related("exchanger__site", "assignee"), firsts)
    columns = [
        {
            "status": status,
            "orders": [order for order in cards if order.status == status],
            "count": counts.get(status, 0),
            "more": max(counts.get(status, 0) - _CARDS, 0),
        }
        for status in _COLUMNS
    ]
    return _render(request, "board", filters=filters, columns=columns)


def calendar(request: Request) -> HttpResponse:
    filters, today = _filters(request), today_for(request.user)
    month, orders = chosen_month(request, today.replace(day=1)), cast(WorkOrderQuerySet, filters.results)
    chosen = getattr(filters.form, "cleaned_data", {})
    sites = Site.objects.visible_to(request.user).filter(**{"pk": chosen["site"].pk} if chosen.get("site") else {})
    exchangers = Exchanger.objects.filter(site__in=sites)
    # A date that has no order yet has no assignee either.
    if chosen.get("assignee") or chosen.get("priority") or chosen.get("source") not in (None, "", "preventive"):
        exchangers = exchangers.none()
    exchangers = exchangers.tagged(chosen["tag"]) if chosen.get("tag") else exchangers
    has_many_plans = Plan.objects.running().filter(exchanger__in=exchangers).count() > _MOST_PLANS
    outlook = Outlook([] if has_many_plans else exchangers)
    days = days_of(month, orders, Shutdown.objects.filter(site__in=sites).in_force(), outlook)
    return _render(
        request,
        "calendar",
        filters=filters,
        days=days,
        has_many_plans=has_many_plans,
        today=today,
        month=month,
        months=[f"{month + relativedelta(months=step):%Y-%m}" for step in (-1, 0, 1)],
        day_before=(day_before := min(days[0].date, today) - timedelta(days=1)),
        earlier=orders.open().planned_by(day_before).count(),
        overdue=orders.overdue().count(),
    )


def load(request: Request) -> HttpResponse:
    sites, chosen = Site.objects.visible_to(request.user), request.GET.get("site")
    site = next((each for each in sites if str(each.pk) == chosen), None) or sites.first()
    weeks = weekly_load(site) if site else []
    scale = max([1, *(max(week.total, week.crew_hours or 0) for week in weeks)])
    return _render(request, "load", site=site, sites=sites, weeks=weeks, scale=scale)


@never_cache
def feed_settings(request: Request) -> HttpResponse:
    address = ""
    if "renew" in request.POST:
        path = reverse("planning:feed", args=[feed.renew_feed(request.user)])
        address = settings.BASE_URL + path if settings.HAS_BASE_URL else request.build_absolute_uri(path)
    elif "end" in request.POST:
        feed.end_feed(request.user)
        messages.success(request, say("The address no longer works."))
    context = {
        "title": say("Your calendar feed"),
        "address": address,
        "feed": Feed.objects.filter(user=request.user).first(),
    }
    return render(request, "planning/feed.html", context)


@login_not_required
@never_cache
@require_safe
def feed_file(request: HttpRequest, secret: str) -> HttpResponse:
    if (user := feed.owner_of(secret)) is None:
        raise Http404
    # A calendar program does not say what its owner reads.
    with in_language_of(user):
        return HttpResponse(feed.calendar_of(user, only_own="mine" in request.GET), "text/calendar; charset=utf-8")
