"""The units of the days, MSQ and stacks that were stored before there was a register."""

import json
from typing import Any

from django.db import migrations


def register(apps: Any, schema_editor: Any) -> None:
    def values(model: str, field: str, **only: Any) -> Any:
        rows = apps.get_model(model).objects.using(schema_editor.connection.alias)
        return rows.filter(**only).values_list(field, flat=True).iterator(200)

    ids = set(values("days.KnownUnit", "name"))
    for units in values("prices.MsqDay", "units"):
        ids.update(units)
    for content in values("prices.StoredPeriod", "content", current=True, has_stack=True):
        ids.update(json.loads(content)["actions"].get("unit", ()))
    unit = apps.get_model("units.Unit")
    rows = (unit(unit=name) for name in sorted({name[:200] for name in ids if name}))
    unit.objects.using(schema_editor.connection.alias).bulk_create(rows, batch_size=500)


class Migration(migrations.Migration):
    dependencies = [
        ("units", "0001_initial"),
        ("days", "0001_initial"),
        ("prices", "0002_markets"),
    ]
    operations = [migrations.RunPython(register, migrations.RunPython.noop)]
