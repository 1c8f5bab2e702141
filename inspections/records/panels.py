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
ALARMS_SHOWN = 20  # more would push the rest of the home page out of sight
_SHOWN_FIELDS = (
    *("topic", "level", "message", "due", "alarm_from", "provisional", "url"),
    *("exchanger__tag", "exchanger__site"),
)


def pressing(request: Request) -> ConcernQuerySet:
    """At the user's sites."""
    concerns = Concern.objects.visible_to(request.user).exclude(exchanger__status=Exchanger.Status.RETIRED)
    return concerns.pressing().select_related("exchanger__site")


def pressing_page(request: Request, number: str | None, size: int) -> Page[Any]:
    """A page of `pressing`. One query ranks and counts them, and only the page's are loaded whole."""
    page: Page[Any] = Paginator(list(pressing(request).values_list("pk", flat=True)), size).get_page(number)
    if (loaded := _loaded(list(page))) is None:
        return pressing_page(request, number, size)
    page.object_list = loaded
    return page


def integrity(request: Request) -> dict[str, Any]:
    ranked = list(pressing(request).values_list("pk", F("rank")))
    alarms = sum(rank == 0 for _, rank in ranked)
    if (shown := _loaded([pk for pk, _ in ranked[: max(SHOWN, min(alarms, ALARMS_SHOWN))]])) is None:
        return integrity(request)
    return {
        "concerns": shown,
        "more": len(ranked) - len(shown),
        "more_alarms": max(alarms - len(shown), 0),
        "waiting": Inspection.objects.visible_to(request.user).filter(status=Status.SUBMITTED).count(),
        "with_tags": True,
    }


def _loaded(ids: list[int]) -> list[Concern] | None:
    """None if they were remade in the meantime, since an alarm must not drop out."""
    shown = Concern.objects.select_related("exchanger").only(*_SHOWN_FIELDS).prefetch_related("exchanger__site")
    return loaded if len(loaded := with_ids(shown, ids)) == len(ids) else None


def exchanger_integrity(request: Request, exchanger: Exchanger) -> dict[str, Any]:
    return {"concerns": sorted(exchanger.concerns.all(), key=lambda concern: concern.urgency)}


def site_settings(request: Request, site: Site) -> dict[str, Any]:
    return {"facts": facts(InspectionSettings.of(site), SettingsForm.Meta.fields, request.user.units)}
