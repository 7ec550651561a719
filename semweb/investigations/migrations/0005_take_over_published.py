"""Investigations of published prices, and their notes, join those of runs.

Rows move in a migration of their own, since PostgreSQL alters no table whose checks are pending.
"""

from typing import Any

from django.core.management.color import no_style
from django.db import migrations
from django.db.models import Max, OuterRef, Subquery


def _last_id(*tables: Any) -> int:
    return max(table.objects.aggregate(last=Max("pk"))["last"] or 0 for table in tables)


def take_over(apps: Any, schema_editor: Any) -> None:
    studies = apps.get_model("investigations", "StoredInvestigation")
    notes = apps.get_model("investigations", "Note")
    old_studies = apps.get_model("events", "PublishedInvestigation")
    old_notes = apps.get_model("events", "PublishedNote")
    runs = apps.get_model("runs", "StoredRun").objects.filter(pk=OuterRef("run"))
    studies.objects.update(trading_day=Subquery(runs.values("day__trading_day")))

    # Each new id lies above every former one, so that a number never means two things.
    study_shift, note_shift = _last_id(studies, old_studies), _last_id(notes, old_notes)
    for row in old_studies.objects.values():
        former_id, title = row.pop("id"), row.pop("title")
        fields = {"price_title": title, "options_json": {}, "finished": True, **row}
        _insert(studies, former_id, study_shift, fields)
    for row in old_notes.objects.values():
        row["investigation_id"] += study_shift
        _insert(notes, row.pop("id"), note_shift, row)
    connection = schema_editor.connection
    for statement in connection.ops.sequence_reset_sql(no_style(), [studies, notes]):
        schema_editor.execute(statement)


def _insert(table: Any, former_id: int, shift: int, fields: dict[str, Any]) -> None:
    row = table.objects.create(pk=former_id + shift, former_id=former_id, **fields)
    table.objects.filter(pk=row.pk).update(created_at=fields["created_at"])  # Saving set it to now.


class Migration(migrations.Migration):
    dependencies = [("investigations", "0004_published_prices")]

    operations = [migrations.RunPython(take_over)]
