"""Mappings that are kept from one import to the next."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.utils import timezone

from cmms import history
from cmms.accounts.models import User
from cmms.phrases import phrase
from cmms.tables.headings import Link
from cmms.tables.kinds import TableKind
from cmms.tables.models import InstrumentMapping
from cmms.tables.permissions import FORGET_MAPPINGS
from cmms.text import name_key


def kept_links(kind: TableKind, user: User) -> list[Link]:
    if not kind.is_log:
        return []
    kept = InstrumentMapping.objects.visible_to(user).filter(column__in=[column.name for column in kind.columns])
    fields = ("instrument", "column", "unit", "exchanger__tag", "exchanger__site__name")
    return [Link(*values) for values in kept.order_by("-mapped_at", "-pk").values_list(*fields)]


def keep_links(exchanger: Any, links: Iterable[Link], *, by: User) -> list[str]:
    """Gives the notes. A channel may have a name in the historian and another on a log sheet, and both are kept."""
    links, kept = list(dict.fromkeys(links)), []
    if not links:
        return []
    stored = list(InstrumentMapping.objects.filter(exchanger=exchanger).order_by("mapped_at", "pk"))
    for link in links:
        same = [each for each in stored if name_key(each.instrument) == name_key(link.instrument)]
        wanted = {each.column for each in links if name_key(each.instrument) == name_key(link.instrument)}
        # Its own row, or else one that it has been moved from.
        rows = [each for each in same if each.column == link.column] or [
            each for each in same if each.column not in wanted
        ]
        mapping = rows[0] if rows else InstrumentMapping(exchanger=exchanger, instrument=link.instrument[:300])
        is_latest = [each for each in stored if each.column == link.column][-1:] == [mapping]
        if is_latest and mapping.unit == link.unit:
            continue
        mapping.column, mapping.unit, mapping.mapped_at = link.column, link.unit[:60], timezone.now()
        mapping.save()
        stored = [*(each for each in stored if each != mapping), mapping]
        kept.append(str(mapping))
    if not kept:
        return []
    history.record(exchanger, by, phrase("Mapped {mappings}", mappings=", ".join(kept)), {})
    return [phrase("Kept for the next file of {tag!s}: {mappings}.", tag=exchanger, mappings=", ".join(kept))]


@transaction.atomic
def forget_mapping(mapping: InstrumentMapping, *, by: User) -> None:
    FORGET_MAPPINGS.require(by, mapping.exchanger.site)
    history.record(mapping.exchanger, by, phrase("Forgot the mapping of {mapping}", mapping=mapping), {})
    mapping.delete()
