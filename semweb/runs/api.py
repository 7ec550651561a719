"""Asking for runs, and reading and comparing them."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from pricing.findings.comparison import comparison_finding, difference, smp_difference
from pricing.runs.run_json import run_json
from scheduler.errors import InputError
from semweb.accounts.roles import current_user
from semweb.api.findings import FindingSerializer
from semweb.api.records import RecordViewSet, queues_work
from semweb.api.serializers import RecordSerializer
from semweb.runs import comparison
from semweb.runs.analyses import api as analyses_api
from semweb.runs.filters import RunFilter
from semweb.runs.models import RunEvent, StoredRun
from semweb.runs.running import queue_run, run_again
from semweb.runs.solving_api import NewRunSerializer


class RunEventSerializer(serializers.ModelSerializer[RunEvent]):
    class Meta:
        model = RunEvent
        exclude = ["id", "run"]


class RunSerializer(RecordSerializer[StoredRun]):
    day_name = serializers.CharField(source="day.name")
    input_hash = serializers.CharField(source="version.content_hash")
    synthetic = serializers.BooleanField(source="version.synthetic")
    options = serializers.DictField(source="options_json")
    gap_money = serializers.FloatField(allow_null=True)
    by_earlier_method = serializers.BooleanField(help_text="Priced before a rule was corrected.")
    data_replaced = serializers.BooleanField(help_text="Its version is no longer the day's data.")

    class Meta:
        model = StoredRun
        fields = [
            *("id", "day", "day_name", "version", "input_hash", "synthetic", "purpose", "options"),
            *("variation", "requested_by", "created_at", "ended_at", "job", "status", "reason"),
            *("solver", "solver_version", "solver_status", "first_run", "verdict", "seconds"),
            *("objective", "production_cost", "bound", "gap_money", "violation_mwh"),
            *("peak_smp", "lowest_smp", "mean_smp", "smp", "event_kinds"),
            *("avoidable_verdict", "by_earlier_method", "data_replaced"),
        ]


class RunDetailSerializer(RunSerializer):
    rules = serializers.DictField(source="rules_json")
    events = RunEventSerializer(many=True)
    finding = serializers.CharField(source="finding.headline", allow_null=True)
    explanation = FindingSerializer(source="finding", allow_null=True)

    class Meta(RunSerializer.Meta):
        fields = [*RunSerializer.Meta.fields, "finding", "explanation", "events", "rules"]


class CommitmentChangeSerializer(serializers.Serializer[Any]):
    unit = serializers.CharField()
    periods_added = serializers.ListField(child=serializers.IntegerField())
    periods_dropped = serializers.ListField(child=serializers.IntegerField())


class DifferenceSerializer(serializers.Serializer[Any]):
    """A run less the first."""

    run = serializers.IntegerField()
    smp = serializers.ListField(child=serializers.FloatField())
    shadow_price = serializers.ListField(child=serializers.FloatField())
    commitment = CommitmentChangeSerializer(many=True)


class ComparisonSerializer(serializers.Serializer[Any]):
    finding = serializers.CharField(source="explanation.headline")
    explanation = FindingSerializer()
    runs = RunSerializer(many=True)
    settings_that_differ = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField())
    )
    differences = DifferenceSerializer(many=True)


class RunViewSet(RecordViewSet[StoredRun]):
    """Stored runs, newest first. The steps of studies are listed only with `purpose=study`."""

    queryset = StoredRun.objects.listed()
    list_filter = RunFilter
    serializer_class = RunSerializer
    detail_serializer_class = RunDetailSerializer

    @queues_work(NewRunSerializer)
    def create(self, request: Request) -> Response:
        """Queue a run. If one with the same input and settings exists, that one is given."""
        return self.accepted(
            queue_run(user=current_user(request), **NewRunSerializer.read(request))
        )

    @queues_work(summary="Run again")
    @action(detail=True, methods=["post"])
    def again(self, request: Request, pk: str) -> Response:
        """Queue the same input and settings by today's method, unless that run exists."""
        return self.accepted(run_again(self.get_object(), user=current_user(request), batch=True))

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def result(self, request: Request, pk: str) -> Response:
        """The schedule and prices, with the keys of `semweb solve --json`."""
        run = self.get_object()
        if not run.is_done:
            raise NotFound(f"Run {run.pk} has no result: its status is {run.status}.")
        return Response(run_json(run.result))

    @extend_schema(
        parameters=[OpenApiParameter("run", int, many=True, required=True)],
        responses=ComparisonSerializer,
    )
    @action(detail=False)
    def compare(self, request: Request) -> Response:
        """Two to four runs that are done, each against the first."""
        runs = comparison.runs_to_compare(request.query_params.getlist("run"))
        if waiting := next((run for run in runs if not run.is_done), None):
            raise InputError(f"Run {waiting.pk} has no result: its status is {waiting.status}.")
        differences = [
            {
                "run": run.pk,
                "smp": smp_difference(runs[0].result, run.result),
                "shadow_price": difference(runs[0].result.shadow_price, run.result.shadow_price),
                "commitment": comparison.commitment_changes(runs[0], run),
            }
            for run in runs[1:]
        ]
        found = {
            "explanation": comparison_finding([run.compared for run in runs]),
            "runs": runs,
            "settings_that_differ": comparison.settings_that_differ(runs),
            "differences": differences,
        }
        return Response(ComparisonSerializer(found).data)


router = SimpleRouter()
router.register("runs", RunViewSet, "run")
urlpatterns = [*router.urls, *analyses_api.urlpatterns]
