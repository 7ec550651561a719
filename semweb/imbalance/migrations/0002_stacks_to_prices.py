"""The price store takes over these tables, with their rows and ids."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("imbalance", "0001_initial"),
    ]

    operations = [
        migrations.SeparateDatabaseAndState(
            database_operations=[
                migrations.AlterModelTable("imbalanceday", "prices_imbalanceday"),
                migrations.AlterModelTable("storedperiod", "prices_storedperiod"),
            ],
            state_operations=[
                migrations.RemoveField(
                    model_name="storedperiod",
                    name="day",
                ),
                migrations.RemoveField(
                    model_name="storedperiod",
                    name="author",
                ),
                migrations.DeleteModel(
                    name="ImbalanceDay",
                ),
                migrations.DeleteModel(
                    name="StoredPeriod",
                ),
            ],
        )
    ]
