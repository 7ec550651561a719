"""The two downloads of anything that has a paper."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from semweb.records.files import file_download
from semweb.ui.papers import DOCX, Paper

REVISION = OpenApiParameter("revision", int, description="Default: the one that stands, if any.")


class WordDownload:
    """For a view set. It goes before the view set's own class."""

    get_object: Any
    paper_of: Callable[[Any], Paper]
    request: Any

    def download(self, suffix: str) -> HttpResponse:
        return file_download(self.request, self.get_object(), suffix, self.paper_of)

    @extend_schema(
        summary="Download its paper for Word",
        parameters=[REVISION],
        responses={(200, DOCX): OpenApiTypes.BINARY},
    )
    @action(detail=True)
    def docx(self, request: Request, pk: str) -> HttpResponse:
        """A .docx file, with its charts as pictures."""
        return self.download("docx")


class PaperDownloads(WordDownload):
    """For Word, and as HTML."""

    @extend_schema(
        summary="Download its paper as HTML",
        parameters=[REVISION],
        responses={(200, "text/html"): OpenApiTypes.STR},
    )
    @action(detail=True)
    def html(self, request: Request, pk: str) -> HttpResponse:
        """One file, with its styles and charts inside it."""
        return self.download("html")


class ReportDownloads(WordDownload):
    """The same, where the HTML file's route is `report`."""

    @extend_schema(parameters=[REVISION], responses={(200, "text/html"): OpenApiTypes.STR})
    @action(detail=True)
    def report(self, request: Request, pk: str) -> HttpResponse:
        """The report, as one HTML file."""
        return self.download("html")
