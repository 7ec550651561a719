"""Investigations of published prices."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from semweb.accounts.roles import current_user
from semweb.events.forms import PublishedInvestigationFilter
from semweb.events.investigating import answers_of, investigations
from semweb.events.models import PublishedInvestigation, PublishedNote
from semweb.investigations import review
from semweb.investigations.api import NoteSerializer, ReviewSerializer
from semweb.published.api import PriceAnswerSerializer
from semweb.published.paper import answer_paper
from semweb.ui.papers import DOCX, paper_download


class PublishedNoteSerializer(NoteSerializer):
    class Meta:
        model = PublishedNote
        fields = NoteSerializer.Meta.fields


class PublishedInvestigationSerializer(serializers.ModelSerializer[PublishedInvestigation]):
    requested_by = serializers.CharField(source="requested_by.username", allow_null=True)

    class Meta:
        model = PublishedInvestigation
        fields = [
            *("id", "title", "series", "trading_day", "start_time", "requested_by", "created_at"),
            *("status", "conclusion"),
        ]


class PublishedInvestigationDetailSerializer(PublishedInvestigationSerializer):
    answer = serializers.SerializerMethodField(help_text="Null if the price is no longer stored.")
    notes = PublishedNoteSerializer(many=True)

    class Meta(PublishedInvestigationSerializer.Meta):
        fields = [*PublishedInvestigationSerializer.Meta.fields, "answer", "notes"]

    @extend_schema_field(PriceAnswerSerializer(allow_null=True))
    def get_answer(self, study: PublishedInvestigation) -> Any:
        [found] = answers_of([study])
        return PriceAnswerSerializer(found).data if found else None


class PublishedInvestigationViewSet(viewsets.ReadOnlyModelViewSet[PublishedInvestigation]):
    """Investigations of published prices, newest first. `events/investigate/` opens them."""

    queryset = investigations()

    @property
    def filterset_class(self) -> type[PublishedInvestigationFilter] | None:
        return PublishedInvestigationFilter if self.action == "list" else None

    def get_serializer_class(self) -> type[PublishedInvestigationSerializer]:
        is_list = self.action == "list"
        return (
            PublishedInvestigationSerializer if is_list else PublishedInvestigationDetailSerializer
        )

    @extend_schema(request=ReviewSerializer, responses=PublishedInvestigationDetailSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Set the status, the conclusion or both."""
        study = self.get_object()
        asked = {"status": study.status, "conclusion": study.conclusion}
        review.conclude(study, user=current_user(request), **asked | ReviewSerializer.read(request))
        return Response(self.get_serializer(study).data)

    @extend_schema(request=PublishedNoteSerializer, responses={201: PublishedNoteSerializer})
    @action(detail=True, methods=["post"])
    def notes(self, request: Request, pk: str) -> Response:
        """Add a note."""
        study, asked = self.get_object(), PublishedNoteSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        note = review.add_note(study, asked.validated_data["text"], user=current_user(request))
        return Response(PublishedNoteSerializer(note).data, status=201)

    @extend_schema(responses={(200, "text/html"): OpenApiTypes.STR})
    @action(detail=True)
    def report(self, request: Request, pk: str) -> HttpResponse:
        """The report, as one HTML file."""
        return self._report("html")

    @extend_schema(responses={(200, DOCX): OpenApiTypes.BINARY})
    @action(detail=True)
    def docx(self, request: Request, pk: str) -> HttpResponse:
        """The report, for Word."""
        return self._report("docx")

    def _report(self, kind: str) -> HttpResponse:
        study = self.get_object()
        if (found := answers_of([study])[0]) is None:
            raise NotFound("The price is no longer stored.")
        return paper_download(answer_paper(found, study), kind)


router = SimpleRouter()
router.register(
    "published-investigations", PublishedInvestigationViewSet, "published-investigation"
)
urlpatterns = [
    *router.urls,
]
