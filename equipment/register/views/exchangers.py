from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from cmms import registry
from cmms.accounts.models import Site
from cmms.language import retell, say
from cmms.pages.actions import Request, form_page
from cmms.pages.records import facts, get_visible, history_page
from equipment.engineering import tema
from equipment.register import extensions, schematic, services
from equipment.register.filters import ExchangerFilter
from equipment.register.forms import ExchangerForm, PlugCountForm, ProcessUnitForm
from equipment.register.models import Exchanger, ProcessUnit
from equipment.register.permissions import EDIT_REGISTER, RECORD_PLUGS
from equipment.register.tables import ExchangerTable
from equipment.register.views.base import get_exchanger, render_tab


def exchanger_list(request: Request) -> HttpResponse:
    exchangers = Exchanger.objects.visible_to(request.user).with_details()
    for extra in extensions.list_columns:
        exchangers = extra.prepare(exchangers)
    filters = ExchangerFilter(request.GET, exchangers, request=request)
    table = ExchangerTable(
        filters.results, request, extra_columns=[(extra.name, extra.column) for extra in extensions.list_columns]
    )
    return render(request, "register/exchangers.html", {"filters": filters, "table": table})


def search(request: Request) -> HttpResponse:
    """Straight to the exchanger where the text is one's tag, and otherwise to the list."""
    matches = list(Exchanger.objects.visible_to(request.user).tagged(request.GET.get("q", ""))[:2])
    return redirect(matches[0]) if len(matches) == 1 else exchanger_list(request)


def overview(request: Request, pk: int) -> HttpResponse:
    exchanger = get_exchanger(request, pk)
    datasheet, units = exchanger.datasheet, request.user.units
    return render_tab(
        request,
        exchanger,
        "register:exchanger",
        "register/overview.html",
        facts=facts(exchanger, ["site", "process_unit", "kind", "function", "criticality", "status"], units)
        + facts(datasheet, ["area", "hot_fluid", "cold_fluid"], units),
        schematic=datasheet.tema and schematic.draw(datasheet.tema, datasheet.tube_passes),
        class_meaning=tema.CLASSES.get(datasheet.tema_class),
        panels=registry.render_order(extensions.overview_panels, request, exchanger),
    )


def exchanger_history(request: Request, pk: int) -> HttpResponse:
    exchanger = get_exchanger(request, pk)
    page = history_page(request, exchanger)
    return render_tab(request, exchanger, "register:history", "register/history.html", history=page)


def exchanger_add(request: Request) -> HttpResponse:
    EDIT_REGISTER.require(request.user)
    if not Site.objects.visible_to(request.user).exists():
        messages.info(request, say("An exchanger belongs to a site, so add the site first."))
        return redirect("accounts:site_add")
    return form_page(
        request,
        ExchangerForm(request),
        lambda values: services.create_exchanger(values.pop("site"), values, by=request.user),
        title=say("Add an exchanger"),
        done=say("Added the exchanger. Fill in its datasheet next."),
        back="register:exchangers",
    )


def exchanger_edit(request: Request, pk: int) -> HttpResponse:
    exchanger = get_exchanger(request, pk)
    EDIT_REGISTER.require(request.user)

    def save(values: dict[str, Any]) -> Exchanger:
        if services.update_exchanger(exchanger, values, by=request.user):
            for warning in services.hidden_by_retiring(exchanger, values):
                messages.warning(request, retell(warning))
        return exchanger

    form = ExchangerForm(request, exchanger)
    return form_page(
        request,
        form,
        save,
        title=say("Edit {exchanger}", exchanger=exchanger),
        done=say("Saved the exchanger."),
        back=exchanger,
    )


def plug_count_add(request: Request, pk: int) -> HttpResponse:
    exchanger = get_exchanger(request, pk)
    RECORD_PLUGS.require(request.user)
    return form_page(
        request,
        PlugCountForm(request, initial={"date": exchanger.site.today()}),
        lambda values: services.record_plug_count(exchanger, **values, by=request.user).exchanger,
        title=say("Plugged tubes in {exchanger}", exchanger=exchanger),
        intro=say(
            "For when you know how many tubes are plugged, but not which. They are taken off the area from this "
            "date on, so that they are not mistaken for fouling."
        ),
        done=say("Recorded the plugged tubes."),
        back=exchanger,
    )


def process_unit_edit(request: Request, pk: int) -> HttpResponse:
    unit = get_visible(request, ProcessUnit, pk)
    EDIT_REGISTER.require(request.user)
    return form_page(
        request,
        ProcessUnitForm(request, instance=unit),
        lambda values: services.rename_process_unit(unit, values["name"], by=request.user).site,
        title=say("Rename {unit}", unit=unit),
        done=say("Renamed the process unit."),
        back=unit.site,
    )
