"""Penalty studies belong to the app `studies`. Their table stays as it is."""

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("investigations", "0003_penalty_studies_move"),
        ("days", "0002_day_clock"),
        ("jobs", "0001_initial"),
        ("runs", "0004_analysis"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.CreateModel(
                    name="PenaltyStudy",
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
                        ("created_at", models.DateTimeField(auto_now_add=True)),
                        ("options_json", models.JSONField()),
                        ("format_version", models.PositiveSmallIntegerField(default=1)),
                        (
                            "revision",
                            models.PositiveIntegerField(
                                default=0, help_text="Rises with each step stored."
                            ),
                        ),
                        (
                            "finished",
                            models.BooleanField(default=False, help_text="Every step has ended."),
                        ),
                        ("rules_json", models.JSONField()),
                        ("slack", models.CharField(blank=True, max_length=32)),
                        ("factors", models.JSONField(default=list)),
                        ("results_json", models.JSONField(default=dict)),
                        ("stress_test", models.CharField(blank=True, max_length=32)),
                        (
                            "base_run",
                            models.ForeignKey(
                                null=True,
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="+",
                                to="runs.storedrun",
                            ),
                        ),
                        (
                            "job",
                            models.ForeignKey(
                                null=True,
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="+",
                                to="jobs.job",
                            ),
                        ),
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
                            "stressed_run",
                            models.ForeignKey(
                                null=True,
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="+",
                                to="runs.storedrun",
                            ),
                        ),
                        (
                            "version",
                            models.ForeignKey(
                                on_delete=django.db.models.deletion.PROTECT,
                                related_name="penalty_studies",
                                to="days.dayversion",
                            ),
                        ),
                    ],
                    options={
                        "db_table": "investigations_penaltystudy",
                        "ordering": ["-id"],
                    },
                ),
            ]
        )
    ]
