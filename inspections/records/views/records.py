from typing import Any

from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from cmms import pdf
from cmms.accounts.views.sites import get_site
from cmms.attachments.services import file_response
from cmms.language import say
from cmms.pages.actions import Request, form_page
from cmms.pages.records import facts, history_page
from cmms.pages.tables import offer_export
from equipment.register.views.base import get_exchanger, render_tab
from inspections.records import lapses, methods, panels, services, workflow
from inspections.records.filters import InspectionFilter
from inspections.records.forms import InspectionForm, SettingsForm, first_values
from inspections.records.models import Inspection, InspectionSettings
from inspections.records.permissions import RECORD_INSPECTIONS, SET_INSPECTION_RULES
from inspections.records.report import report_name, report_pdf, withdrawn_report_pdf
from inspections.records.tables import InspectionTable, concerns_frame

CONCERNS_PER_PAGE = 50


def get_inspection(request: Request, pk: int) -> Inspection:
    return get_object_or_404(Inspection.objects.visible_to(request.user).with_details(), pk=pk)


def inspection_list(request: Request) -> HttpResponse:
    filters = InspectionFilter(request.GET, Inspection.objects.visible_to(request.user).with_details(), request=request)
    return render(
        request, "records/list.html", {"filters": filters, "table": InspectionTable(filters.results, request)}
    )


def concern_list(request: Request) -> HttpResponse:
    offer_export(request, lambda: concerns_frame(list(panels.pressing(request))))
    page = panels.pressing_page(request, request.GET.get("page"), CONCERNS_PER_PAGE)
    return render(request, "records/concerns.html", {"concerns": page, "page": page, "with_tags": True})


def exchanger_inspections(request: Request, pk: int) -> HttpResponse:
    exchanger = get_exchanger(request, pk)
    table = InspectionTable(
        Inspection.objects.filter(exchanger=exchanger).with_details(), request, exclude=["tag", "site"]
    )
    context = {"table": table, "methods": methods.choices()}
    return render_tab(request, exchanger, "records:exchanger", "records/tab.html", **context)


def inspection_add(request: Request, pk: int) -> HttpResponse:
    exchanger = get_exchanger(request, pk)
    RECORD_INSPECTIONS.require(request.user)
    method = methods.METHODS.get(request.GET.get("method", "ut-thickness"))
    if method is None:
        raise Http404

    def start(values: dict[str, Any]) -> str:
        inspection = services.start_inspection(exchanger, values | {"method": method.key}, by=request.user)
        return reverse(method.results[0].entry_url_name, args=[inspection.pk])

    return form_page(
        request,
        InspectionForm(request, initial=first_values(request, exchanger, method.key)),
        start,
        title=f"{exchanger}: {method.label}",
        button=say("Go on to the results"),
        done=say("Started a draft. Its results count once it is submitted."),
        back=reverse("records:exchanger", args=[pk]),
    )


def inspection_edit(request: Request, pk: int) -> HttpResponse:
    inspection = get_inspection(request, pk)
    RECORD_INSPECTIONS.require(request.user)
    return form_page(
        request,
        InspectionForm(request, instance=inspection),
        lambda values: services.update_inspection(inspection, values, by=request.user),
        title=say("Details of {inspection}", inspection=inspection),
        done=say("Saved the details."),
        back=inspection,
    )


def inspection_detail(request: Request, pk: int) -> HttpResponse:
    inspection = get_inspection(request, pk)
    may_edit = inspection.is_editable and RECORD_INSPECTIONS.allows(request.user)
    context = {
        "inspection": inspection,
        "exchanger": inspection.exchanger,
        "may_edit": may_edit,
        "may_sign": workflow.may_approve(inspection, request.user),
        "facts": facts(inspection, services.HEADER_FIELDS[:-1], request.user.units),
        "warnings": services.warnings_of(inspection),
        "has_open_lapse": inspection in dict(lapses.relied_on(inspection.exchanger)),
        "referrals": inspection.referrals.waiting(),
        "panels": [(each.template, each.context(request, inspection)) for each in inspection.kind.results],
        "findings": inspection.findings.select_related("closure__closed_by"),
        "revisions": Inspection.objects.filter(serial=inspection.serial).exclude(pk=pk).order_by("revision"),
        "history": history_page(request, inspection),
    }
    with timezone.override(inspection.exchanger.site.zone):
        return render(request, "records/inspection.html", context)


def report_response(inspection: Inspection, units: str, as_issued: bool = False) -> HttpResponseBase:
    """The report issued at approval, byte for byte while it counts. Before that, a fresh one marked as unsigned."""
    if not inspection.report:
        return pdf.response(report_pdf(inspection, units), report_name(inspection))
    if inspection.counts or as_issued or not inspection.report.is_stored:
        return file_response(inspection.report)
    return pdf.response(withdrawn_report_pdf(inspection, units), report_name(inspection))


def inspection_report(request: Request, pk: int) -> HttpResponseBase:
    return report_response(get_inspection(request, pk), request.user.units, "as_issued" in request.GET)


def settings_edit(request: Request, pk: int) -> HttpResponse:
    site = get_site(request, pk)
    SET_INSPECTION_RULES.require(request.user)
    return form_page(
        request,
        SettingsForm(request, instance=InspectionSettings.of(site)),
        lambda values: services.update_settings(site, values, by=request.user).site,
        title=say("Inspection settings of {site}", site=site),
        done=say("Saved the settings."),
        back=site,
    )
