from datetime import date

import django_tables2 as tables
from django.utils.html import format_html

from cmms.pages.tables import Table, UnknownLastColumn
from cmms.pages.tags import badge
from cmms.text import counted
from equipment.register.tables import TAG_CELL, tag_column
from scheduling.models import WorkOrder


class WorkOrderTable(Table):
    number = tables.Column(linkify=True, order_by="pk", attrs=TAG_CELL)
    tag = tag_column("register:exchanger")
    title = tables.Column()
    site = tables.Column(accessor="exchanger__site")
    source = tables.Column()
    due = tables.Column()
    status = tables.Column()
    completed = UnknownLastColumn("Completed", accessor="completed_on")

    def render_due(self, value: date, record: WorkOrder) -> str:
        if not record.days_overdue:
            return str(value)
        return format_html('{} <span class="overdue">{} overdue</span>', value, counted(record.days_overdue, "day"))

    def render_status(self, value: str, record: WorkOrder) -> str:
        return badge(record.status, value)
