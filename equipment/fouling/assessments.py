"""Keep the stored daily values and assessments in step with their inputs.

A change raises the assessment's `inputs_version` in its own transaction, and the work is redone
after the commit. If that never happens, the next reader or scheduler pass sees the gap and does it.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date

import pandas as pd
from django.db import transaction
from django.db.models import Case, F, Q, QuerySet, Value, When

from cmms.accounts.models import Site
from cmms.grouping import batches
from equipment.engineering.economics.prospect import NoProspectError, Prospect, prospect
from equipment.engineering.fouling.reasons import days_later
from equipment.engineering.fouling.verdict import assess
from equipment.fouling import costs, inputs
from equipment.fouling.circumstances import Circumstances
from equipment.fouling.design import design_of
from equipment.fouling.models import Assessment, FoulingState
from equipment.fouling.roll_ups import RollUps, store_roll_ups
from equipment.fouling.storage import calibration_of
from equipment.fouling.working_out import work_out
from equipment.register.models import Exchanger

# Enough to share the queries, and few enough that SQLite's other writers hardly wait for their commit.
_AT_ONCE = 50
_RESULTS = [field.name for field in Assessment._meta.concrete_fields if not field.primary_key]


def mark_stale(exchangers: Iterable[Exchanger]) -> None:
    ids = [exchanger.pk for exchanger in exchangers]
    Assessment.objects.bulk_create([Assessment(exchanger_id=pk) for pk in ids], ignore_conflicts=True)
    Assessment.objects.filter(pk__in=ids).update(inputs_version=F("inputs_version") + 1, readings_changed_on=None)


def on_inputs_changed(exchangers: list[Exchanger]) -> None:
    mark_stale(exchangers)
    transaction.on_commit(lambda: refresh(exchanger.pk for exchanger in exchangers), robust=True)


def on_readings_changed(since: Mapping[int, date]) -> None:
    """Like `on_inputs_changed`, for exchangers by id, but each one's days before its date may be kept.

    The caller holds their locks.
    """
    is_current, changed_on = Q(analysed_version=F("inputs_version")), F("readings_changed_on")
    Assessment.objects.bulk_create([Assessment(exchanger_id=pk) for pk in since], ignore_conflicts=True)
    for day in set(since.values()):
        # Where something else is waiting to be redone it stays null, which means everything.
        earliest = Case(When(is_current | Q(readings_changed_on__gt=day), then=Value(day)), default=changed_on)
        stored = Assessment.objects.filter(pk__in=[pk for pk, own in since.items() if own == day])
        stored.update(inputs_version=F("inputs_version") + 1, readings_changed_on=earliest)
    transaction.on_commit(lambda: refresh(since), robust=True)


def refresh(ids: Iterable[int]) -> None:
    # One transaction may ask many times, and all but the first find nothing to do.
    stale = Assessment.objects.exclude(analysed_version=F("inputs_version"))
    for batch in _batches(stale, list(ids)):
        _redoing(batch)()


def bring_up_to_date(exchangers: QuerySet[Exchanger]) -> None:
    """As `current_assessment` would for each that has one stored, with one commit for many."""
    stored = Assessment.objects.filter(exchanger__in=exchangers)
    today = {site.pk: site.today() for site in Site.objects.all()}
    standing = stored.values_list("pk", "exchanger__site", "as_of", F("inputs_version") - F("analysed_version"))
    behind = [pk for pk, site, day, changes in standing if changes or day != today.get(site)]
    for batch in _batches(Assessment.objects.select_related("exchanger__site"), behind):
        with transaction.atomic():
            left = [each for each in batch if not _carried_over(each, each.exchanger.site.today())]
        if left:
            _redoing(left)()


def _batches(stored: QuerySet[Assessment], ids: list[int]) -> Iterator[list[Assessment]]:
    """Each is read only when its turn comes."""
    return filter(None, (list(stored.filter(pk__in=some).order_by("pk")) for some in batches(sorted(ids), _AT_ONCE)))


def first_assessments(rows: Mapping[int, pd.DataFrame]) -> Callable[[], object]:
    """Gives the work of assessing exchangers, by id, from the rows at hand, as reading them back would take longer.

    That work asks nothing of the database until it has its results. The caller holds their locks.
    """
    return _redoing(list(Assessment.objects.filter(pk__in=rows)), rows)


def current_assessment(exchanger: Exchanger) -> Assessment:
    """Today's assessment, worked out and stored first if need be."""
    return _current(exchanger, None)


def current_assessments(exchangers: Sequence[Exchanger]) -> dict[Exchanger, Assessment]:
    """The same for many, in one query unless some are behind."""
    stored = Assessment.objects.in_bulk([each.pk for each in exchangers])
    return {each: _current(each, stored.get(each.pk)) for each in exchangers}


def _current(exchanger: Exchanger, stored: Assessment | None) -> Assessment:
    stored, today = stored or Assessment.objects.get_or_create(exchanger=exchanger)[0], exchanger.site.today()
    stored.exchanger = exchanger
    if (not stored.is_stale and stored.as_of == today and stored.calibration) or _carried_over(stored, today):
        return stored
    return _redoing([stored])()[0]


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
    kept = None if stored and stored.is_stale else stored
    return work_out(Circumstances.of(exchanger, day), kept, until=day).assessment


def hindsight_on(exchanger: Exchanger, day: date) -> Assessment:
    """A past day judged from the stored daily values: quick, but with what has been learned since."""
    stored = current_assessment(exchanger)
    return work_out(Circumstances.of(exchanger, day), stored).assessment


def prospect_of(exchanger: Exchanger) -> Prospect:
    """How it is expected to foul from today, and what that takes from its duty. Raises NoProspectError."""
    stored, today = current_assessment(exchanger), exchanger.site.today()
    calibration = calibration_of(stored)
    if stored.state == FoulingState.NO_DATA or calibration is None:
        raise NoProspectError(stored.reason)
    known, design = Circumstances.of(exchanger, today), design_of(exchanger)
    rules = known.settings.rules
    verdict = assess(inputs.daily_frame(exchanger, today), design, calibration.baseline, rules, known.past, today)
    return prospect(verdict, costs.operating_point_of(stored), design.arrangement, rules, today)


def recomputed(exchanger: Exchanger, stored: Assessment) -> tuple[Assessment, pd.DataFrame | None]:
    """What a stored assessment and its daily values should be, from the readings. It writes nothing."""
    assert stored.as_of is not None
    working = work_out(Circumstances.of(exchanger, stored.as_of), stored, is_check=True)
    return working.assessment, working.digest.daily if working.digest else None


def _redoing(
    stored: Sequence[Assessment], at_hand: Mapping[int, pd.DataFrame] | None = None
) -> Callable[[], list[Assessment]]:
    """Loads what these assessments need, and gives the work of making and storing today's."""
    by_id = {each.pk: each for each in stored}
    # Read after the versions, so that the inputs are at least as new as those say.
    circumstances = Circumstances.of_each(list(Exchanger.objects.with_details().filter(pk__in=by_id).order_by("pk")))

    def redone(known: Circumstances) -> tuple[Assessment, RollUps | None]:
        old = by_id[known.exchanger.pk]
        working = work_out(known, at_hand=at_hand[old.pk]) if at_hand else work_out(known, old)
        working.assessment.inputs_version = working.assessment.analysed_version = old.inputs_version
        return working.assessment, RollUps.of(known, working.digest)

    def work() -> list[Assessment]:
        results = dict(map(redone, circumstances))
        # To wait for one lock while holding others could deadlock, so those that are locked are stored one by one.
        for passed_over in _store(results, wait=len(results) == 1):
            _store({passed_over: results[passed_over]}, wait=True)
        return list(results)

    return work


@transaction.atomic
def _store(results: Mapping[Assessment, RollUps | None], *, wait: bool) -> list[Assessment]:
    """Gives those that it could not lock. Whoever has changed the inputs since a result will store a newer one."""
    rows = Assessment.objects.select_for_update(no_key=True, skip_locked=not wait)
    versions = dict(rows.filter(pk__in=[each.pk for each in results]).values_list("pk", "inputs_version"))
    fresh = [each for each in results if versions.get(each.pk) == each.inputs_version]
    Assessment.objects.bulk_create(fresh, update_conflicts=True, unique_fields=["exchanger"], update_fields=_RESULTS)
    store_roll_ups([roll_ups for each in fresh if (roll_ups := results[each])])
    return [each for each in results if each.pk not in versions]
