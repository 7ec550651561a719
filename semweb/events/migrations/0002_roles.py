from typing import Any

from django.db import migrations, models

from pricing.history.roles import detail_in, role_of, run_type_in


def give_roles(apps: Any, schema_editor: Any) -> None:
    """Each stored series takes the role that its name gives. No value changes."""
    for series in apps.get_model("events", "Series").objects.all():
        series.role, series.detail = role_of(series.name), detail_in(series.name)[:250]
        series.run_type = series.run_type or run_type_in(series.name)
        series.save()


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0001_initial"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="series",
            name="one_series",
        ),
        migrations.AddField(
            model_name="priceday",
            name="backups",
            field=models.JSONField(
                default=list, help_text="The seconds that took the back-up price."
            ),
        ),
        migrations.AddField(
            model_name="series",
            name="detail",
            field=models.CharField(
                blank=True, help_text="What tells it from others of its role.", max_length=250
            ),
        ),
        migrations.AddField(
            model_name="series",
            name="role",
            field=models.CharField(
                choices=[
                    ("smp", "SMP"),
                    ("imbalance_price", "Imbalance price"),
                    ("settlement_price", "Settlement price"),
                    ("day_ahead_price", "Day-ahead price"),
                    ("price", "Other price"),
                    ("shadow_price", "Shadow price"),
                    ("load", "Load"),
                    ("wind", "Wind"),
                    ("wind_forecast", "Wind forecast"),
                    ("qniv", "QNIV"),
                    ("pmea", "PMEA"),
                    ("backup_price", "Back-up price"),
                    ("scarcity_price", "Scarcity price"),
                    ("other", "Other context"),
                ],
                default="price",
                max_length=20,
            ),
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.UniqueConstraint(
                fields=("key", "run_type", "detail", "period_minutes", "synthetic"),
                name="one_series",
            ),
        ),
        migrations.RunPython(give_roles, migrations.RunPython.noop),
    ]
