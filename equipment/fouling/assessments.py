"""Keep the stored daily values and assessments in step with their inputs.

A change raises the assessment's `inputs_version` in its own transaction, and the work is redone
after the commit. If that never happens, the next reader or scheduler pass sees the gap and does it.
"""

import logging
from collections.abc import Callable, Iterable
from datetime import date, timedelta

import pandas as pd
from django.db import transaction
from django.db.models import Case, F, Q, QuerySet, Value, When

from cmms.accounts.models import Site
from cmms.phrases import phrase
from equipment.engineering.economics.prospect import NoProspectError, Prospect, prospect
from equipment.engineering.fouling.reasons import days_later
from equipment.engineering.fouling.verdict import assess, without_readings
from equipment.fouling import costs, digests, inputs
from equipment.fouling.design import design_of
from equipment.fouling.digests import Digest
from equipment.fouling.inputs import Circumstances
from equipment.fouling.models import Assessment, FoulingSettings, FoulingState
from equipment.fouling.roll_ups import RollUps
from equipment.fouling.storage import assessment_from, calibration_of
from equipment.register.models import Exchanger

logger = logging.getLogger(__name__)

FAILED = phrase("The assessment failed with an internal error, which is in the server's log.")
_CARRIED_AT_ONCE = 100


def mark_stale(exchangers: Iterable[Exchanger]) -> None:
    ids = [exchanger.pk for exchanger in exchangers]
    Assessment.objects.bulk_create([Assessment(exchanger_id=pk) for pk in ids], ignore_conflicts=True)
    Assessment.objects.filter(pk__in=ids).update(inputs_version=F("inputs_version") + 1, readings_changed_on=None)


def on_inputs_changed(exchangers: list[Exchanger]) -> None:
    mark_stale(exchangers)
    transaction.on_commit(lambda: refresh(exchanger.pk for exchanger in exchangers), robust=True)


def on_readings_changed(exchanger: Exchanger, since: date) -> None:
    """Like `on_inputs_changed`, but the days before `since` may be kept. The caller holds the exchanger's lock."""
    is_current, changed_on = Q(analysed_version=F("inputs_version")), F("readings_changed_on")
    # Where something else is waiting to be redone it stays null, which means everything.
    earliest = Case(When(is_current | Q(readings_changed_on__gt=since), then=Value(since)), default=changed_on)
    stored = Assessment.objects.filter(pk=exchanger.pk)
    if not stored.update(inputs_version=F("inputs_version") + 1, readings_changed_on=earliest):
        mark_stale([exchanger])
    transaction.on_commit(lambda: refresh([exchanger.pk]), robust=True)


def refresh(ids: Iterable[int]) -> None:
    # One transaction may ask many times, and all but the first find nothing to do.
    versions = Assessment.objects.filter(pk__in=list(ids)).values_list("pk", "inputs_version", "analysed_version")
    if stale := [pk for pk, of_inputs, analysed in versions if of_inputs != analysed]:
        for exchanger in Exchanger.objects.filter(pk__in=stale).select_related("site"):
            current_assessment(exchanger)


def first_assessment(exchanger: Exchanger, rows: pd.DataFrame) -> Callable[[], None]:
    """Gives the work of assessing and storing from the rows at hand, as reading them back would take longer.

    That work asks nothing of the database until it has its result. The caller holds the exchanger's lock.
    """
    columns = {"time": rows.index.to_numpy("datetime64[us]"), **{str(name): rows[name].to_numpy() for name in rows}}
    version = Assessment.objects.values_list("inputs_version", flat=True).get(pk=exchanger.pk)
    exchanger.site.refresh_from_db()  # the lock does not cover it, and it must be as new as the version says
    today, readings = exchanger.site.today(), inputs.frame_of(exchanger, columns)
    known = Circumstances.of(exchanger, today)

    def work() -> None:
        fresh, digest = _work_out(exchanger, today, None, readings=readings, known=known)
        _store(fresh, RollUps.of(exchanger, digest, known.cleanings), version)

    return work


def current_assessment(exchanger: Exchanger) -> Assessment:
    """Today's assessment, worked out and stored first if need be."""
    stored, today = Assessment.objects.get_or_create(exchanger=exchanger)[0], exchanger.site.today()
    stored.exchanger = exchanger
    if not stored.is_stale and stored.as_of == today and stored.calibration:
        return stored
    if _carried_over(stored, today):
        return stored
    # Read after the version, so that the inputs are at least as new as it says.
    exchanger = Exchanger.objects.with_details().get(pk=exchanger.pk)
    fresh, digest = _work_out(exchanger, today, stored)
    _store(fresh, RollUps.of(exchanger, digest, inputs.cleaning_days(exchanger)), stored.inputs_version)
    return fresh


def carry_over(exchangers: QuerySet[Exchanger]) -> None:
    """Bring to today all those assessments that need no working out, with one commit for many."""
    current = Assessment.objects.filter(exchanger__in=exchangers, analysed_version=F("inputs_version"))
    today = {site.pk: site.today() for site in Site.objects.all()}
    behind = [pk for pk, site, day in current.values_list("pk", "exchanger__site", "as_of") if day != today.get(site)]
    for start in range(0, len(behind), _CARRIED_AT_ONCE):
        batch = list(current.filter(pk__in=behind[start : start + _CARRIED_AT_ONCE]).select_related("exchanger__site"))
        with transaction.atomic():
            for stored in batch:
                _carried_over(stored, stored.exchanger.site.today())


def _carried_over(stored: Assessment, today: date) -> bool:
    """Whether only its day has changed, in which case it is now today's."""
    holds_until = date.fromisoformat(stored.details.get("holds_until") or date.min.isoformat())
    if stored.is_stale or stored.as_of is None or not stored.as_of < today <= holds_until:
        return False
    unchanged = Assessment.objects.filter(pk=stored.pk, inputs_version=stored.inputs_version, as_of=stored.as_of)
    stored.as_of, stored.reason = today, days_later(stored.reason, (today - stored.as_of).days)
    unchanged.update(as_of=stored.as_of, reason=stored.reason)
    return True


def assessment_on(exchanger: Exchanger, day: date) -> Assessment:
    """The assessment as it would have been on that day. Only today's is stored."""
    if day == exchanger.site.today():
        return current_assessment(exchanger)
    # Baselines and flags are learned from all the data, so the stored ones would let the future in.
    has_later_data = (
        exchanger.readings.filter(time__gte=inputs.end_of_day(exchanger, day)).exists()
        or exchanger.cleanings.in_force().filter(date__gt=day).exists()
        or exchanger.bundles.filter(installed_on__gt=day).exists()
    )
    stored = None if has_later_data else Assessment.objects.filter(exchanger=exchanger).first()
    return _work_out(exchanger, day, None if stored and stored.is_stale else stored, until=day)[0]


def hindsight_on(exchanger: Exchanger, day: date) -> Assessment:
    """A past day judged from the stored daily values: quick, but with what has been learned since."""
    return _work_out(exchanger, day, current_assessment(exchanger))[0]


def prospect_of(exchanger: Exchanger) -> Prospect:
    """How it is expected to foul from today, and what that takes from its duty. Raises NoProspectError."""
    stored, today = current_assessment(exchanger), exchanger.site.today()
    calibration = calibration_of(stored)
    if stored.state == FoulingState.NO_DATA or calibration is None:
        raise NoProspectError(stored.reason)
    design, rules = design_of(exchanger), FoulingSettings.of(exchanger.site).rules
    daily, history = inputs.daily_frame(exchanger, today), inputs.history_until(exchanger, today)
    verdict = assess(daily, design, calibration.baseline, rules, history, today)
    return prospect(verdict, costs.operating_point_of(stored), design.arrangement, rules, today)


def recomputed(exchanger: Exchanger, stored: Assessment) -> tuple[Assessment, pd.DataFrame | None]:
    """What a stored assessment and its daily values should be, from the readings. It writes nothing."""
    assert stored.as_of is not None
    fresh, digest = _work_out(exchanger, stored.as_of, stored, is_check=True)
    return fresh, digest.daily if digest else None


def _work_out(
    exchanger: Exchanger,
    day: date,
    stored: Assessment | None,
    until: date | None = None,
    is_check: bool = False,
    readings: pd.DataFrame | None = None,
    known: Circumstances | None = None,
) -> tuple[Assessment, Digest | None]:
    """A failure reads "no data"."""
    try:
        known = known or Circumstances.of(exchanger, day)
        rules, history, digest = known.settings.rules, known.history.until(day), None
        if stored and is_check:
            digest = digests.as_calibrated(exchanger, stored, rules)
        elif stored and stored.is_stale:
            digest = digests.of_newest(exchanger, stored, rules)
        elif stored:
            digest = digests.of_stored(exchanger, stored)
        if digest and digest.covers(found := _judged(exchanger, digest, known, day)):
            return found, digest
        if readings is None:
            before = {"time__lt": inputs.end_of_day(exchanger, until)} if until else {}
            readings = inputs.readings_frame(exchanger, exchanger.readings.filter(**before))
        digest = digests.of_all(exchanger, readings, rules, history)
        return _judged(exchanger, digest, known, day), digest
    except Exception:
        logger.exception("Could not assess %s (id %s)", exchanger, exchanger.pk)
        return Assessment(exchanger=exchanger, analysed_version=1, as_of=day, reason=FAILED), None


def _judged(exchanger: Exchanger, digest: Digest, known: Circumstances, day: date) -> Assessment:
    """`digest` and the history may reach beyond `day`, and the assessment holds only until the first such thing."""
    settings, history = known.settings, known.history
    design, calibration, past = digest.design, digest.calibration, history.until(day)
    days_past = digest.daily.index.searchsorted(day.toordinal(), side="right")
    to_come = [*history.cleanings[len(past.cleanings) :], *map(date.fromordinal, digest.daily.index[days_past:][:1])]
    ends = [each - timedelta(days=1) for each in to_come]
    if calibration.habits.reference_flow:
        verdict = assess(digest.daily.iloc[:days_past], design, calibration.baseline, settings.rules, past, day)
        assessment = assessment_from(exchanger, verdict, calibration, digest.gaps, day)
        assessment.details["learned"] = digest.learned
        by_cost = costs.add_cheapest_date(
            assessment, verdict, digest.point, design.arrangement, settings, known.terms, day
        )
        ends += [verdict.holds_until, by_cost]
    else:
        assessment = assessment_from(exchanger, without_readings(design, past), calibration, [], day)
    assessment.details["holds_until"] = min(ends, default=date.max).isoformat()
    return assessment


@transaction.atomic
def _store(fresh: Assessment, roll_ups: RollUps | None, version: int) -> None:
    """If the inputs have changed since that version, whoever changed them will store newer results."""
    fresh.inputs_version = fresh.analysed_version = version
    values = {field.name: getattr(fresh, field.name) for field in Assessment._meta.concrete_fields}
    if Assessment.objects.filter(pk=fresh.pk, inputs_version=version).update(**values) and roll_ups:
        roll_ups.store()
