"""What the tracker shows on the home page, on an exchanger's overview and on a site's page."""

from collections import defaultdict
from typing import Any

from django.db.models import Count, F, Q, Sum

from cmms.accounts.models import Site, User
from cmms.pages.actions import Request
from cmms.pages.records import facts
from cmms.paging import page_of
from equipment.fouling.assessments import current_assessment
from equipment.fouling.explain import standing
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
    groups = tracked(request.user).order_by().values_list(F("shown_state"), "exchanger__site__currency")
    unpriced = Count("pk", filter=Q(cost_per_day=None, lost_duty__gt=0))
    rows = list(groups.annotate(Count("pk"), Sum("cost_per_day"), Sum("lost_duty"), unpriced=unpriced))
    counts, costs = dict.fromkeys(FoulingState, 0), defaultdict[str, float](float)
    duties, is_unpriced = [], False
    for state, currency, count, cost, duty, without_price in sorted(rows, key=lambda row: row[1]):
        counts[state] += count
        if state != FoulingState.NO_DATA:
            is_unpriced |= without_price > 0
            if cost is not None:
                costs[currency] += cost
            if duty is not None:
                duties.append(duty)
    return {
        "states": counts.items(),
        "costs": list(costs.items()),
        "unpriced": is_unpriced,
        "lost_duty": sum(duties) if duties else None,
        "has_readings": Reading.objects.visible_to(request.user).exists(),
    }


def attention(request: Request) -> dict[str, Any]:
    assessments = tracked(request.user)
    # A spare that is not running has no readings, and that is no news.
    resting = Q(shown_state=FoulingState.NO_DATA) & ~Q(exchanger__status=Exchanger.Status.IN_SERVICE)
    wanted = assessments.exclude(resting | Q(shown_state=FoulingState.OK)).most_urgent_first()
    return {
        "assessments": [(each, standing(each)) for each in page_of(wanted, slice(ATTENTION_ROWS))],
        "more": max(wanted.count() - ATTENTION_ROWS, 0),
        "has_exchangers": assessments.exists(),
        "unlogged": assessments.filter(unlogged_count__gt=0).order_by("exchanger__tag_key")[:ATTENTION_ROWS],
    }


def condition(request: Request, exchanger: Exchanger) -> dict[str, Any]:
    """What `parts/figures.html` needs."""
    assessment = current_assessment(exchanger)
    return {"assessment": assessment, "fouling": standing(assessment)}


def site_settings(request: Request, site: Site) -> dict[str, Any]:
    return {"facts": facts(FoulingSettings.of(site), SettingsForm.Meta.fields, request.user.units)}
