"""Store readings, and give them back with what is worked out from each."""

from collections.abc import Mapping
from contextlib import nullcontext
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import OuterRef, Subquery
from django.utils import timezone

from cmms import history
from cmms.accounts.models import User
from cmms.bulk import read_frame, stacked, upsert_frame, writing_frame
from cmms.grouping import values_by
from cmms.language import retell, say
from cmms.phrases import phrase
from cmms.tables import journal
from cmms.tables.kinds import Outcome
from equipment.engineering.fouling.analysis import evaluate
from equipment.engineering.fouling.flags import flag_names
from equipment.engineering.fouling.screening import CHANNELS
from equipment.fouling import inputs
from equipment.fouling.assessments import current_assessment, first_assessments, on_readings_changed
from equipment.fouling.digests import with_neighbours
from equipment.fouling.merging import FILLER, Merge
from equipment.fouling.models import FoulingSettings, Reading, WithdrawnReading
from equipment.fouling.permissions import ADD_READINGS, STEER_TRACKER
from equipment.fouling.storage import calibration_of
from equipment.fouling.working_out import FAILED
from equipment.register.extensions import inputs_changed
from equipment.register.models import Exchanger
from equipment.register.services import all_locked, locked

RESULTS = ("duty", "mismatch", "lmtd", "f", "ua", "u", "u_clean", "rf", "rf_uncertainty", "lost_duty", "flags")
# Allows for a historian whose time zone has been mistaken, which must not stop the plant's feed.
CLOCK_SLACK = timedelta(hours=26)


def latest_plausible_time() -> datetime:
    return timezone.now() + CLOCK_SLACK


def store_readings(exchanger: Exchanger, given: pd.DataFrame, *, source: str, by: User) -> Outcome:
    """Merge rows of SI values, indexed by distinct UTC times, into its readings. They are assessed after the commit."""
    return store_readings_of_each({exchanger: given}, source=source, by=by)


@transaction.atomic
def store_readings_of_each(
    given: Mapping[Exchanger, pd.DataFrame], *, source: str, by: User, assess: bool = False
) -> Outcome:
    """`store_readings` with shared queries. With `assess`, first readings are assessed at once, which is quicker."""
    exchangers, outcome, merges = all_locked(given), Outcome(), {}
    for site in {each.site for each in exchangers}:
        ADD_READINGS.require(by, site)
    latest = _latest_times(exchangers)
    for exchanger in exchangers:
        rows = given[exchanger].sort_index()
        merge = Merge(rows, _stored_among(exchanger, rows.index, latest[exchanger.pk]))
        outcome.add(merge.outcome)
        if len(merge.written):
            merges[exchanger] = merge
            _record(exchanger, merge, source, by)
    if merges:
        first = {each.pk: merge.written for each, merge in merges.items() if assess and not latest[each.pk]}
        _write(merges, first)
    return outcome


def _latest_times(exchangers: list[Exchanger]) -> dict[int, datetime | None]:
    newest = Reading.objects.filter(exchanger=OuterRef("pk")).order_by("-time").values("time")[:1]
    chosen = Exchanger.objects.filter(pk__in=[each.pk for each in exchangers]).order_by()
    return dict(chosen.values_list("pk", Subquery(newest)))


def _stored_among(exchanger: Exchanger, times: pd.Index, latest: datetime | None) -> pd.DataFrame | None:
    if latest is None or latest < times[0]:
        return None
    return read_frame(exchanger.readings.filter(time__range=(times[0], times[-1])), ["time", *CHANNELS, "bad_value"])


def _write(merges: Mapping[Exchanger, Merge], first: Mapping[int, pd.DataFrame]) -> None:
    on_readings_changed(
        {each.pk: merge.written.index[0].astimezone(each.site.zone).date() for each, merge in merges.items()}
    )
    assess_first = first_assessments(first) if first else None
    # An upsert is the slower, so only the exchangers with a correction get one.
    if corrected := {each.pk: merge.written for each, merge in merges.items() if merge.outcome.updated}:
        upsert_frame(Reading, stacked(corrected, "exchanger_id").reset_index(), key=["exchanger_id", "time"])
    added = {each.pk: merge.written for each, merge in merges.items() if not merge.outcome.updated}
    with writing_frame(Reading, stacked(added, "exchanger_id").reset_index()) if added else nullcontext():
        for exchanger, merge in merges.items():
            journal.note_upserted(Reading, {"exchanger_id": exchanger.pk}, merge.replaced, merge.written)
        if assess_first:
            assess_first()


def _record(exchanger: Exchanger, merge: Merge, source: str, by: User) -> None:
    changes = {
        f"{channel} {phrase('at {time}', time=_local(exchanger, time))}": (before, after)
        for channel, time, before, after in merge.changes()
    }
    summary = _summary(exchanger, merge.outcome, source, merge.times[0], merge.times[-1])
    history.record(exchanger, by, summary, changes, of=Reading)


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


def were_withdrawn(given: Mapping[Exchanger, pd.DataFrame]) -> dict[Exchanger, np.ndarray]:
    """Which of each one's rows, indexed by time, say nothing but what a withdrawn reading did."""
    withdrawn = values_by(WithdrawnReading.objects.filter(exchanger__in=list(given)), "exchanger", "time", "values")
    return {exchanger: _repeats(rows, withdrawn[exchanger.pk]) for exchanger, rows in given.items()}


def _repeats(given: pd.DataFrame, withdrawn: list[tuple[datetime, dict[str, float]]]) -> np.ndarray:
    found = np.zeros(len(given), bool)
    if given.empty or not withdrawn:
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
