"""What every tab of an exchanger's page uses."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from cmms.pages.actions import Request
from equipment.register import extensions
from equipment.register.models import Exchanger


def get_exchanger(request: Request, pk: int) -> Exchanger:
    return get_object_or_404(Exchanger.objects.visible_to(request.user).with_details(), pk=pk)


def render_tab(request: Request, exchanger: Exchanger, tab: str, template: str, **context: Any) -> HttpResponse:
    """`tab` is the URL name of the tab to mark. Times are shown in the site's zone."""
    tabs = [
        {"label": each.label, "url": reverse(each.url_name, args=[exchanger.pk]), "active": each.url_name == tab}
        for each in sorted(extensions.tabs, key=lambda each: each.order)
    ]
    with timezone.override(exchanger.site.zone):
        return render(request, template, {"exchanger": exchanger, "tabs": tabs, **context})
