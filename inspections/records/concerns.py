"""Keep each exchanger's stored concerns in step with its records."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date

from django.db.models import Q
from django.utils.text import Truncator

from cmms.language import in_english
from equipment.register.models import Exchanger
from inspections.records import guard, methods
from inspections.records.models import Concern, Finding, Inspection
from inspections.records.models.concerns import Subjects, subject


@in_english()
def results_changed(
    exchanger: Exchanger, *, vouched: bool = False, record: Inspection | None = None, is_of_design: bool = False
) -> None:
    """Call this in the transaction that changes which results count, or what they are judged by.

    An alarm that the change ends is referred to an inspector, unless it is `vouched` for: it is an inspector's own
    evidence or judgement, or the repair itself. If it is all in one `record`, approving that confirms the referral.
    An overdue inspection that it puts off is referred too, if the change `is_of_design` and brings no results.
    """
    for listener in methods.result_listeners:
        listener(exchanger)
    found = [concern for source in methods.concern_sources for concern in source(exchanger)]
    referrals = guard.review(exchanger, found, vouched=vouched, record=record, is_of_design=is_of_design)
    found += [each.as_concern() for each in referrals]
    for concern in found:
        concern.exchanger = exchanger
    exchanger.concerns.all().delete()
    Concern.objects.bulk_create(found)


def standing_defects(exchanger: Exchanger) -> list[Concern]:
    return [concern for source in methods.defect_sources for concern in source(exchanger, date.max)]


def alarms_of(exchanger: Exchanger) -> list[str]:
    """Those that stand, and those whose end no inspector has confirmed."""
    standing = [each.current_message for each in exchanger.concerns.all() if each.standing == "alarm"]
    return [*standing, *exchanger.referrals.waiting().values_list("message", flat=True)]


def on_build_changed(exchangers: Iterable[Exchanger], vouched: bool = False) -> None:
    # Most exchangers in a register that is being loaded have nothing to assess.
    for exchanger in exchangers:
        if any(
            rows.exists()
            for rows in (
                exchanger.inspections,
                exchanger.plugs,
                exchanger.plug_counts,
                exchanger.failures,
                exchanger.concerns,
                exchanger.referrals,
            )
        ):
            results_changed(exchanger, vouched=vouched, is_of_design=True)


def open_findings(exchanger: Exchanger, day: date) -> Iterator[Concern]:
    """A major or critical finding stands until someone closes it: a later survey may not have looked there."""
    counting = Inspection.objects.filter(exchanger=exchanger).counting(day)
    severe = Finding.objects.filter(inspection__in=counting, severity__in=["major", "critical"])
    is_open = Q(closure=None) | Q(closure__closed_at__date__gt=day) if day < exchanger.site.today() else Q(closure=None)
    counted = Counter[tuple[Inspection, str]]()
    for finding in severe.filter(is_open).select_related("inspection"):
        # By number, so that rewording one, or copying it into a correction, does not end it.
        record, subjects = finding.inspection, Subjects()
        for grade in {"major", finding.severity}:
            counted[record, grade] += 1
            place = f"{record.serial} {counted[record, grade]}"
            subjects |= subject(grade, place, place)
        yield Concern(
            topic=str(finding).capitalize(),
            level=Concern.Level.ALARM if finding.severity == Finding.Severity.CRITICAL else Concern.Level.WARNING,
            message=Truncator(f"{finding.description} ({record.date})").chars(200),
            provisional=record.is_provisional,
            url=record.lazy_url,
            subjects=subjects,
        )
