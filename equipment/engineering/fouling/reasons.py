"""A state's reason in words. They hold no units, so they read the same for every user."""

import re
from datetime import date
from typing import NamedTuple

import pandas as pd

from cmms.phrases import phrase
from equipment.engineering.fouling.baseline import Baseline, Source
from equipment.engineering.fouling.design import Rules
from equipment.engineering.fouling.flags import DESCRIPTIONS
from equipment.engineering.fouling.outlook import HORIZON_DAYS, Law
from equipment.engineering.fouling.trend import RELEASE_SHARE, State, Trend

NO_READINGS = phrase("No readings yet.")
SUBJECTS = {"rf": "Rf", "hot_dp": phrase("Hot-side pressure drop"), "cold_dp": phrase("Cold-side pressure drop")}
_SLOWING = phrase("{subject} is at {percent:d} % of its limit and rising ever more slowly.")
_GROWTH = {
    Law.LINEAR: phrase("{subject} is at {percent:d} % of its limit and rising steadily."),
    Law.ASYMPTOTIC: _SLOWING,
    Law.FALLING: _SLOWING,
    Law.ACCELERATING: phrase("{subject} is at {percent:d} % of its limit and rising ever faster."),
}
_LAST_KNOWN = {
    State.DUE: phrase("The last known state was due."),
    State.DUE_SOON: phrase("The last known state was due soon."),
    State.OK: phrase("The last known state was ok."),
}


class _Lack(NamedTuple):
    none: str
    none_good: str
    too_few: str


_SINCE_EVER = _Lack(
    NO_READINGS, phrase("No good reading."), phrase("Only {days} with good readings; {needed:d} are needed.")
)
_SINCE_A_CLEANING = _Lack(
    phrase("No readings since the cleaning on {day}."),
    phrase("No good reading since the cleaning on {day}."),
    phrase("Only {days} with good readings since the cleaning on {day}; {needed:d} are needed."),
)
_SINCE_A_NEW_BUNDLE = _Lack(
    phrase("No readings since the new bundle on {day}."),
    phrase("No good reading since the new bundle on {day}."),
    phrase("Only {days} with good readings since the new bundle on {day}; {needed:d} are needed."),
)


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def for_trend(driver: str, trend: Trend, as_of: date, rules: Rules) -> str:
    now = {"subject": SUBJECTS[driver], "percent": round(trend.level * 100)}
    if trend.state is State.DUE:
        held = phrase("It stays due until it is under {percent:.0f} %.", percent=RELEASE_SHARE * 100)
        return joined(
            phrase("{subject} is at {percent:d} % of its limit, which it reached on {day}.", **now, day=trend.due_date),
            held if trend.level < 0.995 else "",
        )
    if trend.due_date is None or trend.law is None:
        at_worst = phrase("At worst it could reach it by {day}.", day=trend.due_earliest)
        return joined(_without_date(trend, **now), at_worst if trend.due_earliest else "")
    lead = (trend.due_date - as_of).days
    held = phrase("It counts as due soon until that is clearly over {days:d} days away.", days=rules.due_soon_days)
    return joined(
        _GROWTH[trend.law].format(**now),
        phrase("It should reach the limit in about {days}.", days=_days(lead))
        if lead
        else phrase("It should reach the limit about now."),
        held if trend.state is State.DUE_SOON and lead > rules.due_soon_days else "",
    )


def _without_date(trend: Trend, **now: object) -> str:
    if trend.state is State.DUE_SOON:
        return phrase(
            "{subject} is at {percent:d} % of its limit, which is too close to rule out reaching it soon.", **now
        )
    if trend.law is Law.ASYMPTOTIC:
        return phrase("{subject} is at {percent:d} % of its limit and is levelling off below it.", **now)
    return phrase(
        "{subject} is at {percent:d} % of its limit and is not expected to reach it within {years:d} years.",
        **now,
        years=HORIZON_DAYS // 365,
    )


def remarks(trend: Trend, run: pd.DataFrame, baseline: Baseline | None) -> str:
    """What a reader of the state alone would otherwise miss."""
    found = []
    if trend.unconfirmed:
        percent = trend.unconfirmed * 100
        found.append(
            phrase("The newest reading is at {percent:.0f} %, which the next will confirm or not.", percent=percent)
        )
    after = run.index.searchsorted(trend.last_day.toordinal(), side="right")
    if len(run) - after >= 3 and not (later := run.iloc[after:])["good"].any():
        found += [phrase("The last good reading was on {day}.", day=trend.last_day), _left_out(later)]
    if baseline and baseline.source is Source.FIRST_DAYS:
        found.append(phrase("This takes its first readings as clean."))
    return joined(*found)


def for_no_data(
    run: pd.DataFrame,
    cleaned_on: date | None,
    last_known: State | None,
    as_of: date,
    rules: Rules,
    is_new_bundle: bool = False,
) -> str:
    """`run` holds the daily values since the last cleaning, or new bundle."""
    words = _SINCE_A_NEW_BUNDLE if is_new_bundle else _SINCE_A_CLEANING if cleaned_on else _SINCE_EVER
    if run.empty:
        return words.none.format(day=cleaned_on)
    good = run.index[run["rf"].notna()]
    if not len(good) and run["good"].any():
        return phrase("U cannot be worked out without the heat transfer area: add it to the datasheet.")
    if not len(good) or as_of.toordinal() - good[-1] <= rules.stale_days:
        values = {"days": _days(len(good)), "needed": rules.min_good_days, "day": cleaned_on}
        return joined((words.too_few if len(good) else words.none_good).format(**values), _left_out(run))
    last, later = date.fromordinal(int(good[-1])), run[run.index > good[-1]]
    return joined(
        phrase("No good reading for {days}, since {day}.", days=_days((as_of - last).days), day=last),
        _left_out(later) if len(later) else phrase("No readings have arrived since."),
        _LAST_KNOWN[last_known] if last_known else "",
    )


def days_later(reason: str, days: int) -> str:
    """The same reason, with its count of the days to the limit, or since the last good reading, moved on."""
    reason = re.sub(r"(?<=the limit in about )(\d+) days?", lambda found: _days(int(found[1]) - days), reason)
    return re.sub(r"(?<=No good reading for )(\d+) days?", lambda found: _days(int(found[1]) + days), reason)


def _left_out(days: pd.DataFrame) -> str:
    counts = days[list(DESCRIPTIONS)].sum()
    if not counts.any():
        return ""
    flag, meaning = DESCRIPTIONS[str(counts.idxmax())]
    return phrase(
        "Readings left out: {count:d}, mostly for “{flag}”: {meaning}.",
        count=int(counts.sum()),
        flag=flag,
        meaning=meaning,
    )


def _days(count: int) -> str:
    return phrase("1 day") if count == 1 else phrase("{count:d} days", count=count)
