from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from cmms.accounts.models import Site
from cmms.pages.actions import Request, form_page
from cmms.pages.records import get_visible
from inspections.failures import services
from inspections.failures.catalogue import Catalogue
from inspections.failures.forms import EntryForm
from inspections.failures.models import Category
from inspections.failures.permissions import EDIT_FAILURE_CATALOGUE


def catalogue_page(request: Request, pk: int) -> HttpResponse:
    site = get_visible(request, Site, pk)
    catalogue = Catalogue.of(site)
    groups = [(each.label, catalogue.all(each)) for each in (Category.MECHANISM, Category.MODE, Category.CAUSE)]
    return render(request, "failures/catalogue.html", {"site": site, "groups": groups})


def entry_add(request: Request, pk: int) -> HttpResponse:
    site, back = get_visible(request, Site, pk), reverse("failures:catalogue", args=[pk])
    EDIT_FAILURE_CATALOGUE.require(request.user)

    def add(values: dict[str, Any]) -> str:
        services.add_entry(site, values.pop("category"), values.pop("code"), values, by=request.user)
        return back

    title = f"Add to the failure catalogue of {site}"
    return form_page(request, EntryForm(request, None), add, title=title, done="Added the entry.", back=back)


def entry_edit(request: Request, pk: int, category: str, code: str) -> HttpResponse:
    site, back = get_visible(request, Site, pk), reverse("failures:catalogue", args=[pk])
    EDIT_FAILURE_CATALOGUE.require(request.user)
    if not (entry := Catalogue.of(site).entries.get((category, code))):
        raise Http404("The catalogue has no such entry.")
    return form_page(
        request,
        EntryForm(request, entry),
        lambda values: services.save_entry(site, category, code, values, by=request.user) and back,
        title=entry.name,
        intro=f"Changes apply to {site} alone, and an upgrade keeps them.",
        done="Saved the entry.",
        back=back,
    )
