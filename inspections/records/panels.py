"""What inspections show on the home page, on an exchanger's overview and on a site's page."""

from datetime import timedelta
from typing import Any

from django.db.models import Q
from django.utils import timezone

from cmms.accounts.models import Site
from cmms.pages.actions import Request
from cmms.pages.records import facts
from equipment.register.models import Exchanger
from inspections.records.forms import SettingsForm
from inspections.records.models import Concern, Inspection, InspectionSettings, Status
from inspections.records.models.concerns import SOON_DAYS

SHOWN = 5


def pressing(request: Request) -> list[Concern]:
    """Everything at the user's sites that is not simply scheduled for later, most urgent first."""
    horizon = timezone.localdate() + timedelta(days=SOON_DAYS + 1)
    concerns = Concern.objects.visible_to(request.user).exclude(exchanger__status=Exchanger.Status.RETIRED)
    near = concerns.filter(~Q(level=Concern.Level.SCHEDULED) | Q(due__lte=horizon)).select_related("exchanger__site")
    return sorted((concern for concern in near if concern.standing != "ok"), key=lambda concern: concern.urgency)


def integrity(request: Request) -> dict[str, Any]:
    concerns = pressing(request)
    # However many alarms there are, none is left for a second page.
    shown = max(SHOWN, sum(concern.standing == "alarm" for concern in concerns))
    waiting = Inspection.objects.visible_to(request.user).filter(status=Status.SUBMITTED).count()
    return {"concerns": concerns[:shown], "more": len(concerns[shown:]), "waiting": waiting, "with_tags": True}


def exchanger_integrity(request: Request, exchanger: Exchanger) -> dict[str, Any]:
    return {"concerns": sorted(exchanger.concerns.all(), key=lambda concern: concern.urgency)}


def site_settings(request: Request, site: Site) -> dict[str, Any]:
    return {"facts": facts(InspectionSettings.of(site), SettingsForm.Meta.fields, request.user.units)}
