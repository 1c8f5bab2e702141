"""What inspections show on the home page, on an exchanger's overview and on a site's page."""

from typing import Any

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


def pressing(request: Request) -> ConcernQuerySet:
    """At the user's sites."""
    concerns = Concern.objects.visible_to(request.user).exclude(exchanger__status=Exchanger.Status.RETIRED)
    return concerns.pressing().select_related("exchanger__site")


def _most_pressing(request: Request) -> tuple[list[Concern], int]:
    """The first of `pressing`, and how many more there are. Only the first are loaded whole."""
    ranked = list(pressing(request).values_list("pk", F("rank")))
    # However many alarms there are, none is left for a second page.
    first = [pk for pk, _ in ranked[: max(SHOWN, sum(rank == 0 for _, rank in ranked))]]
    loaded = with_ids(Concern.objects.select_related("exchanger").prefetch_related("exchanger__site"), first)
    if len(loaded) < len(first):
        # They were remade in the meantime, and an alarm must not drop out.
        return _most_pressing(request)
    return loaded, len(ranked) - len(first)


def integrity(request: Request) -> dict[str, Any]:
    concerns, more = _most_pressing(request)
    waiting = Inspection.objects.visible_to(request.user).filter(status=Status.SUBMITTED).count()
    return {"concerns": concerns, "more": more, "waiting": waiting, "with_tags": True}


def exchanger_integrity(request: Request, exchanger: Exchanger) -> dict[str, Any]:
    return {"concerns": sorted(exchanger.concerns.all(), key=lambda concern: concern.urgency)}


def site_settings(request: Request, site: Site) -> dict[str, Any]:
    return {"facts": facts(InspectionSettings.of(site), SettingsForm.Meta.fields, request.user.units)}
