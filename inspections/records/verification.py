"""Hold the stored concerns, which lists and the scheduler read, against the records that they come from."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from django.db import transaction

from cmms import registry
from equipment.register.models import Exchanger
from equipment.register.services import locked
from inspections.records import methods
from inspections.records.concerns import results_changed
from inspections.records.models import Concern


def check_concerns() -> Iterator[registry.Fault]:
    for exchanger in Exchanger.objects.with_details().iterator(chunk_size=200):
        stored = _claims(exchanger.concerns.all())
        fresh = _claims(concern for source in methods.concern_sources for concern in source(exchanger))
        fresh += _claims(each.as_concern() for each in exchanger.referrals.waiting())
        if topics := sorted({claim[0] for claim in (stored - fresh) + (fresh - stored)}):
            words = f"what is stored under “{'”, “'.join(topics)}” does not follow from the records"
            yield registry.Fault(f"{exchanger} at {exchanger.site}: {words}", partial(_rebuild, exchanger))


def _claims(concerns: Iterable[Concern]) -> Counter[tuple[Any, ...]]:
    return Counter((each.topic, str(each.level), each.due, each.alarm_from, each.provisional) for each in concerns)


@transaction.atomic
def _rebuild(exchanger: Exchanger) -> None:
    results_changed(locked(exchanger), vouched=True)  # what was stored is known to be wrong


registry.data_checks["Integrity assessments"] = check_concerns
