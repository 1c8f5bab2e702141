import pandas as pd
from django.http import HttpResponse
from django.urls import reverse

from cmms.language import retell, say
from cmms.pages.actions import Request, form_page
from cmms.pages.records import get_visible, void_page
from cmms.pages.tables import offer_export
from equipment.cleaning import services
from equipment.cleaning.extensions import recoveries_of
from equipment.cleaning.forms import CleaningForm
from equipment.cleaning.guard import warnings_of
from equipment.cleaning.models import Cleaning
from equipment.cleaning.permissions import LOG_CLEANINGS, VOID_CLEANINGS
from equipment.cleaning.results import by_method, like_services
from equipment.register.views.base import get_exchanger, render_tab


def cleaning_list(request: Request, pk: int) -> HttpResponse:
    exchanger = get_exchanger(request, pk)
    recoveries = recoveries_of([exchanger])[exchanger]
    rows = [
        (cleaning, recoveries.get(cleaning.date), _warnings(cleaning, request.user.units))
        for cleaning in exchanger.cleanings.all()
    ]
    shown = ["date", "side", "method", "solvent", "cost", "notes", "voided_because"]
    offer_export(request, lambda: pd.DataFrame(exchanger.cleanings.values(*shown), columns=shown))
    others = like_services(exchanger, request.user)
    context = {"rows": rows, "own": by_method([exchanger]), "others": others, "alike": by_method(others)}
    return render_tab(request, exchanger, "cleaning:cleanings", "cleaning/cleanings.html", **context)


def _warnings(cleaning: Cleaning, units: str) -> list[str]:
    then, now = retell(cleaning.done_despite), warnings_of(cleaning.exchanger, cleaning, cleaning.date, units)
    return [then, *(each for each in now if each not in then)] if then else now


def cleaning_add(request: Request, pk: int) -> HttpResponse:
    exchanger = get_exchanger(request, pk)
    LOG_CLEANINGS.require(request.user)
    return form_page(
        request,
        CleaningForm(request, exchanger),
        lambda values: services.log_cleaning(exchanger, values, by=request.user).cleaning,
        title=say("Log a cleaning of {exchanger}", exchanger=exchanger),
        intro=say("For work done without a work order: completing an order logs its cleaning by itself."),
        done=say("Logged the cleaning."),
        back=reverse("cleaning:cleanings", args=[pk]),
    )


def cleaning_void(request: Request, pk: int) -> HttpResponse:
    cleaning = get_visible(request, Cleaning, pk)
    VOID_CLEANINGS.require(request.user)
    return void_page(
        request,
        cleaning,
        services.void_cleaning,
        title=say("Void the cleaning of {tag} on {day}", tag=cleaning.exchanger, day=cleaning.date),
        intro=say("The record is kept, but no longer starts a run."),
        done=say("Voided the cleaning."),
        back=cleaning,
    )
