"""Copy every exchanger, with all that belongs to it."""

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection
from django.db.models import Max

from equipment.register.models import Exchanger
from inspections.records.models import Inspection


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


def copy_exchangers(times):
    """In SQL, since ten million rows are too many for Python. A copy's ids are its original's plus a stride."""
    owned, quote = _owned_models(), connection.ops.quote_name
    strides = {model: model._default_manager.aggregate(top=Max("pk"))["top"] or 0 for model in owned}

    def value(model, field):
        column = quote(field.column)
        if (target := field.related_model or (model if field.primary_key else None)) in owned:
            return f"{column} + copy * {strides[target]}"
        if (model, field.name) == (Inspection, "serial"):
            return f"{column} + copy * {strides[Inspection]}"
        is_tag = model is Exchanger and field.name in ("tag", "tag_key")
        return f"{column} || '/' || (copy * {strides[Exchanger]})" if is_tag else column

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
