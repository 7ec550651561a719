"""A conclusion was credited to whoever last set the status. The log knows who wrote it."""

from typing import Any

from django.db import migrations
from django.db.models import Q


def credit(apps: Any, schema_editor: Any) -> None:
    studies = apps.get_model("investigations", "StoredInvestigation").objects
    reviews = apps.get_model("accounts", "LogEntry").objects.filter(action="investigation.reviewed")
    for study in studies.exclude(conclusion=""):
        by, at = study.reviewed_by_id, study.reviewed_at
        pages = Q(url__endswith=f"/investigations/{study.pk}/")
        pages |= Q(url__endswith=f"/investigations/published/{study.former_id}/")
        for entry in reviews.filter(pages).order_by("-pk"):
            if entry.details.get("conclusion", "").split() != study.conclusion.split():
                break
            by, at = entry.user_id, entry.at
        studies.filter(pk=study.pk).update(concluded_by=by, concluded_at=at)


class Migration(migrations.Migration):
    dependencies = [("investigations", "0007_cases"), ("accounts", "0001_initial")]

    operations = [migrations.RunPython(credit)]
