"""Each calculation written out in the user's units, so that an engineer can check it by hand."""

import math

from cmms.units import quantities as q
from inspections.engineering.corrosion import SHORT_INTERVAL, Basis, Life, Rate
from inspections.engineering.general_loss import LEAST_READINGS, MOST_VARIATION, Screening
from inspections.engineering.walls import FLAT_TEXT, Shape
from inspections.thickness.assessment import BASIS_WORDS, PointResult, SideRating
from inspections.thickness.minimum import Minimum

Step = tuple[str, str]


class Working:
    def __init__(self, units: str) -> None:
        self.units = units

    def length(self, value: float) -> str:
        return q.SHORT_LENGTH.format(value, self.units, 5 if value > 0.1 else 4)

    def rate(self, value: float) -> str:
        return q.CORROSION_RATE.format(value, self.units, 3)

    def pressure(self, value: float) -> str:
        return q.GAUGE_PRESSURE.format(value, self.units)

    def of_point(self, result: PointResult) -> list[Step]:
        steps = [("Minimum thickness", self.minimum(result.minimum))]
        if new := result.replacement:
            steps.append(
                (
                    "Baseline",
                    f"Replaced on {new.date}, with a wall of {self.length(new.nominal)}. Earlier readings "
                    "are not used.",
                )
            )
        for each in result.doubtful:
            steps.append(
                (
                    "Not used",
                    f"{self.length(each.thickness)} on {each.day} is too far above the wall known before it, "
                    "and awaits a re-check.",
                )
            )
        if (life := result.life) is None:
            return [*steps, ("Remaining life", "There is no reading to work from.")]
        if life.has_grown:
            steps.append(
                ("Apparent growth", "The last reading is above the one before, which counts as no loss between them.")
            )
        steps += [(f"Rate, {BASIS_WORDS[basis]}", self._rate(rate)) for basis, rate in life.rates.items()]
        steps.append(("Rate used", f"{self.rate(life.rate)}: {_why(life, result)}"))
        if life.t_min is None or life.remaining is None or life.interval is None:
            return [*steps, ("Remaining life", "It cannot be worked out without a minimum thickness.")]
        steps += [("Remaining life", self._life(life)), ("Next inspection", _interval(life))]
        if result.mawp is not None and result.future_loss is not None:
            steps.append(("In-service MAWP", self._mawp(result)))
        return steps

    def minimum(self, minimum: Minimum) -> str:
        if minimum.value is None:
            return f"None: enter one, since {minimum.lacking}."
        wall, computed = minimum.wall, minimum.computed
        if minimum.is_entered or not (wall and computed and minimum.pressure):
            return f"{self.length(minimum.value)}, as entered" + (
                f" (the formula gives {self.length(computed)})." if computed else "."
            )
        # In one unit, so that the formula works as it is written.
        given = (
            f"P = {q.STRESS.format(minimum.pressure, self.units)}, S = "
            f"{q.STRESS.format(wall.stress, self.units)}, E = {wall.efficiency:g}"
        )
        if wall.shape is Shape.FLAT:
            bolts = f", 1.9·W·hG/d³ = {q.STRESS.format(1.9 * wall.bolt_moment / wall.size**3, self.units)}"
            text = f"{FLAT_TEXT} with d = {self.length(wall.size)}, C = {wall.attachment_factor:g}, {given}{bolts}"
        else:
            rule = wall.formula
            text = f"{rule.text} with {rule.symbol} = {self.length(wall.size * rule.span_per_size)}, {given}"
        floor = f" The floor of {self.length(minimum.floor)} governs." if minimum.floor > computed else ""
        return f"{text} gives {self.length(computed)}.{floor}"

    def _rate(self, rate: Rate) -> str:
        first, last = (f"{self.length(each.thickness)} on {each.day}" for each in (rate.earlier, rate.later))
        return f"({first} − {last}) / {rate.years:.2f} y = {self.rate(rate.value)}"

    def _life(self, life: Life) -> str:
        assert life.t_min is not None
        now, least = self.length(life.latest.thickness), self.length(life.t_min)
        if thin := life.thin_reading:
            since = "" if thin is life.latest else " A higher reading since then counts only once it is re-checked."
            return f"None: {self.length(thin.thickness)} on {thin.day} is at or below {least}.{since}"
        if life.remaining == math.inf:
            return "No loss has been measured, so there is no end to work out."
        ends = f", which ends on {life.reaches_minimum}" if life.reaches_minimum else ""
        return f"({now} − {least}) / {self.rate(life.rate)} = {life.remaining:.2f} y from {life.latest.day}{ends}."

    def _mawp(self, result: PointResult) -> str:
        life, wall, loss = result.life, result.minimum.wall, result.future_loss or 0
        assert life
        assert wall
        left = life.latest.thickness - 2 * loss
        own = wall.mawp(left)
        cap = (
            f", held to the nameplate's {self.pressure(result.nameplate)}"
            if result.nameplate and own > result.nameplate
            else ""
        )
        thinned = f"t = {self.length(life.latest.thickness)} − 2 × {self.length(loss)} = {self.length(max(left, 0))}"
        return f"The formula above, solved for P at {thinned}, gives {self.pressure(own)}{cap}."

    def of_rating(self, rating: SideRating) -> list[Step]:
        side, point = f"{rating.side.capitalize()} side", rating.limited_by.point
        nameplate = rating.limited_by.nameplate
        limit = "the nameplate" if nameplate and rating.mawp >= nameplate else f"{point} ({point.component})"
        unrated = f" It does not cover {', '.join(rating.not_rated)}." if rating.not_rated else ""
        tested = f"{self.pressure(rating.mawp)} × {rating.stress_ratio:.3g}"
        return [
            (f"{side} MAWP", f"{self.pressure(rating.mawp)}, set by {limit}.{unrated}"),
            (
                f"{side} test",
                f"Hydrostatic {rating.factor} × {tested} = {self.pressure(rating.hydrotest)}; pneumatic 1.1 "
                f"× {tested} = "
                f"{self.pressure(rating.pneumatic)}. The last factor is S at test over S at design temperature.",
            ),
        ]

    def of_screening(self, found: Screening) -> str:
        spread = f"{found.count} readings with a coefficient of variation of {found.variation * 100:.1f} %"
        if not found.may_average:
            return f"{spread} may not be averaged: that takes {LEAST_READINGS}, within {MOST_VARIATION * 100:.0f} %."
        loss = self.length(found.future_loss)
        return (
            f"{'Passes' if found.passes else 'Fails'}. {spread}. Mean {self.length(found.mean)} − future loss "
            f"{loss} against "
            f"{self.length(found.t_min)}; least {self.length(found.least)} − {loss} against "
            f"{self.length(found.local_limit)}."
        )


def _why(life: Life, result: PointResult) -> str:
    if life.basis is Basis.OVERRIDE:
        return f"set by an inspector until the next reading. {result.point.override_reason}"
    if life.basis is Basis.ASSUMED:
        return "assumed, since the readings are too few, or too close in time, to give one."
    if life.basis is Basis.NOMINAL:
        return "from the nominal wall at installation, since there is no earlier reading to compare with."
    return f"the greater of the two ({BASIS_WORDS[life.basis]})."


def _interval(life: Life) -> str:
    if life.at_minimum:
        return "Now."
    years = life.remaining or 0
    rule = "Half the remaining life" if years >= 2 * SHORT_INTERVAL else "The remaining life"
    cap = SHORT_INTERVAL if years < 2 * SHORT_INTERVAL or life.basis is Basis.ASSUMED else math.inf
    most = min(cap, life.rules.longest_interval)
    return (
        f"{rule}, and at most {most:g} y: {life.interval:.2f} y from {life.latest.day}, which is "
        f"{life.next_inspection}."
    )
