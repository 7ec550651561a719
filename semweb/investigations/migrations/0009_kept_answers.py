from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("investigations", "0008_credit_conclusions"),
    ]

    operations = [
        migrations.AddField(
            model_name="storedinvestigation",
            name="answered_from",
            field=models.CharField(blank=True, help_text="Its data's stamp.", max_length=64),
        ),
        migrations.AddField(
            model_name="storedinvestigation",
            name="cause",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="storedinvestigation",
            name="headline",
            field=models.TextField(blank=True),
        ),
    ]
