from typing import Any

from django.db import migrations, models


def add_up_hours(apps: Any, schema_editor: Any) -> None:
    labour = apps.get_model("orders", "Labour").objects.order_by()
    own = labour.filter(order=models.OuterRef("pk")).values("order").annotate(sum=models.Sum("hours")).values("sum")
    apps.get_model("orders", "WorkOrder").objects.filter(pk__in=labour.values("order")).update(hours_worked=own)
    # PostgreSQL will not index a table while checks of its rows are waiting.
    schema_editor.connection.check_constraints(["orders_workorder"])


class Migration(migrations.Migration):
    dependencies = [("orders", "0002_fleet_indexes")]

    operations = [
        migrations.RemoveIndex(model_name="workorder", name="orders_by_completion"),
        migrations.AddField(
            model_name="workorder",
            name="hours_worked",
            field=models.FloatField(default=0, editable=False, help_text="The sum of its labour."),
        ),
        migrations.RunPython(add_up_hours, migrations.RunPython.noop),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(
                fields=["status", "completed_on", "source", "exchanger", "cost", "hours_worked"],
                name="orders_by_completion",
            ),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(
                fields=[
                    *("status", "priority", "due", "scheduled_on", "original_due"),
                    *("hours", "records", "key", "assignee", "exchanger", "id"),
                ],
                name="orders_by_priority",
            ),
        ),
    ]
