"""An upload's life: handed in, previewed, then confirmed or discarded."""

import hashlib
from collections.abc import Collection, Sequence
from dataclasses import asdict
from datetime import timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile as SentFile
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from scheduler.errors import InputError
from scheduler.tables import Limits, Source
from scheduler.tables.limits import MEGABYTE, over_limit
from scheduler.tables.problems import listed, printable
from scheduler.tables.sources import check_file_size
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.uploads.items import Answers, Reading
from semweb.uploads.loading import prepare_all, read_files, store_all
from semweb.uploads.models import Upload, UploadedFile, UploadStatus

DRAFTS_LAST = timedelta(days=7)


@transaction.atomic
def hand_in(
    files: Sequence["SentFile[Any]"],
    *,
    user: User,
    amends: Upload | None = None,
    without: Collection[str] = (),
) -> Upload:
    """Keep the files as a draft, in the database so that any web server can confirm it.

    The draft that it `amends` is discarded, and passes on those of its files that are neither
    replaced by one of the same name nor named in `without`.
    """
    names = [printable(file.name or "file") for file in files]
    for name, file in zip(names, files, strict=True):
        check_file_size(name, file.size or 0)
    kept = []
    if amends:
        passed_on = amends.files.exclude(name__in=[*names, *without])
        kept = [(name, bytes(data)) for name, data in passed_on.values_list("name", "content")]
        discard(amends)
    if not (files or kept):
        raise InputError("Choose at least one file.")
    size = sum(file.size or 0 for file in files) + sum(len(data) for _, data in kept)
    if size > Limits.current().unpacked_mb * MEGABYTE:
        raise InputError(over_limit("unpacked_mb", "The files are too large together"))
    _discard(Upload.objects.filter(created_at__lt=timezone.now() - DRAFTS_LAST))
    contents = kept + [(name, file.read()) for name, file in zip(names, files, strict=True)]
    if amends:
        contents.sort(key=lambda each: each[0])
    upload = Upload.objects.create(author=user, title=listed([name for name, _ in contents], 4))
    for name, data in contents:
        UploadedFile.objects.create(upload=upload, name=name, content=data)
    record(user, "upload.received", f"Handed in {upload}", url=upload.get_absolute_url())
    return upload


def preview(upload: Upload, answers: Answers) -> Reading:
    _need_draft(upload)
    files = upload.files.values_list("name", "content")
    return read_files([Source(name, bytes(content)) for name, content in files], answers)


def fingerprint(reading: Reading) -> str:
    """Of what a preview showed, and of the stored data that it was compared with."""
    shown = [(item.title, item.summary, item.basis) for item in reading.items]
    report = reading.report
    chosen = [(each.key, each.value) for each in report.understood if report.chosen(each.key)]
    return hashlib.sha256(repr([*shown, *chosen]).encode()).hexdigest()[:32]


def confirm(upload: Upload, reading: Reading, *, user: User, previewed: str = "") -> Upload:
    """Store all of it or none; given a preview's fingerprint, only if that is still the effect."""
    prepare_all(reading)
    with transaction.atomic():
        upload = Upload.objects.select_for_update().get(pk=upload.pk)
        _need_draft(upload)
        prepare_all(reading)  # Another writer may have come between.
        if reading.is_ready and previewed and previewed != fingerprint(reading):
            raise InputError("The stored data or the choices have changed since the preview.")
        upload.outcomes = [asdict(outcome) for outcome in store_all(reading, user)]
        upload.status = UploadStatus.STORED
        upload.save()
        upload.files.all().delete()
        record(user, "upload.stored", f"Stored {upload}", url=upload.get_absolute_url())
    return upload


@transaction.atomic
def discard(upload: Upload) -> None:
    _need_draft(Upload.objects.select_for_update().get(pk=upload.pk))
    _discard(Upload.objects.filter(pk=upload.pk))


def _discard(uploads: QuerySet[Upload]) -> None:
    drafts = uploads.filter(status=UploadStatus.DRAFT)
    UploadedFile.objects.filter(upload__in=drafts).only("pk").delete()
    drafts.update(status=UploadStatus.DISCARDED)


def _need_draft(upload: Upload) -> None:
    if not upload.is_draft:
        raise InputError(f"This upload has already been {upload.status}.")
