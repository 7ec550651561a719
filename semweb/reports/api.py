"""Annual parameter reports."""

from typing import Any

from django.http import HttpResponse
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from semweb.accounts.roles import current_user
from semweb.api.papers import PaperDownloads
from semweb.jobs.api import AcceptedSerializer, accepted
from semweb.jobs.batch_api import StepSerializer, TallySerializer, steps_response
from semweb.jobs.batches import light, tally
from semweb.reports import document, planning
from semweb.reports.models import Report
from semweb.reports.results import Results
from semweb.reports.views import report_file
from semweb.runs.study_api import StudyOptionsSerializer, StudyRangeSerializer
from semweb.ui.exports import XLSX


class NewReportSerializer(StudyRangeSerializer):
    sample_size = serializers.IntegerField(min_value=0, max_value=100_000, required=False)
    stress_days = serializers.IntegerField(min_value=0, max_value=100_000, required=False)
    options = StudyOptionsSerializer(required=False, help_text="The solver is for stress tests.")


class ParameterReportSerializer(serializers.ModelSerializer[Report]):
    author = serializers.CharField(source="author.username", allow_null=True)
    options = serializers.DictField(source="options_json")

    class Meta:
        model = Report
        fields = [
            *("id", "first_day", "last_day", "sample_size", "stress_days", "seed", "rules_name"),
            *("options", "author", "created_at"),
        ]


class ParameterReportDetailSerializer(ParameterReportSerializer):
    progress = serializers.SerializerMethodField()
    result = serializers.SerializerMethodField(help_text="Null while any step is waiting.")

    class Meta(ParameterReportSerializer.Meta):
        fields = [*ParameterReportSerializer.Meta.fields, "progress", "result"]

    @extend_schema_field(TallySerializer)
    def get_progress(self, report: Report) -> Any:
        return TallySerializer(tally(light(report.steps.all()))).data

    def get_result(self, report: Report) -> dict[str, Any] | None:
        results = Results.of(report)
        return None if tally(results.steps).waiting else document.as_json(results)


class ReportViewSet(PaperDownloads, viewsets.ReadOnlyModelViewSet[Report]):
    """Annual parameter reports, newest first."""

    queryset = Report.objects.select_related("author")
    paper_of = staticmethod(document.paper_of)

    def get_serializer_class(self) -> type[ParameterReportSerializer]:
        return (
            ParameterReportSerializer if self.action == "list" else ParameterReportDetailSerializer
        )

    @extend_schema(request=NewReportSerializer, responses={202: AcceptedSerializer})
    def create(self, request: Request) -> Response:
        """Start a report. It has ended once `progress.waiting` is 0."""
        given = NewReportSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        fields = dict(given.validated_data)
        fields["options"] = planning.USUAL_OPTIONS.model_copy(update=fields.get("options", {}))
        return self._queued(request, planning.start_report(user=current_user(request), **fields))

    @extend_schema(request=None, responses={202: AcceptedSerializer})
    @action(detail=True, methods=["post"])
    def resume(self, request: Request, pk: str) -> Response:
        """Queue the steps that were stopped or failed."""
        planning.resume(report := self.get_object(), user=current_user(request))
        return self._queued(request, report)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def stop(self, request: Request, pk: str) -> Response:
        """Stop the work, keeping what is done."""
        planning.stop(self.get_object(), user=current_user(request))
        return self.retrieve(request)

    @extend_schema(responses=StepSerializer(many=True))
    @action(detail=True)
    def steps(self, request: Request, pk: str) -> Response:
        """Each step's result or failure."""
        return steps_response(self, self.get_object().steps.all())

    @extend_schema(responses={(200, XLSX): OpenApiTypes.BINARY})
    @action(detail=True)
    def workbook(self, request: Request, pk: str) -> HttpResponse:
        """Its figures."""
        return report_file(self.get_object(), "xlsx")

    def _queued(self, request: Request, report: Report) -> Response:
        url = reverse("api:report-detail", args=[report.pk])
        return accepted(request, None, id=report.pk, url=url)


router = SimpleRouter()
router.register("reports", ReportViewSet)
urlpatterns = router.urls
