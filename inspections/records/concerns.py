"""Keep each exchanger's stored concerns in step with its records."""

from collections.abc import Iterable, Iterator
from datetime import date

from django.db.models import Q
from django.utils.text import Truncator

from cmms.language import in_english
from equipment.register.models import Exchanger
from inspections.records import methods
from inspections.records.models import Concern, Finding, Inspection


@in_english()
def results_changed(exchanger: Exchanger) -> None:
    """Call this in the transaction that changes which results count, or what they are judged by."""
    for listener in methods.result_listeners:
        listener(exchanger)
    found = [concern for source in methods.concern_sources for concern in source(exchanger)]
    for concern in found:
        concern.exchanger = exchanger
    exchanger.concerns.all().delete()
    Concern.objects.bulk_create(found)


def standing_defects(exchanger: Exchanger) -> list[Concern]:
    return [concern for source in methods.defect_sources for concern in source(exchanger, date.max)]


def on_build_changed(exchangers: Iterable[Exchanger]) -> None:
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
            results_changed(exchanger)


def open_findings(exchanger: Exchanger, day: date) -> Iterator[Concern]:
    """A major or critical finding stands until someone closes it: a later survey may not have looked there."""
    counting = Inspection.objects.filter(exchanger=exchanger).counting(day)
    severe = Finding.objects.filter(inspection__in=counting, severity__in=["major", "critical"])
    is_open = Q(closure=None) | Q(closure__closed_at__date__gt=day) if day < exchanger.site.today() else Q(closure=None)
    for finding in severe.filter(is_open).select_related("inspection"):
        yield Concern(
            topic=str(finding).capitalize(),
            level=Concern.Level.ALARM if finding.severity == Finding.Severity.CRITICAL else Concern.Level.WARNING,
            message=Truncator(f"{finding.description} ({finding.inspection.date})").chars(200),
            provisional=finding.inspection.is_provisional,
            url=finding.inspection.lazy_url,
        )
