from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("investigations", "0005_take_over_published")]

    operations = [
        migrations.AlterField("storedinvestigation", "trading_day", models.DateField()),
        migrations.AddConstraint(
            "storedinvestigation",
            models.UniqueConstraint(
                fields=("series", "start_time"), name="one_price_investigation"
            ),
        ),
    ]
