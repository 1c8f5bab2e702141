import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("fouling", "0006_readings_checked_by_statement")]

    operations = [
        migrations.CreateModel(
            name="WithdrawnReading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("time", models.DateTimeField()),
                ("values", models.JSONField()),
                (
                    "exchanger",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="withdrawn_readings",
                        to="register.exchanger",
                    ),
                ),
            ],
        ),
    ]
