"""The stacks of a day for which none was ever fetched were uploaded."""

from typing import Any

from django.db import migrations


def mark(apps: Any, schema_editor: Any) -> None:
    held = apps.get_model("fetching", "FetchedReport").objects
    fetched = held.filter(report="PUB_5MinImbalPrcSuppInfo").values("day")
    stacks = apps.get_model("prices", "StoredPeriod").objects.filter(has_stack=True)
    stacks.exclude(day__trading_day__in=fetched).update(uploaded=True)


class Migration(migrations.Migration):
    dependencies = [("fetching", "0002_seen_events"), ("prices", "0005_uploaded_stacks")]

    operations = [migrations.RunPython(mark)]
