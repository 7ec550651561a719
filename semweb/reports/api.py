"""Annual parameter reports."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from semweb.accounts.roles import current_user
from semweb.api.batches import BatchViewSet, StepSerializer, TallySerializer
from semweb.api.papers import REVISION
from semweb.api.records import queues_work
from semweb.api.revisions import Frozen
from semweb.api.serializers import RecordSerializer, read
from semweb.jobs.batches import tally
from semweb.reports import document, planning
from semweb.reports.models import Report
from semweb.reports.results import Results
from semweb.runs.study_api import StudyOptionsSerializer, StudyRangeSerializer
from semweb.ui.exports import XLSX


class NewReportSerializer(StudyRangeSerializer):
    sample_size = serializers.IntegerField(min_value=0, max_value=100_000, required=False)
    stress_days = serializers.IntegerField(min_value=0, max_value=100_000, required=False)
    options = StudyOptionsSerializer(required=False, help_text="The solver is for stress tests.")


class ParameterReportSerializer(RecordSerializer[Report]):
    options = serializers.DictField(source="options_json")

    class Meta:
        model = Report
        fields = [
            *("id", "first_day", "last_day", "sample_size", "stress_days", "seed", "rules_name"),
            *("options", "author", "created_at"),
        ]


class ParameterReportDetailSerializer(Frozen, ParameterReportSerializer):
    progress = TallySerializer(source="tally", read_only=True)
    result = serializers.SerializerMethodField(help_text="Null while any step is waiting.")

    class Meta(ParameterReportSerializer.Meta):
        fields = [*ParameterReportSerializer.Meta.fields, "progress", "result"]

    def get_result(self, report: Report) -> dict[str, Any] | None:
        results = Results.of(report)
        return None if tally(results.steps).waiting else document.as_json(results)


class ReportViewSet(BatchViewSet[Report]):
    """Annual parameter reports, newest first."""

    queryset = Report.objects.select_related("author")
    paper_of = staticmethod(document.paper_of)
    stop_work = staticmethod(planning.stop)
    serializer_class = ParameterReportSerializer
    detail_serializer_class = ParameterReportDetailSerializer

    @queues_work(NewReportSerializer)
    def create(self, request: Request) -> Response:
        """Start a report. It has ended once `progress.waiting` is 0."""
        fields = read(NewReportSerializer, request.data)
        fields["options"] = planning.USUAL_OPTIONS.model_copy(update=fields.get("options", {}))
        return self.accepted(planning.start_report(user=current_user(request), **fields))

    @queues_work()
    @action(detail=True, methods=["post"])
    def resume(self, request: Request, pk: str) -> Response:
        """Queue the steps that were stopped or failed."""
        planning.resume(report := self.get_object(), user=current_user(request))
        return self.accepted(report)

    @extend_schema(responses=StepSerializer(many=True))
    @action(detail=True)
    def steps(self, request: Request, pk: str) -> Response:
        """Each step's result or failure."""
        return self.steps_page()

    @extend_schema(parameters=[REVISION], responses={(200, XLSX): OpenApiTypes.BINARY})
    @action(detail=True)
    def workbook(self, request: Request, pk: str) -> HttpResponse:
        """Its figures."""
        return self.download("xlsx")


router = SimpleRouter()
router.register("reports", ReportViewSet)
urlpatterns = router.urls
