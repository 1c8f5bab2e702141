"""Put the engineering code's results into an `Assessment`, and take its calibration back out."""

import json
from dataclasses import asdict
from datetime import date
from typing import Any

from equipment.engineering.fouling.analysis import Calibration
from equipment.engineering.fouling.baseline import Baseline, Films, Source
from equipment.engineering.fouling.limits import cost_per_day
from equipment.engineering.fouling.screening import Habits
from equipment.engineering.fouling.trend import State, Trend
from equipment.engineering.fouling.verdict import Verdict
from equipment.fouling.models import Assessment
from equipment.register.models import Exchanger


def assessment_from(
    exchanger: Exchanger, verdict: Verdict, calibration: Calibration, gaps: list[str], as_of: date
) -> Assessment:
    site, governing, limit = exchanger.site, verdict.governing, verdict.limit
    # What an exchanger lost a month ago is not what it costs today.
    lost = None if verdict.state is State.NO_DATA else verdict.lost_duty

    def per_day(rate: float | None) -> float | None:
        return None if lost is None or rate is None else cost_per_day(lost, rate, site.heater_efficiency)

    details = {
        "gaps": gaps,
        "limit_source": limit and limit.source,
        "law": verdict.thermal and verdict.thermal.law,
        "band": _band(verdict.thermal, limit.value) if limit and verdict.state is not State.NO_DATA else [],
        "unlogged": [{"date": fall.day, "before": fall.before, "after": fall.after} for fall in verdict.unlogged],
        "recoveries": [asdict(recovery) for recovery in verdict.recoveries],
        "pressure_drops": {
            side: {
                "value": drop.value,
                "clean": drop.clean,
                "limit": drop.limit.value,
                "limit_source": drop.limit.source,
                "band": _band(drop.trend, drop.limit.value),
            }
            for side, drop in verdict.pressure_drops.items()
        },
    }
    return Assessment(
        exchanger=exchanger,
        analysed_version=1,
        as_of=as_of,
        valid_until=verdict.valid_until,
        state=verdict.state.value,
        reason=" ".join([verdict.reason, *gaps]),
        last_known_state=str(verdict.last_known_state or ""),
        driver=verdict.driver or "",
        share_of_limit=governing.level if governing else None,
        u=verdict.u,
        u_clean=calibration.baseline.u_clean if calibration.baseline else exchanger.datasheet.u_clean,
        rf=verdict.rf,
        rf_uncertainty=verdict.rf_uncertainty,
        rf_limit=limit.value if limit else exchanger.datasheet.rf_limit,
        due_date=governing.due_date if governing else None,
        due_earliest=governing.due_earliest if governing else None,
        due_latest=governing.due_latest if governing else None,
        last_cleaning=verdict.last_cleaning,
        lost_duty=lost,
        cost_per_day=per_day(site.energy_price_per_mwh),
        co2_kg_per_day=per_day(site.co2_kg_per_mwh),
        unlogged_count=len(verdict.unlogged),
        calibration=_as_json(asdict(calibration)),
        details=_as_json(details),
    )


def calibration_of(assessment: Assessment) -> Calibration | None:
    """None where the readings could not be analysed."""
    if not assessment.calibration:
        return None
    baseline = assessment.calibration["baseline"]
    if baseline:
        period = baseline["period"] and tuple(map(date.fromisoformat, baseline["period"]))
        typed = {"source": Source(baseline["source"]), "films": Films(baseline["films"]), "period": period}
        baseline = Baseline(**baseline | typed)
    return Calibration(Habits(**assessment.calibration["habits"]), baseline)


def _band(trend: Trend | None, limit: float) -> list[list[Any]]:
    return [[day, *(share * limit for share in shares)] for day, *shares in trend.band] if trend else []


def _as_json(value: Any) -> Any:
    return json.loads(json.dumps(value, default=str, allow_nan=False))
