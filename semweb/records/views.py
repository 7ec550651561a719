"""A record's papers and revisions."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.views.decorators.http import require_POST, require_safe

from semweb.accounts.roles import current_user
from semweb.records import revisions
from semweb.records.files import file_download, frozen_download
from semweb.records.kinds import KINDS
from semweb.records.models import Revision
from semweb.ui.papers.parts import Paper


def paper_view(records: Any, paper_of: Callable[[Any], Paper]) -> Callable[..., HttpResponse]:
    """Of a model or a query set. Its route gives `pk`, and `kind` as a file's suffix."""

    @require_safe
    def view(request: HttpRequest, pk: int, kind: str = "html") -> HttpResponse:
        return file_download(request, get_object_or_404(records, pk=pk), kind, paper_of)

    return view


def paper_routes(prefix: str, records: Any, paper_of: Callable[[Any], Paper]) -> list[URLPattern]:
    view = paper_view(records, paper_of)
    return [
        path(f"{prefix}/<int:pk>/{kind}/", view, {"kind": kind}, name=kind)
        for kind in ("html", "docx")
    ]


@require_safe
def revision_file(request: HttpRequest, pk: int, suffix: str) -> HttpResponse:
    return frozen_download(Revision.objects.filter(pk=pk).first(), suffix)


@require_POST
def revise(request: HttpRequest, kind: str, pk: int) -> HttpResponse:
    if kind not in KINDS:
        raise Http404
    record = get_object_or_404(KINDS[kind].records, pk=pk)
    made = revisions.revise(record, user=current_user(request), seen=request.POST.get("seen", ""))
    messages.success(request, f"Revision {made.number} stands.")
    return redirect(record)
