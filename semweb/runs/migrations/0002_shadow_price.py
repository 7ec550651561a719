import json

from django.apps.registry import Apps
from django.db import migrations, models


def copy_shadow_prices(apps: Apps, _editor: object) -> None:
    runs = apps.get_model("runs", "StoredRun").objects
    contents = apps.get_model("runs", "RunContent").objects
    for run_id, text in contents.values_list("run_id", "result").iterator(20):
        result = json.loads(text)
        prices = result["shadow_price"][: len(result["smp"])]
        runs.filter(pk=run_id).update(shadow_price=[round(price, 2) for price in prices])


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="storedrun",
            name="shadow_price",
            field=models.JSONField(default=list, help_text="By trading period, to the cent."),
        ),
        migrations.RunPython(copy_shadow_prices, migrations.RunPython.noop),
    ]
