"""A closed record stands: its figures, words and files are kept as they were when it closed."""

import hashlib
import json
import logging
import re
import zlib
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from django.core.exceptions import PermissionDenied
from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model, QuerySet
from django.template.loader import render_to_string
from django.utils.module_loading import import_string
from rest_framework.renderers import JSONRenderer

from pricing.evidence.archive import versions
from scheduler.errors import InputError
from semweb.accounts.log import record as log_deed
from semweb.accounts.models import User
from semweb.jobs.context import JobContext
from semweb.jobs.queue import enqueue
from semweb.records.kinds import KINDS, Kind, kind_of
from semweb.records.models import Closable, Piece, Revision
from semweb.records.statements import Difference, differences, statements
from semweb.ui.papers import as_docx, as_html
from semweb.ui.papers.outline import outline
from semweb.ui.shown import after_checking
from semweb.ui.unit_names import naming_units

log = logging.getLogger(__name__)
C = TypeVar("C", bound=Closable)
P = ParamSpec("P")

PAGE = "page"  # Among a revision's files: the paper as the site shows it.
# Every HTML paper holds the same megabytes of scripts and fonts, which are stored once.
_SHARED = re.compile(rb"(<script>.*?</script>|<style>.*?</style>)", re.DOTALL)
_FREEZING_SECONDS = 600


def revisions_of(record: Model) -> QuerySet[Revision]:
    """The latest first."""
    kind = kind_of(record)
    found = Revision.objects.filter(kind=kind.name if kind else "", record_id=record.pk)
    return found.select_related("author").defer("statements")


def standing(record: Model, *, user: User | None = None, late: bool = False) -> Revision | None:
    """The revision that a closed record shows, made now if it has none. None while it is open."""
    if not (isinstance(record, Closable) and (closing := record.closing)):
        return None
    if found := revisions_of(record).filter(closing=closing).first():
        return found
    return _freeze(record, user, late=late or _closed_before_revisions(record))


def figures_of(records: Iterable[Closable]) -> dict[int, dict[str, Any]]:
    """For a list of one kind, in one query: the frozen figures of those that are closed, by id."""
    if not (
        closed := {(record.pk, record.closing): record for record in records if record.closing}
    ):
        return {}
    kind = _kind(next(iter(closed.values())))
    found = Revision.objects.filter(kind=kind.name, record_id__in=[pk for pk, _ in closed])
    rows = found.order_by("number").values_list("record_id", "closing", "figures")
    return {pk: figures for pk, closing, figures in rows if (pk, closing) in closed}


def freezes(deed: Callable[Concatenate[C, P], None]) -> Callable[Concatenate[C, P], None]:
    """For a deed that may close a record. It goes outside the deed's transaction.

    Writing the papers takes seconds, for which nobody else should wait on the database.
    """

    @wraps(deed)
    def freezing(record: C, /, *args: P.args, **kwargs: P.kwargs) -> None:
        deed(record, *args, **kwargs)
        user = kwargs.get("user")
        by = user if isinstance(user, User) else None
        after_checking(lambda: standing(_kind(record).records.get(pk=record.pk), user=by))

    return freezing


def queue_freezing(record: Closable) -> None:
    """For a record that a job's end has closed."""
    enqueue(
        freeze_queued,
        user=None,
        args={"kind": _kind(record).name, "record_id": record.pk},
        time_limit_seconds=_FREEZING_SECONDS,
        batch=True,
        title=f"{record}: writing its papers",
        url=record.get_absolute_url(),
    )


def freeze_queued(context: JobContext, kind: str, record_id: int) -> None:
    standing(KINDS[kind].records.get(pk=record_id))


def freeze_all() -> None:
    """After an upgrade, before any new data can change what closed records say."""
    for kind in KINDS.values():
        for pk in list(kind.records.values_list("pk", flat=True)):
            try:
                standing(kind.records.get(pk=pk), late=True)
            except Exception:
                # One record must not keep the site from starting. Its page will try again.
                log.exception("Could not freeze %s %s", kind.name, pk)


def differences_now(record: Closable, revision: Revision) -> list[Difference]:
    """Where today's data, under this release, would answer differently."""
    kind = _kind(record)
    return differences(revision.statements, statements(kind.paper_of(record), kind.asides))


def digest_of(found: list[Difference]) -> str:
    return hashlib.sha256(json.dumps(found).encode()).hexdigest()


def revise(record: Closable, *, user: User, seen: str = "") -> Revision:
    """Freeze today's answer, unless it is the one that stands. `seen` is from `digest_of`."""
    if not record.may_revise(user):
        raise PermissionDenied("Only someone who could close it can make a new revision of it.")
    if (last := standing(record)) is None:
        raise InputError(f"{record} is still open, so it always shows today's answer.")
    if not (found := differences_now(record, last)):
        return last
    if seen and seen != digest_of(found):
        raise InputError("Today's answer has changed again. Read it before you make a revision.")
    return _freeze(record, user, after=last.number)


def content_of(revision: Revision, suffix: str) -> bytes:
    pieces = Piece.objects.in_bulk(keys := revision.files[suffix]["pieces"])
    return b"".join(zlib.decompress(pieces[key].deflated) for key in keys)


def _kind(record: Model) -> Kind:
    kind = kind_of(record)
    assert kind is not None
    return kind


def _closed_before_revisions(record: Closable) -> bool:
    applied = MigrationRecorder(connection).migration_qs.filter(
        app="records", name="0002_revisions"
    )
    return applied.filter(applied__gt=record.closed_at).exists()


@naming_units()
def _freeze(record: Closable, user: User | None, *, after: int = 0, late: bool = False) -> Revision:
    """Of several requests that ask at once, the first stores its files and the rest get those."""
    kind, closing = _kind(record), record.closing
    paper = kind.paper_of(record)
    page = render_to_string(
        "ui/papers/body.html", {"paper": paper, "outline": outline(paper, links=True)}
    )
    files = {"html": as_html(paper).encode(), "docx": as_docx(paper), PAGE: page.encode()}
    for suffix, path in kind.files.items():
        try:
            files[suffix] = import_string(path)(record)
        except InputError:  # Such as the evidence of work that was stopped.
            continue
    shown = import_string(kind.serializer)(record, context={"today": True}).data
    figures = json.loads(JSONRenderer().render({key: shown[key] for key in kind.figures}))
    said = statements(paper, kind.asides)
    with transaction.atomic():
        kind.records.select_for_update().get(pk=record.pk)
        earlier = revisions_of(record)
        if made := earlier.filter(closing=closing, number__gt=after).first():
            return made
        revision = Revision.objects.create(
            kind=kind.name,
            record_id=record.pk,
            number=earlier.count() + 1,
            closing=closing,
            author=user,
            on_upgrade=late,
            release=versions()["semweb"],
            file_name=paper.file_name,
            files={suffix: _store(content, suffix) for suffix, content in files.items()},
            statements=said,
            figures=figures,
        )
        summary = f"Froze revision {revision.number} of {kind.name} {record.pk}"
        log_deed(user, "revision.frozen", summary, url=record.get_absolute_url(), **revision.sha256)
    return revision


def _store(content: bytes, suffix: str) -> dict[str, Any]:
    parts = _SHARED.split(content) if suffix == "html" else [content]
    keys = [hashlib.sha256(part).hexdigest() for part in parts]
    known = set(Piece.objects.filter(pk__in=keys).values_list("pk", flat=True))
    new = {key: part for key, part in zip(keys, parts, strict=True) if key not in known}
    pieces = (Piece(sha256=key, deflated=zlib.compress(part)) for key, part in new.items())
    Piece.objects.bulk_create(pieces, ignore_conflicts=True)
    return {"sha256": hashlib.sha256(content).hexdigest(), "pieces": keys}
