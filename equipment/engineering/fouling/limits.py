"""How much fouling is too much."""

from dataclasses import dataclass
from enum import StrEnum

from equipment.engineering.fouling.design import Design, Rules, Stream

DEFAULT_CLEANLINESS = 0.75


class LimitSource(StrEnum):
    ENTERED = "entered"
    SERVICE_U = "service_u"
    ALLOWANCES = "allowances"
    SHARE_OF_CLEAN = "share_of_clean"
    ALLOWED_DP = "allowed_dp"
    MULTIPLE_OF_CLEAN = "multiple_of_clean"


@dataclass(frozen=True)
class Limit:
    value: float
    source: LimitSource


def rf_limit(design: Design, u_clean: float) -> Limit:
    if design.rf_limit:
        return Limit(design.rf_limit, LimitSource.ENTERED)
    # The designer's margin lies between the designer's two figures, whatever baseline is in use.
    rated_clean = design.u_clean or u_clean
    if design.u_service and design.u_service < rated_clean:
        return Limit(1 / design.u_service - 1 / rated_clean, LimitSource.SERVICE_U)
    if design.fouling_allowance:
        return Limit(design.fouling_allowance, LimitSource.ALLOWANCES)
    return Limit((1 / DEFAULT_CLEANLINESS - 1) / u_clean, LimitSource.SHARE_OF_CLEAN)


def dp_limit(stream: Stream, dp_clean: float, rules: Rules) -> Limit:
    if stream.dp_allowed:
        return Limit(stream.dp_allowed, LimitSource.ALLOWED_DP)
    return Limit(rules.dp_ratio_limit * dp_clean, LimitSource.MULTIPLE_OF_CLEAN)


def cost_per_day(lost_duty: float, rate_per_mwh: float, heater_efficiency: float) -> float:
    """Money, or CO₂, for the fuel that makes up a lost duty in W.

    >>> cost_per_day(500e3, rate_per_mwh=30, heater_efficiency=0.75)
    480.0
    """
    return lost_duty / 1e6 * 24 * rate_per_mwh / heater_efficiency
