"""What inspections show on the home page, on an exchanger's overview and on a site's page."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import F

from cmms.accounts.models import Site
from cmms.pages.actions import Request
from cmms.pages.records import facts
from cmms.paging import with_ids
from equipment.register.models import Exchanger
from inspections.records.forms import SettingsForm
from inspections.records.models import Concern, Inspection, InspectionSettings, Status
from inspections.records.models.concerns import ConcernQuerySet

SHOWN = 5
_SHOWN_FIELDS = (
    *("topic", "level", "message", "due", "alarm_from", "provisional", "url"),
    *("exchanger__tag", "exchanger__site"),
)


def pressing(request: Request) -> ConcernQuerySet:
    """At the user's sites."""
    concerns = Concern.objects.visible_to(request.user).exclude(exchanger__status=Exchanger.Status.RETIRED)
    return concerns.pressing().select_related("exchanger__site")


def pressing_page(request: Request, number: str | None, size: int, with_all_alarms: bool = False) -> Page[Any]:
    """A page of `pressing`. One query ranks and counts them, and only the page's are loaded whole."""
    ranked = list(pressing(request).values_list("pk", F("rank")))
    alarms = sum(rank == 0 for _, rank in ranked) if with_all_alarms else 0
    page: Page[Any] = Paginator([pk for pk, _ in ranked], max(size, alarms)).get_page(number)
    shown = Concern.objects.select_related("exchanger").only(*_SHOWN_FIELDS).prefetch_related("exchanger__site")
    loaded = with_ids(shown, list(page))
    if len(loaded) < len(page):
        # They were remade in the meantime, and an alarm must not drop out.
        return pressing_page(request, number, size, with_all_alarms)
    page.object_list = loaded
    return page


def integrity(request: Request) -> dict[str, Any]:
    page = pressing_page(request, None, SHOWN, with_all_alarms=True)
    waiting = Inspection.objects.visible_to(request.user).filter(status=Status.SUBMITTED).count()
    return {"concerns": list(page), "more": page.paginator.count - len(page), "waiting": waiting, "with_tags": True}


def exchanger_integrity(request: Request, exchanger: Exchanger) -> dict[str, Any]:
    return {"concerns": sorted(exchanger.concerns.all(), key=lambda concern: concern.urgency)}


def site_settings(request: Request, site: Site) -> dict[str, Any]:
    return {"facts": facts(InspectionSettings.of(site), SettingsForm.Meta.fields, request.user.units)}
