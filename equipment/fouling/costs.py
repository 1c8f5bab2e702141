"""The cheapest cleaning date in an assessment, and the site option that lets it make a unit due."""

from dataclasses import asdict, replace
from datetime import date

from cmms.phrases import phrase
from equipment.engineering.economics.duty import OperatingPoint
from equipment.engineering.economics.prospect import NoProspectError, prospect
from equipment.engineering.economics.timing import Terms, timing
from equipment.engineering.effectiveness import Arrangement
from equipment.engineering.fouling.trend import State, Trend
from equipment.engineering.fouling.verdict import Verdict
from equipment.fouling.models import Assessment, FoulingSettings


def operating_point_of(assessment: Assessment) -> OperatingPoint | None:
    stored = assessment.details.get("operating_point")
    return OperatingPoint(**stored) if stored else None


def add_cheapest_date(
    assessment: Assessment,
    verdict: Verdict,
    point: OperatingPoint | None,
    arrangement: Arrangement,
    settings: FoulingSettings,
    terms: Terms | None,
    day: date,
) -> date:
    """Gives the day up to which that date holds, if the verdict does."""
    assessment.details["operating_point"] = point and asdict(point)
    if not terms:
        return date.max
    # With no window there is no borderline state to replay, and the date is the same.
    rules = settings.rules if settings.due_at_cheapest_date else replace(settings.rules, due_soon_days=0)
    try:
        found = timing(prospect(verdict, point, arrangement, rules, day), terms)
    except NoProspectError:
        return date.max
    assessment.cheapest_date = found.cheapest_date
    assessment.details["never_pays"] = found.optimum is None
    if found.optimum and settings.due_at_cheapest_date:
        _bring_forward(assessment, found.optimum.trend, day)
    return found.optimum.trend.holds_until if found.optimum else date.max


def _bring_forward(assessment: Assessment, by_cost: Trend, day: date) -> None:
    """Cost may make a state more urgent and a date earlier, but never the reverse."""
    if by_cost.due_date is None:
        return
    by_limit = State(assessment.state)
    state = min(by_limit, by_cost.state, key=list(State).index)
    if by_cost.due_date >= (assessment.due_date or date.max) and (state is by_limit or state is not State.DUE):
        return
    assessment.state = assessment.last_known_state = state.value
    assessment.due_by_cost = True
    for name in ("due_date", "due_earliest", "due_latest"):
        setattr(assessment, name, min(filter(None, (getattr(assessment, name), getattr(by_cost, name))), default=None))
    if by_cost.state is State.DUE:
        words = phrase("Cleaning has paid since {day}, and this site goes by that date.", day=by_cost.due_date)
    elif by_cost.due_date <= day:
        words = phrase("Cleaning is cheapest now, and this site goes by that date.")
    else:
        words = phrase("Cleaning is cheapest on {day}, and this site goes by that date.", day=by_cost.due_date)
    assessment.reason = f"{assessment.reason} {words}" if by_limit is State.DUE else f"{words} {assessment.reason}"
