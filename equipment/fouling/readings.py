"""Store readings, and give them back with what is worked out from each."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from cmms import history
from cmms.accounts.models import User
from cmms.bulk import read_frame, writing_frame
from cmms.language import retell, say
from cmms.phrases import phrase
from cmms.tables import journal
from cmms.tables.kinds import Outcome
from equipment.engineering.fouling.analysis import evaluate
from equipment.engineering.fouling.design import SIDES
from equipment.engineering.fouling.flags import flag_names
from equipment.engineering.fouling.screening import CHANNELS, PRESSURES
from equipment.fouling import inputs
from equipment.fouling.assessments import FAILED, current_assessment, first_assessment, on_readings_changed
from equipment.fouling.digests import with_neighbours
from equipment.fouling.models import FoulingSettings, Reading
from equipment.fouling.permissions import ADD_READINGS, STEER_TRACKER
from equipment.fouling.storage import calibration_of
from equipment.register.extensions import inputs_changed
from equipment.register.models import Exchanger
from equipment.register.services import locked

RESULTS = ("duty", "mismatch", "lmtd", "f", "ua", "u", "u_clean", "rf", "rf_uncertainty", "lost_duty", "flags")
# Historians write 1e30 or 3.4e38 for a bad value. In any unit, that is still beyond this.
FILLER = 1e20
# Allows for a historian whose time zone has been mistaken, which must not stop the plant's feed.
CLOCK_SLACK = timedelta(hours=26)


def latest_plausible_time() -> datetime:
    return timezone.now() + CLOCK_SLACK


@transaction.atomic
def store_readings(
    exchanger: Exchanger, given: pd.DataFrame, *, source: str, by: User, assess: bool = False
) -> Outcome:
    """Merge rows of SI values, indexed by distinct UTC times, into the exchanger's readings.

    A value replaces the one stored for its time, and an empty one leaves that alone. So the same
    rows sent again change nothing, and each instrument can be sent on its own. They are assessed after the
    commit. With `assess`, an exchanger's first readings are assessed at once, which is quicker.
    """
    exchanger = locked(exchanger)
    ADD_READINGS.require(by, exchanger.site)
    given = given.sort_index()
    first, last = given.index[0], given.index[-1]
    has_readings = exchanger.readings.exists()
    old, was_bad = np.full((len(given), len(CHANNELS)), np.nan, order="F"), np.zeros(len(given), bool)
    is_new = np.ones(len(given), bool)
    if has_readings:
        stored = read_frame(exchanger.readings.filter(time__range=(first, last)), ["time", *CHANNELS, "bad_value"])
        places = pd.DatetimeIndex(stored["time"]).get_indexer(given.index)
        is_new = places < 0
        old[~is_new] = stored[list(CHANNELS)].to_numpy(float)[places[~is_new]]
        was_bad[~is_new] = stored["bad_value"].to_numpy()[places[~is_new]]
    new, is_bad = _merged(old, was_bad, given)

    # A batch of new rows is described by its span; a single one, or a correction, value by value.
    compared = np.flatnonzero(~is_new | (len(given) == 1))
    differs = ~np.isclose(old[compared], new[compared], rtol=1e-10, atol=0, equal_nan=True)
    is_changed = was_bad != is_bad
    is_changed[compared] |= differs.any(axis=1)
    is_changed &= ~is_new
    outcome = Outcome(int(is_new.sum()), int(is_changed.sum()), int((~is_new & ~is_changed).sum()))
    if not (outcome.created or outcome.updated):
        return outcome

    rows, owner = _frame(new, is_bad, given.index, is_new | is_changed), {"exchanger_id": exchanger.pk}
    at, columns = np.nonzero(differs)
    changes = {
        f"{CHANNELS[column]} {phrase('at {time}', time=_local(exchanger, given.index[row]))}": (
            _known(old[row, column]),
            _known(new[row, column]),
        )
        for row, column in zip(compared[at], columns, strict=True)
    }
    history.record(exchanger, by, _summary(exchanger, outcome, source, first, last), changes, of=Reading)
    on_readings_changed(exchanger, rows.index[0].astimezone(exchanger.site.zone).date())
    assess_first = first_assessment(exchanger, rows) if assess and not has_readings else None
    with writing_frame(Reading, rows.reset_index().assign(**owner), key=[*owner, "time"] if outcome.updated else ()):
        journal.note_upserted(Reading, owner, _frame(old, was_bad, given.index, is_changed), rows)
        if assess_first:
            assess_first()
    return outcome


def _merged(old: np.ndarray, was_bad: np.ndarray, given: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Each row's `CHANNELS`, and its `bad_value`."""
    values, kept = given.reindex(columns=list(CHANNELS)).to_numpy(float, copy=True), old.copy(order="F")
    filler = np.abs(values) >= FILLER
    values[filler] = np.nan
    is_given = ~np.isnan(values)
    for side in SIDES:
        mass, volume = CHANNELS.index(f"{side}_flow"), CHANNELS.index(f"{side}_volume_flow")
        kept[is_given[:, volume], mass] = kept[is_given[:, mass], volume] = np.nan
    new = np.where(is_given, values, kept)
    thermal = [at for at, name in enumerate(CHANNELS) if name not in PRESSURES]
    marked = given["bad_value"].eq(True).to_numpy() if "bad_value" in given else False
    repaired = (np.isnan(kept) & is_given)[:, thermal].any(axis=1)
    return new, (filler & np.isnan(new))[:, thermal].any(axis=1) | marked | (was_bad & ~repaired)


def _frame(values: np.ndarray, is_bad: np.ndarray, times: pd.Index, chosen: np.ndarray) -> pd.DataFrame:
    rows = slice(None) if chosen.all() else np.flatnonzero(chosen)  # a slice makes no copy
    frame = pd.DataFrame(values[rows], times[rows].rename("time"), list(CHANNELS), copy=False)
    return frame.assign(bad_value=is_bad[rows])


def _summary(exchanger: Exchanger, outcome: Outcome, source: str, first: datetime, last: datetime) -> str:
    start, end = _local(exchanger, first), _local(exchanger, last)
    span = start if first == last else phrase("{start} to {end}", start=start, end=end)
    values = {"added": outcome.created, "changed": outcome.updated, "source": source, "span": span}
    if outcome.created == 1:
        return phrase("1 reading added and {changed:,} changed from {source}: {span}", **values)
    return phrase("{added:,} readings added and {changed:,} changed from {source}: {span}", **values)


def _local(exchanger: Exchanger, moment: datetime) -> str:
    local = moment.astimezone(exchanger.site.zone)
    precision = "auto" if local.second or local.microsecond else "minutes"
    return f"{local.replace(tzinfo=None).isoformat(' ', precision)} {local:%Z}"


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def log_reading(exchanger: Exchanger, time: datetime, values: Mapping[str, Any], *, by: User) -> Outcome:
    """One reading, from an operator's round."""
    if time > timezone.now() + timedelta(minutes=10):
        raise ValidationError({"time": say("That is in the future.")})
    if all(value is None for value in values.values()):
        raise ValidationError(say("Enter at least one value."))
    given = pd.DataFrame([values], index=pd.DatetimeIndex([time]).tz_convert("UTC").as_unit("us"), dtype=float)
    return store_readings(exchanger, given, source=phrase("a round"), by=by)


@transaction.atomic
def withdraw_reading(reading: Reading, reason: str, *, by: User) -> Exchanger:
    """Take out a reading that was entered for the wrong time or exchanger. The history keeps its values."""
    exchanger = locked(reading.exchanger)
    STEER_TRACKER.require(by, exchanger.site)
    values = {name: (value, None) for name in CHANNELS if (value := getattr(reading, name)) is not None}
    summary = phrase("Withdrew the reading at {time}: {reason!s}", time=_local(exchanger, reading.time), reason=reason)
    history.record(exchanger, by, summary, values, Reading)
    exchanger.withdrawn_readings.create(time=reading.time, values={name: was for name, (was, _) in values.items()})
    reading.delete()
    inputs_changed([exchanger], build=False)
    return exchanger


def were_withdrawn(exchanger: Exchanger, given: pd.DataFrame) -> np.ndarray:
    """Which rows, indexed by time, say nothing but what a withdrawn reading did."""
    found = np.zeros(len(given), bool)
    if given.empty or not (withdrawn := list(exchanger.withdrawn_readings.values_list("time", "values"))):
        return found
    rows = given.reindex(columns=list(CHANNELS)).to_numpy(float)
    places = given.index.get_indexer(pd.DatetimeIndex([time for time, _ in withdrawn]))
    for at, (_, values) in zip(places, withdrawn, strict=True):
        is_same = np.isclose(rows[at], [values.get(name, np.nan) for name in CHANNELS], rtol=1e-10, atol=0)
        found[at] |= at >= 0 and is_same[np.abs(rows[at]) < FILLER].all()
    return found


def with_results(exchanger: Exchanger, between: tuple[datetime, datetime] | None = None) -> pd.DataFrame:
    """The readings, or those in a span of time, each with its `RESULTS` and the mass flows used."""
    calibration = calibration_of(current_assessment(exchanger))
    if calibration is None:
        raise ValidationError(retell(FAILED))
    chosen = exchanger.readings.all()
    if between:
        # Spikes and frozen sensors show only against the neighbours.
        first, last = (with_neighbours(exchanger, calibration, between[later], bool(later)) for later in (0, 1))
        chosen = chosen.filter(time__range=(first, last))
    frame = inputs.readings_frame(exchanger, chosen, with_ids=True)
    results = evaluate(
        frame, inputs.design_for(exchanger, frame), FoulingSettings.of(exchanger.site).rules, calibration
    )
    results["flags"] = pd.Series([flag_names(int(flags)) for flags in results["flags"]], dtype=object)
    frame = frame.join(results[[*RESULTS, "hot_mass_flow", "cold_mass_flow"]])
    return frame[frame["time"].between(*between)] if between else frame
