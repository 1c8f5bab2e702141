"""Where each shot position stands after its shots and repairs."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import cast

from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.language import Words
from cmms.phrases import phrase
from cmms.text import name_key
from equipment.register.models import Exchanger
from inspections.radiography.interpretation import suggest
from inspections.radiography.models import Repair, Shot, Weld
from inspections.records.models import Concern, Inspection
from inspections.records.models.concerns import Subjects, subject

EXTRA_SPOTS = 2
# Each standing's badge and words.
NEEDS_REPAIR = ("rejected", _("Needs repair"))
NEEDS_RESHOT = ("reshoot", _("Needs a re-shot"))
AWAITS_APPROVAL = ("reshoot", _("Awaits approval"))
ACCEPTED = ("accepted", pgettext_lazy("a shot", "Accepted"))


@dataclass(frozen=True)
class Position:
    shots: list[Shot]  # oldest first
    repairs: list[Repair]

    @property
    def name(self) -> str:
        return self.shots[0].position

    @property
    def rejections(self) -> list[Shot]:
        return [shot for shot in self.shots if shot.decision == Shot.Decision.REJECTED]

    @property
    def first_rejection(self) -> Shot | None:
        return next(iter(self.rejections), None)

    @property
    def standing(self) -> tuple[str, Words]:
        # A film that cannot be read settles nothing. Of two films in one record, a rejection stands.
        judged = [shot for shot in self.shots if shot.decision != Shot.Decision.RESHOOT]
        latest = [shot for shot in judged if shot.inspection.serial == judged[-1].inspection.serial]
        if not latest:
            return NEEDS_RESHOT
        if any(shot.decision == Shot.Decision.REJECTED for shot in latest):
            return NEEDS_RESHOT if self._is_repaired else NEEDS_REPAIR
        if any(repair.date > latest[0].inspection.date for repair in self.repairs):
            return NEEDS_RESHOT
        # To accept what the rules would not is an inspector's call, and anyone may have typed it in.
        is_unsigned = any(shot.inspection.is_provisional and suggest(shot).is_overruled for shot in latest)
        if not self.rejections:
            return AWAITS_APPROVAL if is_unsigned else ACCEPTED
        # A flaw does not go away because a later film misses it, unless the interpreter says why.
        since = judged[judged.index(self.rejections[-1]) + 1 :]
        if not (self._is_repaired or any(shot.decision_note for shot in since)):
            return NEEDS_REPAIR
        is_unsigned |= _any_approved(self.rejections) and not _any_approved(since)
        return AWAITS_APPROVAL if is_unsigned else ACCEPTED

    @property
    def _is_repaired(self) -> bool:
        """Since its last rejection. A repair on the day of a second one is taken to have come before that film."""
        left, is_open = [repair.date for repair in self.repairs], False
        for day in {shot.inspection.serial: shot.inspection.date for shot in self.rejections}.values():
            is_open &= not any(each < day for each in left)
            left = [each for each in left if each >= day]
            if is_open and day in left:
                left.remove(day)
            is_open = True
        return bool(left)


def _any_approved(shots: list[Shot]) -> bool:
    return not all(shot.inspection.is_provisional for shot in shots)


@dataclass(frozen=True)
class WeldState:
    weld: Weld
    positions: list[Position]

    @property
    def spots_owed(self) -> int:
        """A failed spot calls for two more, at new places, shot after it."""
        if self.weld.extent != Weld.Extent.SPOT:
            return 0

        def order(shot: Shot) -> tuple[object, ...]:
            return shot.inspection.date, shot.inspection.serial

        readable = [[shot for shot in each.shots if shot.decision != Shot.Decision.RESHOOT] for each in self.positions]
        # Within one record the new spots come first, since they cannot answer a failure in that same record.
        events = [(order(shots[0]), 0) for shots in readable if shots]
        events += [(order(failed), 1) for each in self.positions if (failed := each.first_rejection)]
        owed = 0
        for _order, is_failure in sorted(events):
            owed = owed + EXTRA_SPOTS if is_failure else max(owed - 1, 0)
        return owed


def weld_states(exchanger: Exchanger, day: date = date.max) -> list[WeldState]:
    welds = list(exchanger.welds.all())
    if not welds:
        return []
    counting = Shot.objects.filter(inspection__in=Inspection.objects.filter(exchanger=exchanger).counting(day))
    shots: dict[int, dict[str, list[Shot]]] = defaultdict(lambda: defaultdict(list))
    counting = counting.select_related("inspection", "weld").prefetch_related("indications")
    for shot in counting.order_by("inspection__date", "inspection__serial", "pk"):
        shots[shot.weld_id][name_key(shot.position)].append(shot)
    repairs = defaultdict(list)
    for repair in Repair.objects.filter(weld__exchanger=exchanger, date__lte=day):
        repairs[repair.weld_id, name_key(repair.position)].append(repair)
    return [
        WeldState(weld, [Position(taken, repairs[weld.pk, key]) for key, taken in shots[weld.pk].items()])
        for weld in welds
    ]


def concerns(exchanger: Exchanger, day: date) -> Iterator[Concern]:
    url = cast(str, reverse_lazy("radiography:exchanger", args=[exchanger.pk]))
    for state in weld_states(exchanger, day):
        provisional = any(shot.inspection.is_provisional for each in state.positions for shot in each.shots)
        for level, message, subjects in _faults(state):
            yield Concern(
                topic=phrase("Welds"), level=level, message=message, provisional=provisional, url=url, subjects=subjects
            )


def _faults(state: WeldState) -> Iterator[tuple[Concern.Level, str, Subjects]]:
    weld = state.weld
    for standing, level, words in (
        (NEEDS_REPAIR, Concern.Level.ALARM, phrase("{weld!s} needs repair at {places!s}.")),
        (NEEDS_RESHOT, Concern.Level.WARNING, phrase("{weld!s} needs a re-shot at {places!s}.")),
        (
            AWAITS_APPROVAL,
            Concern.Level.WARNING,
            phrase("The shot that clears {weld!s} at {places!s} awaits approval."),
        ),
    ):
        if positions := [each for each in state.positions if each.standing == standing]:
            # A repair leaves it the same subject, until a shot shows that the flaw is gone.
            subjects: Subjects = {}
            flawed = (each for each in positions if each.rejections or standing == AWAITS_APPROVAL)
            for shot in (each.first_rejection or each.shots[0] for each in flawed):
                place = f"{weld.pk} {name_key(shot.position)}"
                subjects |= subject("weld", place, place, shot.inspection.date)
            yield level, words.format(weld=weld, places=", ".join(each.name for each in positions)), subjects
    if owed := state.spots_owed:
        message = (
            phrase("A spot on {weld!s} failed, which calls for 1 more spot.", weld=weld)
            if owed == 1
            else phrase("A spot on {weld!s} failed, which calls for {count:d} more spots.", weld=weld, count=owed)
        )
        if sum(each.first_rejection is not None for each in state.positions) > 1:
            message += " " + phrase("As more than one has failed, consider radiographing the whole weld.")
        yield Concern.Level.WARNING, message, subject("spots", weld.pk, weld.pk)
