"""Penalty studies belong to the app `studies`. Their table stays as it is."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("investigations", "0002_further_verdicts"),
    ]

    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.DeleteModel(
                    name="PenaltyStudy",
                ),
            ]
        )
    ]
