"""The one view that downloads a record's paper."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from django.views.decorators.http import require_safe

from semweb.ui.papers.files import paper_download
from semweb.ui.papers.parts import Paper


def paper_view(records: Any, paper_of: Callable[[Any], Paper]) -> Callable[..., HttpResponse]:
    """Of a model or a query set. Its route gives `pk`, and `kind` as "html" or "docx"."""

    @require_safe
    def view(request: HttpRequest, pk: int, kind: str = "html") -> HttpResponse:
        return paper_download(paper_of(get_object_or_404(records, pk=pk)), kind)

    return view


def paper_routes(prefix: str, records: Any, paper_of: Callable[[Any], Paper]) -> list[URLPattern]:
    view = paper_view(records, paper_of)
    return [
        path(f"{prefix}/<int:pk>/{kind}/", view, {"kind": kind}, name=kind)
        for kind in ("html", "docx")
    ]
