from typing import Any

from django.db import migrations, models

from pricing.published.roles import PRICE_ROLES
from semweb.prices.usual import update_usual


def judge_stored_prices(apps: Any, schema_editor: object) -> None:
    for series in apps.get_model("prices", "Series").objects.filter(role__in=list(PRICE_ROLES)):
        days = apps.get_model("prices", "PriceDay").objects.filter(series=series)
        update_usual(days, list(days.values_list("trading_day", flat=True)))


class Migration(migrations.Migration):
    dependencies = [
        ("prices", "0002_markets"),
    ]

    operations = [
        migrations.AddField(
            model_name="priceday",
            name="usual_high",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="priceday",
            name="usual_low",
            field=models.FloatField(null=True),
        ),
        migrations.AlterField(
            model_name="series",
            name="role",
            field=models.CharField(
                choices=[
                    ("smp", "SMP"),
                    ("imbalance_price", "Imbalance price"),
                    ("settlement_price", "Settlement price"),
                    ("day_ahead_price", "Day-ahead price"),
                    ("intraday_price", "Intraday price"),
                    ("price", "Other price"),
                    ("shadow_price", "Shadow price"),
                    ("load", "Load"),
                    ("load_forecast", "Load forecast"),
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
        migrations.RunPython(judge_stored_prices, migrations.RunPython.noop),
    ]
