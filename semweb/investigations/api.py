"""Investigations, and the explanation of a period."""

from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.views import APIView

from semweb.accounts.models import LONGEST_TEXT, User
from semweb.accounts.roles import current_user
from semweb.api.findings import FindingSerializer
from semweb.api.papers import REVISION, ReportDownloads
from semweb.api.parsers import JSONParser
from semweb.api.records import Notes, NoteSerializer, RecordViewSet, queues_work
from semweb.api.revisions import Frozen, Revisions
from semweb.api.serializers import JOB_RECORD_FIELDS, RecordSerializer, StrictSerializer, read
from semweb.investigations import further_periods, review
from semweb.investigations.attachments import attach, attachment_download, detach
from semweb.investigations.filters import ABOUT, InvestigationFilter
from semweb.investigations.models import (
    Attachment,
    InvestigationQuerySet,
    Review,
    StoredInvestigation,
)
from semweb.investigations.paper import paper_of
from semweb.investigations.period import PeriodView
from semweb.investigations.published import answer_of
from semweb.investigations.studying import start_investigation
from semweb.published.api import PriceAnswerSerializer
from semweb.runs.models import Status, StoredRun

_ITEM = OpenApiParameter("item", int, OpenApiParameter.PATH)


class InvestigationSerializer(RecordSerializer[StoredInvestigation]):
    day = serializers.IntegerField(source="run.day_id", allow_null=True)
    title = serializers.CharField()
    synthetic = serializers.BooleanField()
    avoidable_verdict = serializers.SerializerMethodField()
    superseded_verdict = serializers.SerializerMethodField()

    class Meta:
        model = StoredInvestigation
        fields = [
            *JOB_RECORD_FIELDS,
            *("title", "trading_day", "synthetic", "status", "conclusion", "series", "start_time"),
            *("assignee", "concluded_by", "concluded_at"),
            *("run", "day", "finished", "verdict", "unavoidable_mwh", "operator_disagrees"),
            *("avoidable_verdict", "superseded_verdict"),
        ]

    def get_avoidable_verdict(self, study: StoredInvestigation) -> str | None:
        """Null unless the day is infeasible."""
        return study.avoidable_verdict or None

    def get_superseded_verdict(self, study: StoredInvestigation) -> str | None:
        """Null unless the solver policy replaced a run by this one."""
        return study.superseded_verdict or None


class AttachmentSerializer(RecordSerializer[Attachment]):
    class Meta:
        model = Attachment
        fields = ["id", "name", "size", "sha256", "author", "created_at"]


class NewAttachmentSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()


class FurtherPeriodSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="row.pk")
    start_time = serializers.DateTimeField()
    series = serializers.IntegerField(source="row.series_id", allow_null=True)
    run = serializers.IntegerField(source="row.run_id", allow_null=True)
    explanation = FindingSerializer(source="finding")


class NewPeriodSerializer(StrictSerializer):
    time = serializers.DateTimeField(help_text="Any within the period. Give its zone.")


class InvestigationDetailSerializer(Frozen, InvestigationSerializer):
    headline = serializers.SerializerMethodField()
    explanation = serializers.SerializerMethodField(
        help_text="The verdict on its run, if it has one."
    )
    avoidable_mwh = serializers.SerializerMethodField()
    operator_test = serializers.SerializerMethodField()
    evidence = serializers.DictField(help_text="The bounds and tests so far, with runs as ids.")
    answer = serializers.SerializerMethodField(help_text="The published price's, if it is stored.")
    periods = serializers.SerializerMethodField(help_text="Those that it covers besides its first.")
    notes = NoteSerializer(many=True)
    attachments = serializers.SerializerMethodField()

    class Meta(InvestigationSerializer.Meta):
        fields = [
            *InvestigationSerializer.Meta.fields,
            *(
                "headline",
                "explanation",
                "avoidable_mwh",
                "operator_test",
                "evidence",
                "answer",
                "notes",
                "periods",
                "attachments",
            ),
        ]

    def get_headline(self, study: StoredInvestigation) -> str | None:
        return study.verdict_finding.headline if study.verdict else None

    @extend_schema_field(FindingSerializer(allow_null=True))
    def get_explanation(self, study: StoredInvestigation) -> Any:
        return FindingSerializer(study.verdict_finding).data if study.run else None

    def get_operator_test(self, study: StoredInvestigation) -> dict[str, str]:
        return {test["slack"]: test["outcome"] for test in study.evidence.get("operator_tests", ())}

    @extend_schema_field(FurtherPeriodSerializer(many=True))
    def get_periods(self, study: StoredInvestigation) -> Any:
        return FurtherPeriodSerializer(further_periods.explained(study), many=True).data

    @extend_schema_field(AttachmentSerializer(many=True))
    def get_attachments(self, study: StoredInvestigation) -> Any:
        return AttachmentSerializer(study.attachments.defer("content"), many=True).data

    def get_avoidable_mwh(self, study: StoredInvestigation) -> float:
        return study.findings.avoidable_mwh if study.run else 0

    @extend_schema_field(PriceAnswerSerializer(allow_null=True))
    def get_answer(self, study: StoredInvestigation) -> Any:
        return PriceAnswerSerializer(found).data if (found := answer_of(study)) else None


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
    assignee = serializers.SlugRelatedField(
        "username", queryset=User.objects.filter(is_active=True), allow_null=True, required=False
    )
    status = serializers.ChoiceField(Review.choices, required=False)
    conclusion = serializers.CharField(max_length=LONGEST_TEXT, allow_blank=True, required=False)


class ApiFilter(InvestigationFilter):
    about = django_filters.ChoiceFilter(
        choices=[*ABOUT.items(), ("any", "Anything")],
        method="by_subject",
        help_text="Without it, the list holds those that have a run.",
    )

    def filter_queryset(self, studies: InvestigationQuerySet) -> Any:
        is_asked = self.form.cleaned_data["about"]
        return super().filter_queryset(studies if is_asked else studies.of_runs())


class ReviewedViewSet(Notes, ReportDownloads, RecordViewSet[StoredInvestigation]):
    # All that can be done with an investigation once it is open.

    queryset: QuerySet[StoredInvestigation] = StoredInvestigation.objects.listed()
    paper_of = staticmethod(paper_of)
    add_note = staticmethod(review.add_note)

    @extend_schema(request=ReviewSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Set any of the status, the conclusion and the assignee. Closing it freezes it."""
        return self.perform(review.conclude, ReviewSerializer)

    @extend_schema(parameters=[REVISION], responses={(200, "application/zip"): OpenApiTypes.BINARY})
    @action(detail=True)
    def evidence(self, request: Request, pk: str) -> HttpResponse:
        """The zip that `semweb replay` checks, once the investigation has finished."""
        return self.download("zip")


class InvestigationViewSet(Revisions, ReviewedViewSet):
    """Investigations, newest first. The verdict is there as soon as it is proven."""

    serializer_class = InvestigationSerializer
    detail_serializer_class = InvestigationDetailSerializer
    list_filter = ApiFilter

    @queues_work(NewInvestigationSerializer)
    def create(self, request: Request) -> Response:
        """Investigate a run. A run has one investigation, which is given if it exists."""
        asked = NewInvestigationSerializer.read(request)
        return self.accepted(start_investigation(user=current_user(request), **asked))

    @extend_schema(request=NewPeriodSerializer)
    @action(detail=True, methods=["post"])
    def periods(self, request: Request, pk: str) -> Response:
        """Add a period, on any day: of the same series, or else of that day's lead run."""
        return self.perform(further_periods.add_period, NewPeriodSerializer)

    @extend_schema(parameters=[_ITEM], responses={204: None})
    @action(detail=True, methods=["delete"], url_path="periods/(?P<item>[0-9]{1,18})")
    def period(self, request: Request, pk: str, item: str) -> Response:
        """Remove a further period."""
        row = get_object_or_404(self.get_object().further_periods, pk=item)
        further_periods.remove_period(row, user=current_user(request))
        return Response(status=204)

    @extend_schema(
        request={"multipart/form-data": NewAttachmentSerializer},
        responses={201: AttachmentSerializer},
    )
    @action(detail=True, methods=["post"], parser_classes=[MultiPartParser, JSONParser])
    def attachments(self, request: Request, pk: str) -> Response:
        """Attach a file."""
        study, given = self.get_object(), read(NewAttachmentSerializer, request.data)
        made = attach(study, user=current_user(request), **given)
        return Response(AttachmentSerializer(made).data, status=201)

    @extend_schema(
        parameters=[_ITEM], responses={(200, "application/octet-stream"): OpenApiTypes.BINARY}
    )
    @action(detail=True, url_path="attachments/(?P<item>[0-9]{1,18})")
    def attachment(self, request: Request, pk: str, item: str) -> HttpResponse:
        """Download an attachment."""
        return attachment_download(get_object_or_404(self.get_object().attachments, pk=item))

    @extend_schema(parameters=[_ITEM], responses={204: None})
    @attachment.mapping.delete
    def remove_attachment(self, request: Request, pk: str, item: str) -> Response:
        """Remove an attachment."""
        found = get_object_or_404(self.get_object().attachments, pk=item)
        detach(found, user=current_user(request))
        return Response(status=204)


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
