"""The price store takes over these tables, with their rows and ids."""

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0003_msq_and_investigations"),
        ("prices", "0001_initial"),
    ]

    operations = [
        migrations.SeparateDatabaseAndState(
            database_operations=[
                migrations.AlterModelTable("series", "prices_series"),
                migrations.AlterModelTable("priceday", "prices_priceday"),
                migrations.AlterModelTable("msqday", "prices_msqday"),
            ],
            state_operations=[
                migrations.DeleteModel(
                    name="MsqDay",
                ),
                migrations.AlterField(
                    model_name="publishedinvestigation",
                    name="series",
                    field=models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="investigations",
                        to="prices.series",
                    ),
                ),
                migrations.DeleteModel(
                    name="PriceDay",
                ),
                migrations.DeleteModel(
                    name="Series",
                ),
            ],
        )
    ]
