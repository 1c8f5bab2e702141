"""What the tracker shows on the home page, on an exchanger's overview and on a site's page."""

from typing import Any

from django.db.models import Q, Sum

from cmms.accounts.models import Site, User
from cmms.pages.actions import Request
from cmms.pages.records import facts
from equipment.fouling.assessments import current_assessment
from equipment.fouling.forms import SettingsForm
from equipment.fouling.models import Assessment, FoulingSettings, FoulingState, Reading
from equipment.fouling.models.results import AssessmentQuerySet
from equipment.register.models import Exchanger

ATTENTION_ROWS = 25


def tracked(user: User) -> AssessmentQuerySet:
    """The assessments of the user's exchangers, less the retired ones."""
    visible = Assessment.objects.visible_to(user).exclude(exchanger__status=Exchanger.Status.RETIRED)
    return visible.select_related("exchanger__site").defer("calibration", "details").with_current_state()


def summary(request: Request) -> dict[str, Any]:
    assessments = tracked(request.user).order_by()
    counts = assessments.count_by_state()
    current = assessments.shown_as(FoulingState.DUE, FoulingState.DUE_SOON, FoulingState.OK)
    costs = (
        current.filter(cost_per_day__isnull=False)
        .values_list("exchanger__site__currency")
        .annotate(Sum("cost_per_day"))
    )
    return {
        "states": counts.items(),
        "costs": list(costs),
        "unpriced": current.filter(cost_per_day=None, lost_duty__gt=0).exists(),
        "lost_duty": current.aggregate(total=Sum("lost_duty"))["total"],
        "has_exchangers": any(counts.values()),
        "has_readings": Reading.objects.visible_to(request.user).exists(),
    }


def attention(request: Request) -> dict[str, Any]:
    assessments = tracked(request.user)
    # A spare that is not running has no readings, and that is no news.
    resting = Q(shown_state=FoulingState.NO_DATA) & ~Q(exchanger__status=Exchanger.Status.IN_SERVICE)
    wanted = assessments.exclude(resting | Q(shown_state=FoulingState.OK)).most_urgent_first()
    return {
        "assessments": wanted[:ATTENTION_ROWS],
        "more": max(wanted.count() - ATTENTION_ROWS, 0),
        "has_exchangers": assessments.exists(),
        "unlogged": assessments.filter(unlogged_count__gt=0).order_by("exchanger__tag_key")[:ATTENTION_ROWS],
    }


def condition(request: Request, exchanger: Exchanger) -> dict[str, Any]:
    return {"assessment": current_assessment(exchanger)}


def site_settings(request: Request, site: Site) -> dict[str, Any]:
    return {"facts": facts(FoulingSettings.of(site), SettingsForm.Meta.fields, request.user.units)}
