"""The survival chart, in the coordinates of its SVG."""

import math
from typing import Any

from inspections.engineering.reliability import kaplan_meier
from inspections.failures.lives import BundleLife

_LEFT, _TOP, _WIDTH, _HEIGHT = 48, 10, 500, 190


def survival_chart(life: BundleLife) -> dict[str, Any] | None:
    if not life.fit:
        return None
    step = math.ceil(life.oldest / 6)

    def x(age: float) -> int:
        return round(_LEFT + _WIDTH * age / (6 * step))

    def y(share: float) -> int:
        return round(_TOP + _HEIGHT * (1 - share))

    steps = "".join(f"H{x(age)}V{y(share)}" for age, share in kaplan_meier(life.ended, life.running))
    return {
        "observed": f"M{x(0)} {y(1)}{steps}H{x(life.oldest)}",
        "fitted": " ".join(f"{x(age)},{y(life.fit.survival(age))}" for age in (step * n / 5 for n in range(31))),
        "ages": [(x(step * n), step * n) for n in range(7)],
        "shares": [(y(percent / 100), percent) for percent in range(0, 101, 25)],
    }
