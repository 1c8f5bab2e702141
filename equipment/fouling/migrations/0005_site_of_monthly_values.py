from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def copy_sites(apps: Any, schema_editor: Any) -> None:
    exchanger = apps.get_model("register", "Exchanger").objects.filter(pk=models.OuterRef("exchanger"))
    apps.get_model("fouling", "MonthlyValue").objects.update(site=models.Subquery(exchanger.order_by().values("site")))
    # PostgreSQL will not alter a table while checks of its rows are waiting.
    schema_editor.connection.check_constraints(["fouling_monthlyvalue"])


def site(**options: Any) -> Any:
    cascade = django.db.models.deletion.CASCADE
    return models.ForeignKey(db_index=False, on_delete=cascade, related_name="+", to="accounts.site", **options)


class Migration(migrations.Migration):
    dependencies = [("fouling", "0004_fleet_indexes")]

    operations = [
        migrations.RemoveIndex(model_name="monthlyvalue", name="losses_by_month"),
        migrations.AddField(model_name="monthlyvalue", name="site", field=site(null=True)),
        migrations.RunPython(copy_sites, migrations.RunPython.noop),
        migrations.AlterField(model_name="monthlyvalue", name="site", field=site()),
        migrations.AddIndex(
            model_name="monthlyvalue",
            index=models.Index(fields=["month", "site", "lost_mwh", "regained_mwh"], name="balances_by_month"),
        ),
    ]
