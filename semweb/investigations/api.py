"""Investigations, and the explanation of a period."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.views import APIView

from semweb.accounts.roles import current_user
from semweb.api.findings import FindingSerializer
from semweb.api.papers import WordDownload
from semweb.api.serializers import StrictSerializer
from semweb.investigations import presenting, review
from semweb.investigations.filters import InvestigationFilter
from semweb.investigations.models import Note, Review, StoredInvestigation
from semweb.investigations.paper import paper_of
from semweb.investigations.period import PeriodView
from semweb.investigations.studying import start_investigation
from semweb.jobs.api import AcceptedSerializer, accepted
from semweb.runs.models import Status, StoredRun
from semweb.ui.papers import paper_download


class NoteSerializer(serializers.ModelSerializer[Note]):
    author = serializers.CharField(source="author.username", allow_null=True, read_only=True)
    text = serializers.CharField(max_length=review.LONGEST_TEXT)

    class Meta:
        model = Note
        fields = ["id", "author", "created_at", "text"]


class InvestigationSerializer(serializers.ModelSerializer[StoredInvestigation]):
    day = serializers.IntegerField(source="run.day_id")
    synthetic = serializers.BooleanField(source="run.version.synthetic")
    requested_by = serializers.CharField(source="requested_by.username", allow_null=True)
    avoidable_verdict = serializers.SerializerMethodField()
    superseded_verdict = serializers.SerializerMethodField()

    class Meta:
        model = StoredInvestigation
        fields = [
            *("id", "run", "day", "synthetic", "requested_by", "created_at", "job", "finished"),
            *("verdict", "unavoidable_mwh", "operator_disagrees", "status", "conclusion"),
            *("avoidable_verdict", "superseded_verdict"),
        ]

    def get_avoidable_verdict(self, study: StoredInvestigation) -> str | None:
        """Null unless the day is infeasible."""
        return study.avoidable_verdict or None

    def get_superseded_verdict(self, study: StoredInvestigation) -> str | None:
        """Null unless the solver policy replaced a run by this one."""
        return study.superseded_verdict or None


class InvestigationDetailSerializer(InvestigationSerializer):
    headline = serializers.SerializerMethodField()
    explanation = FindingSerializer(source="verdict_finding")
    avoidable_mwh = serializers.FloatField(source="findings.avoidable_mwh")
    operator_test = serializers.SerializerMethodField()
    evidence = serializers.DictField(help_text="The bounds and tests so far, with runs as ids.")
    notes = NoteSerializer(many=True)

    class Meta(InvestigationSerializer.Meta):
        fields = [
            *InvestigationSerializer.Meta.fields,
            *("headline", "explanation", "avoidable_mwh", "operator_test", "evidence", "notes"),
        ]

    def get_headline(self, study: StoredInvestigation) -> str | None:
        return study.verdict_finding.headline if study.verdict else None

    def get_operator_test(self, study: StoredInvestigation) -> dict[str, str]:
        return {test.slack: test.outcome for test in study.findings.operator_tests}


class NewInvestigationSerializer(StrictSerializer):
    run = serializers.PrimaryKeyRelatedField(queryset=StoredRun.objects.all())
    time_limit_seconds = serializers.FloatField(
        min_value=1,
        max_value=86_400,
        required=False,
        help_text="For each solve. Default: the run's. Giving it repeats an undetermined study.",
    )
    batch = serializers.BooleanField(default=False, help_text="Let interactive work go first.")


class ReviewSerializer(StrictSerializer):
    status = serializers.ChoiceField(Review.choices, required=False)
    conclusion = serializers.CharField(
        max_length=review.LONGEST_TEXT, allow_blank=True, required=False
    )


class InvestigationViewSet(WordDownload, viewsets.ReadOnlyModelViewSet[StoredInvestigation]):
    """Investigations, newest first. The verdict is there as soon as it is proven."""

    queryset: QuerySet[StoredInvestigation] = StoredInvestigation.objects.listed()
    paper_of = staticmethod(paper_of)

    @property
    def filterset_class(self) -> type[InvestigationFilter] | None:
        return InvestigationFilter if self.action == "list" else None

    def get_serializer_class(self) -> type[InvestigationSerializer]:
        return InvestigationSerializer if self.action == "list" else InvestigationDetailSerializer

    @extend_schema(request=NewInvestigationSerializer, responses={202: AcceptedSerializer})
    def create(self, request: Request) -> Response:
        """Investigate a run. A run has one investigation, which is given if it exists."""
        asked = NewInvestigationSerializer.read(request)
        study = start_investigation(user=current_user(request), **asked)
        url = reverse("api:investigation-detail", args=[study.pk])
        return accepted(request, study.job, id=study.pk, url=url)

    @extend_schema(request=ReviewSerializer, responses=InvestigationDetailSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Set the status, the conclusion or both."""
        study = self.get_object()
        asked = {"status": study.status, "conclusion": study.conclusion}
        review.conclude(study, user=current_user(request), **asked | ReviewSerializer.read(request))
        return Response(self.get_serializer(study).data)

    @extend_schema(request=NoteSerializer, responses={201: NoteSerializer})
    @action(detail=True, methods=["post"])
    def notes(self, request: Request, pk: str) -> Response:
        """Add a note."""
        study, asked = self.get_object(), NoteSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        note = review.add_note(study, asked.validated_data["text"], user=current_user(request))
        return Response(NoteSerializer(note).data, status=201)

    @extend_schema(responses={(200, "text/html"): OpenApiTypes.STR})
    @action(detail=True)
    def report(self, request: Request, pk: str) -> HttpResponse:
        """The report, as one HTML file."""
        return paper_download(paper_of(self.get_object()), "html")

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    @action(detail=True)
    def evidence(self, request: Request, pk: str) -> HttpResponse:
        """The zip that `semweb replay` checks, once the investigation has finished."""
        return presenting.evidence_download(self.get_object())


class ExplanationView(APIView):
    @extend_schema(responses=OpenApiTypes.OBJECT, operation_id="runs_explain_period")
    def get(self, request: Request, id: int, period: int) -> Response:
        """Why this price: the shadow price's lines, the merit order, uplift and units' limits."""
        run = get_object_or_404(StoredRun, pk=id, status=Status.DONE)
        if not 1 <= period <= run.version.periods:
            raise NotFound(f"Run {id} has periods 1 to {run.version.periods}.")
        view = PeriodView(run, period)
        missed: list[Any] = [switch.model_dump(mode="json") for switch in view.missed]
        found: dict[str, Any] = {"sentence": view.finding.headline, "missed_switches": missed}
        found["explanation"] = view.finding.model_dump(mode="json")
        return Response(found | view.why.model_dump(mode="json"))


router = SimpleRouter()
router.register("investigations", InvestigationViewSet, "investigation")
urlpatterns = [
    *router.urls,
    path("runs/<int:id>/periods/<int:period>/", ExplanationView.as_view(), name="run-period"),
]
