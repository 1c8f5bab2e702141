"""Grow the demo into a large company, by copying its exchangers with all that belongs to them."""

from datetime import timedelta

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Max
from django.utils import timezone

from cmms.copying import copy_row
from equipment.fouling.models import Reading
from equipment.register.models import Exchanger
from inspections.records.models import Inspection
from inspections.thickness.models import ThicknessReading
from scheduling.orders.models import WorkOrder
from tests.benchmarks.speed.support import settle
from tests.factories import load

EXCHANGERS, READINGS, THICKNESSES, ORDERS = 5_000, 10_000_000, 500_000, 100_000


def grow(scale):
    """The mix is that of the full size whatever the scale, which sets only the number of copies."""
    copies = -(-EXCHANGERS // Exchanger.objects.count())
    _add_surveys(THICKNESSES // copies - ThicknessReading.objects.count())
    closed = list(WorkOrder.objects.filter(status="closed"))
    with transaction.atomic():
        for number in range(ORDERS // copies + 1 - WorkOrder.objects.count()):
            order, earlier = closed[number % len(closed)], timedelta(days=730 * (1 + number // len(closed)))
            copy_row(order, due=order.due - earlier, completed_on=order.completed_on - earlier)
        older = list(Reading.objects.order_by("-time")[: READINGS // copies + 1 - Reading.objects.count()])
        for reading in older:
            reading.pk, reading.time = None, reading.time - timedelta(days=800)
        Reading.objects.bulk_create(older)
        _copy(max(round(copies * scale), 2) - 1)
    settle()


def _add_surveys(count):
    unseen = list(Exchanger.objects.active().filter(components=None))
    days = [timezone.localdate() - timedelta(days=700 * age + 30) for age in range(5)]
    rows = [
        f"{exchanger.tag},Shell,P-{point},{day},{9 + 0.1 * age:.1f},10,5"
        for exchanger in unseen
        for point in range(count // (len(unseen) * len(days)) + 1)
        for age, day in enumerate(days)
    ]
    load("thickness", "\n".join(["tag,component,point,date,thickness [mm],nominal [mm],t_min [mm]", *rows]))


def _owned_models():
    """Those that cannot exist without an exchanger, directly or through another."""
    owned = {Exchanger}
    while more := {
        model
        for model in apps.get_models(include_auto_created=True)
        if model not in owned and model._meta.app_label not in ("scheduler", "shutdowns", "campaigns")
        if any(field.related_model in owned and not field.null for field in model._meta.concrete_fields)
    }:
        owned |= more
    return owned


def _copy(times):
    """In SQL, since ten million rows are too many for Python. A copy's ids are its original's plus a stride."""
    owned, quote = _owned_models(), connection.ops.quote_name
    strides = {model: model._default_manager.aggregate(top=Max("pk"))["top"] or 0 for model in owned}

    def value(model, field):
        column = quote(field.column)
        if (target := field.related_model or (model if field.primary_key else None)) in owned:
            return f"{column} + copy * {strides[target]}"
        if (model, field.name) == (Inspection, "serial"):
            return f"{column} + copy * {strides[Inspection]}"
        return f"{column} || '/' || copy" if model is Exchanger and field.name in ("tag", "tag_key") else column

    numbers = " UNION ALL ".join(f"SELECT {number + 1} AS copy" for number in range(times))
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql" and connection.connection.info.parameter_status("is_superuser") == "on":
            # Copies of sound rows are sound, and checking their foreign keys one by one takes minutes.
            cursor.execute("SET LOCAL session_replication_role = replica")
        for model in owned:
            table, fields = quote(model._meta.db_table), model._meta.concrete_fields
            names, values = (
                ", ".join(each) for each in zip(*((quote(f.column), value(model, f)) for f in fields), strict=True)
            )
            cursor.execute(
                f"INSERT INTO {table} ({names}) SELECT {values} FROM ({numbers}) AS copies CROSS JOIN {table}"
            )
        for statement in connection.ops.sequence_reset_sql(no_style(), owned):
            cursor.execute(statement)
