"""The numbers for an exchanger's charts, in the user's units. `fouling/charts.js` draws them."""

from typing import Any

import pandas as pd

from cmms.bulk import read_frame
from cmms.language import say
from cmms.units import quantities as q
from equipment.fouling.explain import is_retired
from equipment.fouling.inputs import new_bundles
from equipment.fouling.models import Assessment


def chart_data(assessment: Assessment, units: str) -> dict[str, Any] | None:
    exchanger = assessment.exchanger
    daily = read_frame(exchanger.daily_values.order_by("day"), ["day", "u", "u_clean", "rf", "hot_dp", "cold_dp"])
    if daily.drop(columns="day").isna().all(axis=None):
        return None

    def series(name: str, quantity: q.Quantity) -> list[float | None]:
        return [None if pd.isna(value) else float(f"{value:.4g}") for value in quantity.shown(daily[name], units)]

    def tracked(name: str, quantity: q.Quantity, limit: float | None, band: list[list[Any]]) -> dict[str, Any]:
        band = [] if is_retired(exchanger) else band
        return {
            "unit": quantity.unit(units),
            "values": series(name, quantity),
            "limit": limit and quantity.shown(limit, units),
            "band": [[day, *(quantity.shown(value, units) for value in values)] for day, *values in band],
        }

    days = daily["day"].dt.strftime("%Y-%m-%d").tolist()
    bundles = [day for day in map(str, new_bundles(exchanger)) if day >= days[0]]
    return {
        "days": days,
        "today": str(assessment.as_of),
        "cleanings": [str(day) for day in exchanger.cleanings.in_force().values_list("date", flat=True)],
        "bundles": {"days": bundles, "name": say("New bundle")},
        "detected": [str(day) for day in assessment.detected_cleanings],
        "u": {
            "unit": q.HEAT_TRANSFER.unit(units),
            "values": series("u", q.HEAT_TRANSFER),
            "clean": series("u_clean", q.HEAT_TRANSFER),
        },
        "rf": tracked("rf", q.FOULING, assessment.rf_limit, assessment.details.get("band", [])),
        **{
            f"{side}_dp": tracked(f"{side}_dp", q.PRESSURE_DROP, drop["limit"], drop["band"])
            for side, drop in assessment.details.get("pressure_drops", {}).items()
        },
    }
