from collections.abc import Collection
from datetime import date
from decimal import Decimal

import django_tables2 as tables
from django.utils.formats import date_format
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext, pgettext_lazy

from cmms.language import retell, say, say_count
from cmms.pages.tables import NUMERIC, Table, UnknownLastColumn
from cmms.pages.tags import badge, money
from equipment.register.tables import TAG_CELL, tag_column
from scheduling.orders.models import Priority, WorkOrder

_NO_WRAP = {"td": {"class": "text-nowrap"}}


class WorkOrderTable(Table):
    pick = tables.Column(
        "", accessor="pk", orderable=False, visible=False, exclude_from_export=True, attrs={"th": {"id": "pick-all"}}
    )
    number = tables.Column(_("Number"), linkify=True, order_by="pk", attrs=TAG_CELL)
    tag = tag_column("register:exchanger")
    title = tables.Column(_("Title"))
    site = tables.Column(accessor="exchanger__site", visible=False)
    source = tables.Column()
    priority = tables.Column(_("Priority"))
    due = tables.Column(_("Due"), attrs=_NO_WRAP)
    status = tables.Column(_("Status"))
    scheduled = UnknownLastColumn(pgettext_lazy("order", "Scheduled"), accessor="scheduled_on", attrs=_NO_WRAP)
    crew = tables.Column(_("Given to"), order_by=("assignee__name", "contractor"))
    completed = UnknownLastColumn(pgettext_lazy("order", "Done"), accessor="completed_on", attrs=_NO_WRAP)
    cost = UnknownLastColumn(_("Cost"), attrs=NUMERIC)
    currency = tables.Column(accessor="exchanger__site__currency", visible=False)

    picked: Collection[str] = ()  # ids, as they were posted

    def render_pick(self, record: WorkOrder) -> str:
        box = '<input class="form-check-input" type="checkbox" name="orders" value="{}" form="bulk" aria-label="{}"{}>'
        checked = " checked" if str(record.pk) in self.picked else ""
        return format_html(box, record.pk, say("Pick {order}", order=record), checked) if record.is_open else ""

    def render_title(self, value: str, record: WorkOrder) -> str:
        marks = {
            badge("warning", pgettext("order", "Flagged")): record.flag,
            badge("deferred", pgettext("order", "Deferred")): record.original_due,
            badge("retired", say("Exchanger retired")): record.is_left_on_retired,
        }
        shown = format_html_join(" ", "{}", ([mark] for mark, applies in marks.items() if applies))
        return format_html("{} {}", retell(value), shown)

    def render_priority(self, value: str, record: WorkOrder) -> str:
        return badge("alarm", value) if record.priority == Priority.URGENT and record.is_open else value

    def render_due(self, value: date, record: WorkOrder) -> str:
        if not record.days_overdue:
            return date_format(value)
        late = say_count("{count:,} day overdue", "{count:,} days overdue", record.days_overdue)
        return format_html('{} <span class="overdue d-block">{}</span>', date_format(value), late)

    def render_scheduled(self, value: date, record: WorkOrder) -> str:
        if not record.is_scheduled_late or record.days_overdue:
            return date_format(value)
        return format_html('{} <span class="overdue d-block">{}</span>', date_format(value), say("after it is due"))

    def value_scheduled(self, value: date) -> date:
        return value

    def render_status(self, value: str, record: WorkOrder) -> str:
        return badge(record.status, value)

    def render_cost(self, record: WorkOrder) -> str:
        return money(record.cost, record.exchanger.site.currency)

    def value_cost(self, value: Decimal) -> float:
        return float(value)
