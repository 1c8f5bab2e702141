"""The `fouling` part of `hxcmms status`."""

from datetime import date
from typing import Any

from equipment.fouling.assessments import assessment_on, current_assessments
from equipment.fouling.models import Assessment
from equipment.register.extensions import Days, Statuses
from equipment.register.models import Exchanger

FIELDS = [
    "state",
    "reason",
    "u",
    "u_clean",
    "rf",
    "rf_uncertainty",
    "rf_limit",
    "due_date",
    "due_earliest",
    "due_latest",
    "detected_cleanings",
    "last_cleaning",
    "last_known_state",
    "driver",
    "share_of_limit",
    "lost_duty",
    "cost_per_day",
    "co2_kg_per_day",
    "cheapest_date",
    "due_by_cost",
]


def values(exchanger: Exchanger, day: date) -> dict[str, Any]:
    return _values(assessment_on(exchanger, day))


def values_of_each(days: Days) -> Statuses:
    current = current_assessments([each for each, day in days.items() if day == each.site.today()])
    return {each: _values(current[each]) if each in current else values(each, day) for each, day in days.items()}


def _values(assessment: Assessment) -> dict[str, Any]:
    baseline = assessment.calibration.get("baseline") or {}
    found = {name: getattr(assessment, name) for name in FIELDS}
    found |= {"baseline": baseline.get("source"), "flow_correction": baseline.get("films")}
    return {name: None if value == "" else value for name, value in found.items()}


def words(found: dict[str, Any]) -> str:
    # untranslated: for the command line
    unlogged = "".join(f" A cleaning on {day} was not logged." for day in found["detected_cleanings"])
    return f"{found['state'].replace('_', ' '):13}  {found['reason']}{unlogged}"
