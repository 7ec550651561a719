"""The two downloads of anything that has a paper."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request

from semweb.ui.papers import DOCX, Paper, paper_download


class WordDownload:
    """For a view set. It goes before the view set's own class."""

    get_object: Any
    paper_of: Callable[[Any], Paper]

    @extend_schema(
        summary="Download its paper for Word", responses={(200, DOCX): OpenApiTypes.BINARY}
    )
    @action(detail=True)
    def docx(self, request: Request, pk: str) -> HttpResponse:
        """A .docx file, with its charts as pictures."""
        return paper_download(self.paper_of(self.get_object()), "docx")


class PaperDownloads(WordDownload):
    """For Word, and as HTML."""

    @extend_schema(
        summary="Download its paper as HTML", responses={(200, "text/html"): OpenApiTypes.STR}
    )
    @action(detail=True)
    def html(self, request: Request, pk: str) -> HttpResponse:
        """One file, with its styles and charts inside it."""
        return paper_download(self.paper_of(self.get_object()), "html")


class ReportDownloads(WordDownload):
    """The same, where the HTML file's route is `report`."""

    @extend_schema(responses={(200, "text/html"): OpenApiTypes.STR})
    @action(detail=True)
    def report(self, request: Request, pk: str) -> HttpResponse:
        """The report, as one HTML file."""
        return paper_download(self.paper_of(self.get_object()), "html")
