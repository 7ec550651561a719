"""The name and checksum of each file that stored data came from."""

import hashlib
import json
from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from pathlib import PureWindowsPath
from typing import NamedTuple

from django.db.models import Model

from scheduler.tables import Source
from semweb.records.models import FileSet, Origin

# A day's version or a series, or else the name of a store: MSQ or STACKS.
Subject = Model | str
MSQ, STACKS = "msq", "stacks"


class SourceFile(NamedTuple):
    name: str
    sha256: str
    read_at: datetime


def note_sources(sources: Sequence[Source], subject: Subject, days: Collection[date]) -> None:
    """Call this in the transaction that stores the subject's data for those trading days."""
    if not (sources and days):
        return
    files = sorted((_named(source), source.sha256) for source in sources)
    digest = hashlib.sha256(json.dumps(files).encode()).hexdigest()
    file_set, _ = FileSet.objects.get_or_create(digest=digest, defaults={"files": files})
    origin = {"subject": _key(subject), "first_day": min(days), "last_day": max(days)}
    if not Origin.objects.filter(file_set=file_set, **origin).exists():
        Origin.objects.create(file_set=file_set, **origin)


def sources_of(subjects: Iterable[tuple[Subject, date | None]]) -> list[SourceFile]:
    """Of each subject on a trading day, or with None on all its days. The earliest read first."""
    wanted: set[int] = set()
    for subject, day in subjects:
        origins = Origin.objects.filter(subject=_key(subject))
        if day:
            origins = origins.filter(first_day__lte=day, last_day__gte=day)
        wanted.update(origins.values_list("file_set", flat=True))
    found: dict[tuple[str, str], datetime] = {}
    for _, file_set in sorted(FileSet.objects.in_bulk(wanted).items()):
        for name, sha256 in file_set.files:
            found.setdefault((name, sha256), file_set.read_at)
    return [SourceFile(*file, read_at) for file, read_at in found.items()]


def _named(source: Source) -> str:
    """A paper is sent on, so it does not say where on the server a file lay."""
    path = PureWindowsPath(source.name)  # It takes either kind of slash.
    return path.name if path.root else source.name


def _key(subject: Subject) -> str:
    return subject if isinstance(subject, str) else f"{subject._meta.model_name}:{subject.pk}"
