from datetime import date
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST

from cmms.accounts.views.sites import get_site
from cmms.language import say
from cmms.pages.actions import Request, form_page, press
from cmms.pages.forms import ReasonForm
from cmms.registry import render_order
from equipment.fouling import explain, extensions, panels, services
from equipment.fouling.assessments import current_assessment
from equipment.fouling.charts import chart_data
from equipment.fouling.filters import AssessmentFilter
from equipment.fouling.forms import CleanPeriodForm, SettingsForm
from equipment.fouling.models import CleanPeriod, FoulingSettings
from equipment.fouling.permissions import STEER_TRACKER
from equipment.fouling.tables import AssessmentTable
from equipment.register.views.base import get_exchanger, render_tab


def _tab_url(pk: int) -> str:
    return reverse("fouling:exchanger", args=[pk])


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise Http404 from None


def fleet(request: Request) -> HttpResponse:
    filters = AssessmentFilter(request.GET, panels.tracked(request.user).most_urgent_first(), request=request)
    return render(
        request, "fouling/fleet.html", {"filters": filters, "table": AssessmentTable(filters.results, request)}
    )


def exchanger_fouling(request: Request, pk: int) -> HttpResponse:
    exchanger = get_exchanger(request, pk)
    assessment, units = current_assessment(exchanger), request.user.units
    counts = explain.reading_counts(exchanger)
    return render_tab(
        request,
        exchanger,
        "fouling:exchanger",
        "fouling/exchanger.html",
        assessment=assessment,
        counts=counts,
        fouling=explain.standing(assessment),
        panels=[] if explain.is_retired(exchanger) else render_order(extensions.tab_panels, request, assessment),
        basis=explain.basis(assessment, units),
        cautions=explain.cautions(assessment, counts),
        chart=chart_data(assessment, units),
        drops=explain.pressure_drops(assessment),
        clean_period=CleanPeriod.objects.filter(exchanger=exchanger).first(),
    )


def clean_period_edit(request: Request, pk: int) -> HttpResponse:
    exchanger = get_exchanger(request, pk)
    STEER_TRACKER.require(request.user)

    def mark(values: dict[str, Any]) -> str:
        services.mark_clean_period(exchanger, **values, by=request.user)
        return _tab_url(pk)

    return form_page(
        request,
        CleanPeriodForm(request, instance=CleanPeriod.objects.filter(exchanger=exchanger).first()),
        mark,
        title=say("Mark a clean period of {exchanger}", exchanger=exchanger),
        intro=say(
            "Clean U is then learned from these days, in place of the datasheet's. Choose a week after a cleaning."
        ),
        done=say("Marked the clean period."),
        back=_tab_url(pk),
    )


@require_POST
def clean_period_clear(request: Request, pk: int) -> HttpResponse:
    exchanger = get_exchanger(request, pk)
    return press(
        request,
        lambda: services.clear_clean_period(exchanger, by=request.user),
        done=say("Cleared the clean period."),
        back=_tab_url(pk),
    )


@require_POST
def detected_confirm(request: Request, pk: int, day: str) -> HttpResponse:
    exchanger, fall = get_exchanger(request, pk), _day(day)
    return press(
        request,
        lambda: services.confirm_detected_cleaning(exchanger, fall, by=request.user),
        done=say("Logged a cleaning on {day}.", day=fall),
        back=_tab_url(pk),
    )


def detected_dismiss(request: Request, pk: int, day: str) -> HttpResponse:
    exchanger, fall = get_exchanger(request, pk), _day(day)
    STEER_TRACKER.require(request.user)

    def dismiss(values: dict[str, Any]) -> str:
        services.dismiss_detected_cleaning(exchanger, fall, values["reason"], by=request.user)
        return _tab_url(pk)

    return form_page(
        request,
        ReasonForm(request),
        dismiss,
        title=say("{exchanger} was not cleaned on {day}", exchanger=exchanger, day=fall),
        intro=say("Say what else made Rf fall, such as a recalibrated meter. The run then goes on through that day."),
        button=say("Dismiss"),
        done=say("Dismissed the fall."),
        back=_tab_url(pk),
    )


def settings_edit(request: Request, pk: int) -> HttpResponse:
    site = get_site(request, pk)
    STEER_TRACKER.require(request.user)
    return form_page(
        request,
        SettingsForm(request, instance=FoulingSettings.of(site)),
        lambda values: services.update_settings(site, values, by=request.user).site,
        title=say("Fouling settings of {site}", site=site),
        done=say("Saved the settings. The site's exchangers are being assessed again."),
        back=site,
    )
