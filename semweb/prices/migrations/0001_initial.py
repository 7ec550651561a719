"""The tables come from the apps `events` and `imbalance`, whose migrations rename them."""

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.CreateModel(
                    name="ImbalanceDay",
                    fields=[
                        (
                            "id",
                            models.BigAutoField(
                                auto_created=True,
                                primary_key=True,
                                serialize=False,
                                verbose_name="ID",
                            ),
                        ),
                        (
                            "trading_day",
                            models.DateField(
                                help_text="From 23:00 Irish time on the evening before."
                            ),
                        ),
                        ("synthetic", models.BooleanField(default=False)),
                        (
                            "rules_json",
                            models.JSONField(
                                default=dict, help_text="Those under which it was summarised."
                            ),
                        ),
                        (
                            "period_count",
                            models.PositiveSmallIntegerField(
                                default=0, help_text="Periods with a stack."
                            ),
                        ),
                        ("unpriced_count", models.PositiveSmallIntegerField(default=0)),
                        ("all_flagged_count", models.PositiveSmallIntegerField(default=0)),
                        (
                            "differing_count",
                            models.PositiveSmallIntegerField(
                                default=0, help_text="From the published."
                            ),
                        ),
                        ("spike_count", models.PositiveSmallIntegerField(default=0)),
                        ("peak_price", models.FloatField(null=True)),
                        ("lowest_price", models.FloatField(null=True)),
                        (
                            "outline",
                            models.JSONField(
                                default=list, help_text="Each half hour's most extreme price."
                            ),
                        ),
                    ],
                    options={
                        "ordering": ["-trading_day", "synthetic"],
                        "constraints": [
                            models.UniqueConstraint(
                                fields=("trading_day", "synthetic"), name="one_imbalance_day"
                            )
                        ],
                    },
                ),
                migrations.CreateModel(
                    name="MsqDay",
                    fields=[
                        (
                            "id",
                            models.BigAutoField(
                                auto_created=True,
                                primary_key=True,
                                serialize=False,
                                verbose_name="ID",
                            ),
                        ),
                        ("trading_day", models.DateField(db_index=True)),
                        ("market", models.CharField(max_length=8)),
                        ("run_type", models.CharField(blank=True, max_length=3)),
                        ("synthetic", models.BooleanField(default=False)),
                        ("period_minutes", models.PositiveSmallIntegerField()),
                        ("format_version", models.PositiveSmallIntegerField(default=1)),
                        ("units", models.JSONField()),
                        (
                            "packed",
                            models.BinaryField(
                                help_text="MW as 8-byte floats, a row per unit, deflated."
                            ),
                        ),
                        (
                            "digest",
                            models.CharField(
                                help_text="Of the units and their values.", max_length=64
                            ),
                        ),
                        (
                            "source",
                            models.TextField(
                                blank=True, help_text="The files that last changed it."
                            ),
                        ),
                        (
                            "attribution",
                            models.JSONField(help_text="As last worked out.", null=True),
                        ),
                        (
                            "attributed_from",
                            models.CharField(
                                blank=True, help_text="Its inputs' digest.", max_length=64
                            ),
                        ),
                    ],
                    options={
                        "ordering": ["trading_day", "run_type"],
                        "constraints": [
                            models.UniqueConstraint(
                                fields=("trading_day", "run_type", "synthetic"), name="one_msq_day"
                            )
                        ],
                    },
                ),
                migrations.CreateModel(
                    name="Series",
                    fields=[
                        (
                            "id",
                            models.BigAutoField(
                                auto_created=True,
                                primary_key=True,
                                serialize=False,
                                verbose_name="ID",
                            ),
                        ),
                        ("name", models.CharField(max_length=250)),
                        (
                            "key",
                            models.CharField(
                                help_text="The name without case and punctuation.", max_length=250
                            ),
                        ),
                        ("period_minutes", models.PositiveSmallIntegerField()),
                        ("run_type", models.CharField(blank=True, max_length=3)),
                        ("synthetic", models.BooleanField(default=False)),
                        (
                            "role",
                            models.CharField(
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
                        (
                            "detail",
                            models.CharField(
                                blank=True,
                                help_text="What tells it from others of its role.",
                                max_length=250,
                            ),
                        ),
                    ],
                    options={
                        "verbose_name_plural": "series",
                        "ordering": ["id"],
                        "constraints": [
                            models.UniqueConstraint(
                                fields=("key", "run_type", "detail", "period_minutes", "synthetic"),
                                name="one_series",
                            )
                        ],
                    },
                ),
                migrations.CreateModel(
                    name="PriceDay",
                    fields=[
                        (
                            "id",
                            models.BigAutoField(
                                auto_created=True,
                                primary_key=True,
                                serialize=False,
                                verbose_name="ID",
                            ),
                        ),
                        ("trading_day", models.DateField(db_index=True)),
                        ("market", models.CharField(max_length=8)),
                        ("format_version", models.PositiveSmallIntegerField(default=1)),
                        (
                            "packed",
                            models.BinaryField(
                                help_text="POINT records, timed from the start of the trading day."
                            ),
                        ),
                        ("count", models.PositiveIntegerField()),
                        (
                            "conflicts",
                            models.PositiveIntegerField(
                                help_text="Times with more than one price."
                            ),
                        ),
                        (
                            "source",
                            models.TextField(
                                blank=True, help_text="The files that last changed it."
                            ),
                        ),
                        (
                            "backups",
                            models.JSONField(
                                default=list, help_text="The seconds that took the back-up price."
                            ),
                        ),
                        (
                            "series",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.CASCADE,
                                related_name="days",
                                to="prices.series",
                            ),
                        ),
                    ],
                    options={
                        "ordering": ["trading_day", "series_id"],
                        "constraints": [
                            models.UniqueConstraint(
                                fields=("series", "trading_day", "market"), name="one_price_day"
                            )
                        ],
                    },
                ),
                migrations.CreateModel(
                    name="StoredPeriod",
                    fields=[
                        (
                            "id",
                            models.BigAutoField(
                                auto_created=True,
                                primary_key=True,
                                serialize=False,
                                verbose_name="ID",
                            ),
                        ),
                        ("start_time", models.DateTimeField()),
                        ("current", models.BooleanField(default=True)),
                        ("has_stack", models.BooleanField()),
                        ("format_version", models.PositiveSmallIntegerField(default=1)),
                        (
                            "content",
                            models.TextField(
                                help_text="JSON: the published figures, and `actions` by column."
                            ),
                        ),
                        ("created_at", models.DateTimeField(auto_now_add=True)),
                        (
                            "author",
                            models.ForeignKey(
                                null=True,
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="+",
                                to=settings.AUTH_USER_MODEL,
                            ),
                        ),
                        (
                            "day",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="periods",
                                to="prices.imbalanceday",
                            ),
                        ),
                    ],
                    options={
                        "ordering": ["start_time", "id"],
                        "constraints": [
                            models.UniqueConstraint(
                                condition=models.Q(("current", True)),
                                fields=("day", "start_time"),
                                name="one_current_period",
                            )
                        ],
                    },
                ),
            ]
        )
    ]
