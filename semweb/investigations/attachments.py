"""Files that people add to an investigation, such as an outage notice."""

import hashlib

from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import Sum
from django.http import HttpResponse

from scheduler.errors import InputError
from scheduler.tables.limits import MEGABYTE, Limits, over_limit
from scheduler.tables.problems import printable
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.investigations.models import Attachment, StoredInvestigation
from semweb.investigations.review import locked_open
from semweb.ui.exports import download

# With this many of the largest, the evidence zip is still one that `replay` opens.
_LARGEST_FILES_A_CASE = 5


@transaction.atomic
def attach(study: StoredInvestigation, file: "UploadedFile[bytes]", *, user: User) -> Attachment:
    """The same file twice is one attachment."""
    locked_open(study)
    name, most = printable(file.name or "file")[-200:], Limits.current().attachment_mb * MEGABYTE
    if (file.size or 0) > most:
        raise InputError(over_limit("attachment_mb", f"{name} is too large"))
    content = file.read()
    fields = {"name": name, "sha256": hashlib.sha256(content).hexdigest()}
    if same := study.attachments.filter(**fields).first():
        return same
    room = most * _LARGEST_FILES_A_CASE
    if study.attachments.aggregate(size=Sum("size", default=0))["size"] + len(content) > room:
        raise InputError(f"An investigation holds {room // MEGABYTE:,} MB of attachments at most.")
    record(
        user,
        "investigation.attached",
        f"Attached {name} to {study}",
        url=study.get_absolute_url(),
        **fields,
    )
    return study.attachments.create(author=user, size=len(content), content=content, **fields)


@transaction.atomic
def detach(attachment: Attachment, *, user: User) -> None:
    study = locked_open(attachment.investigation)
    if not attachment.is_open_to(user):
        raise PermissionDenied("Only whoever attached it, a regulator or an admin can remove it.")
    summary = f"Removed {attachment} from {study}"
    record(user, "investigation.detached", summary, url=study.get_absolute_url())
    attachment.delete()


def attachment_download(attachment: Attachment) -> HttpResponse:
    """Never shown in the browser, where a page or a picture could run as the site."""
    return download(bytes(attachment.content), attachment.name, "application/octet-stream")
