from django.db import migrations, models

_MODEL = "storedinvestigation"


class Migration(migrations.Migration):
    dependencies = [
        ("investigations", "0003_penalty_studies_move"),
        ("events", "0004_series_to_prices"),
    ]

    operations = [
        migrations.AlterField(
            _MODEL,
            "run",
            models.OneToOneField(
                "runs.storedrun", models.PROTECT, null=True, related_name="investigation"
            ),
        ),
        migrations.AddField(
            _MODEL,
            "series",
            models.ForeignKey("prices.series", models.SET_NULL, null=True, related_name="+"),
        ),
        migrations.AddField(
            _MODEL,
            "removed_series",
            models.TextField(blank=True, help_text="Its name, until it is loaded again."),
        ),
        migrations.AddField(_MODEL, "trading_day", models.DateField(null=True)),
        migrations.AddField(_MODEL, "start_time", models.DateTimeField(null=True)),
        migrations.AddField(
            _MODEL,
            "threshold",
            models.FloatField(null=True, help_text="Of a high price, if not the usual one."),
        ),
        migrations.AddField(_MODEL, "price_title", models.TextField(blank=True)),
        migrations.AddField(
            _MODEL,
            "first_headline",
            models.TextField(blank=True, help_text="The price's, when it was opened."),
        ),
        migrations.AddField(
            _MODEL,
            "former_id",
            models.PositiveBigIntegerField(
                null=True,
                unique=True,
                help_text="From when published prices were numbered apart: P3.",
            ),
        ),
        migrations.AddField(
            "note",
            "former_id",
            models.PositiveBigIntegerField(null=True, help_text="As the investigation's."),
        ),
    ]
