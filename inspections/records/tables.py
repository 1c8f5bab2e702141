from typing import Any

import django_tables2 as tables
import pandas as pd
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from cmms.language import in_english, retell, say
from cmms.pages.tables import Table
from cmms.pages.tags import badge
from equipment.register.models import Exchanger
from equipment.register.tables import TAG_CELL, tag_column
from inspections.records.models import Concern, Inspection


class InspectionTable(Table):
    number = tables.Column(_("Number"), linkify=True, order_by=("serial", "revision"), attrs=TAG_CELL)
    date = tables.Column(attrs={"td": {"class": "text-nowrap"}})
    tag = tag_column("records:exchanger")
    site = tables.Column(_("Site"), accessor="exchanger__site")
    method = tables.Column()
    inspector = tables.Column()
    status = tables.Column()
    approved_by = tables.Column(_("Approved by"))

    def render_status(self, record: Inspection) -> str:
        return badge(*record.standing)


# untranslated: the columns of a file
@in_english()
def concerns_frame(concerns: list[Concern]) -> pd.DataFrame:
    rows = [
        (
            each.exchanger.tag,
            each.exchanger.site,
            each.standing_label,
            each.topic,
            each.current_message,
            each.due,
            each.provisional,
        )
        for each in concerns
    ]
    return pd.DataFrame(rows, columns=["Tag", "Site", "Standing", "Topic", "Why", "Due", "Provisional"])


class IntegrityColumn(tables.Column):
    """An exchanger's most urgent concern. Without any records it has no data, which is not ok."""

    def __init__(self, **options: Any) -> None:
        super().__init__(_("Integrity"), accessor="pk", orderable=False, **options)

    def render(self, record: Exchanger) -> str:
        worst = min(record.concerns.all(), key=lambda concern: concern.urgency, default=None)
        if worst is None:
            return badge("no_data", say("No data"))
        return format_html(
            '<span title="{}">{}</span>', retell(worst.message), badge(worst.standing, worst.standing_label)
        )
