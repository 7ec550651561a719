"""A record's files: those that were frozen if it is closed, and otherwise today's."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from django.db.models import Model
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.module_loading import import_string

from scheduler.errors import InputError, system_fault
from semweb.records.kinds import kind_of
from semweb.records.models import Revision
from semweb.records.revisions import content_of, revisions_of, standing
from semweb.ui.exports import XLSX, download
from semweb.ui.paging import whole_number
from semweb.ui.papers import DOCX, Paper, as_docx, as_html
from semweb.ui.unit_names import naming_units

_TYPES = {"html": "text/html; charset=utf-8", "docx": DOCX, "xlsx": XLSX, "zip": "application/zip"}


class File(NamedTuple):
    name: str
    content: bytes


@naming_units()
def file_of(record: Model, suffix: str, paper_of: Callable[[Any], Paper]) -> File:
    if (revision := standing(record)) and suffix in revision.files:
        return File(revision.name_of(suffix), content_of(revision, suffix))
    paper, kind = paper_of(record), kind_of(record)
    if kind and suffix in kind.files:
        content = import_string(kind.files[suffix])(record)
    else:
        content = as_docx(paper) if suffix == "docx" else as_html(paper).encode()
    return File(f"{paper.file_name}.{suffix}", content)


def file_download(
    request: HttpRequest, record: Model, suffix: str, paper_of: Callable[[Any], Paper]
) -> HttpResponse:
    """`?revision=` names an earlier one."""
    if not request.GET.get("revision"):
        name, content = file_of(record, suffix, paper_of)
        return download(content, name, _TYPES[suffix])
    revision = revisions_of(record).filter(number=whole_number(request, "revision")).first()
    return frozen_download(revision, suffix)


def frozen_download(revision: Revision | None, suffix: str) -> HttpResponse:
    if not (revision and suffix in revision.sha256):
        raise Http404("It has no such revision.")
    return download(content_of(revision, suffix), revision.name_of(suffix), _TYPES[suffix])


def write_file(file: File, path: Path) -> None:
    try:
        path.write_bytes(file.content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {system_fault(error)}.") from None
