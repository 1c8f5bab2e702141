from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def name_the_points(apps: Any, schema_editor: Any) -> None:
    for concern in apps.get_model("records", "Concern").objects.filter(subjects__isnull=False):
        concern.subjects = {f"thin {point}": "" for point in concern.subjects}
        concern.save(update_fields=["subjects"])


class Migration(migrations.Migration):
    dependencies = [("records", "0007_referrals")]

    operations = [
        migrations.AlterField("concern", "points", models.JSONField(db_column="points", null=True)),
        migrations.RenameField("concern", "points", "subjects"),
        migrations.AddField("referral", "subjects", models.JSONField(default=dict, editable=False)),
        migrations.AddField("referral", "pressures", models.JSONField(default=dict, editable=False)),
        migrations.AddField(
            "referral",
            "inspection",
            models.ForeignKey(
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="referrals",
                to="records.inspection",
            ),
        ),
        migrations.RunPython(name_the_points, migrations.RunPython.noop),
    ]
