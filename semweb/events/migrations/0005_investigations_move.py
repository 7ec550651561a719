from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0004_series_to_prices"),
        ("investigations", "0005_take_over_published"),
    ]

    operations = [
        migrations.DeleteModel("PublishedNote"),
        migrations.DeleteModel("PublishedInvestigation"),
    ]
