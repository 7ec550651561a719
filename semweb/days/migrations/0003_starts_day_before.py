from typing import Any

from django.db import migrations, models


def copy_from_the_days(apps: Any, schema_editor: object) -> None:
    contents = apps.get_model("days", "DayContent").objects
    marked = contents.filter(tables__contains='"starts_day_before":true').values("version")
    apps.get_model("days", "DayVersion").objects.filter(pk__in=marked).update(
        starts_day_before=True
    )


class Migration(migrations.Migration):
    dependencies = [
        ("days", "0002_day_clock"),
    ]

    operations = [
        migrations.AddField(
            model_name="dayversion",
            name="starts_day_before",
            field=models.BooleanField(default=False),
        ),
        migrations.RunPython(copy_from_the_days, migrations.RunPython.noop),
    ]
