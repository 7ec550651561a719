from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0004_series_to_prices"),
        ("imbalance", "0002_stacks_to_prices"),
        ("prices", "0001_initial"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="series",
            name="one_series",
        ),
        migrations.AddField(
            model_name="series",
            name="area",
            field=models.CharField(
                blank=True, help_text="Of another country's prices.", max_length=40
            ),
        ),
        migrations.AddField(
            model_name="series",
            name="currency",
            field=models.CharField(default="EUR", max_length=3),
        ),
        migrations.AddField(
            model_name="series",
            name="price_cap",
            field=models.FloatField(blank=True, help_text="If a user gave one.", null=True),
        ),
        migrations.AddField(
            model_name="series",
            name="price_floor",
            field=models.FloatField(blank=True, help_text="If a user gave one.", null=True),
        ),
        migrations.AddField(
            model_name="series",
            name="timezone",
            field=models.CharField(default="Europe/Dublin", max_length=64),
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.UniqueConstraint(
                fields=("key", "run_type", "detail", "area", "period_minutes", "synthetic"),
                name="one_series",
            ),
        ),
    ]
