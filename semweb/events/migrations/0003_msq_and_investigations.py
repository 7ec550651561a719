import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0002_roles"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="MsqDay",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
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
                    models.BinaryField(help_text="MW as 8-byte floats, a row per unit, deflated."),
                ),
                (
                    "digest",
                    models.CharField(help_text="Of the units and their values.", max_length=64),
                ),
                (
                    "source",
                    models.TextField(blank=True, help_text="The files that last changed it."),
                ),
                ("attribution", models.JSONField(help_text="As last worked out.", null=True)),
                (
                    "attributed_from",
                    models.CharField(blank=True, help_text="Its inputs' digest.", max_length=64),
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
            name="PublishedInvestigation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("trading_day", models.DateField()),
                ("start_time", models.DateTimeField(help_text="Of the period investigated.")),
                (
                    "threshold",
                    models.FloatField(
                        help_text="Of a high price, if not the usual one.", null=True
                    ),
                ),
                ("title", models.TextField()),
                ("first_headline", models.TextField(help_text="The answer when it was opened.")),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("in_review", "In review"),
                            ("closed", "Closed"),
                        ],
                        default="open",
                        max_length=16,
                    ),
                ),
                ("conclusion", models.TextField(blank=True)),
                ("reviewed_at", models.DateTimeField(null=True)),
                (
                    "requested_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "reviewed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="investigations",
                        to="events.series",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="PublishedNote",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("text", models.TextField()),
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
                    "investigation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notes",
                        to="events.publishedinvestigation",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddConstraint(
            model_name="publishedinvestigation",
            constraint=models.UniqueConstraint(
                fields=("series", "start_time"), name="one_published_investigation"
            ),
        ),
    ]
