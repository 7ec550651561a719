"""A run's price range, convex-hull prices and like-for-like comparison."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from semweb.accounts.roles import current_user
from semweb.api.findings import ExplanationField
from semweb.api.records import queues_work
from semweb.api.serializers import read
from semweb.jobs.api import accepted
from semweb.runs.analyses.jobs import request_analysis
from semweb.runs.analyses.results import Pair, finding_of, pooled_pair
from semweb.runs.models import Analysis, StoredRun


class AnalysisSerializer(serializers.ModelSerializer[Analysis]):
    status = serializers.CharField(
        source="work_status", help_text="waiting (for a run), or the status of its job."
    )
    finding = serializers.SerializerMethodField()
    explanation = ExplanationField(finding_of)
    result = serializers.SerializerMethodField()

    class Meta:
        model = Analysis
        fields = ["id", "run", "base", "created_at", "job", "status"]
        fields += ["finding", "explanation", "result"]

    def get_finding(self, analysis: Analysis) -> str | None:
        if (found := finding_of(analysis)) is None:
            return None
        # A price range's last reason is the range itself, which this key has always held.
        spread = found.reasons[-1:] if analysis.kind == Analysis.Kind.PRICE_RANGE else ()
        return " ".join((found.headline, *spread))

    def get_result(self, analysis: Analysis) -> dict[str, Any] | None:
        result: dict[str, Any] | None = analysis.result_json
        if result and analysis.base and (pooled := pooled_pair(analysis)):
            return (
                result | _figures(pooled) | {"plain": _figures(Pair(analysis.base, analysis.run))}
            )
        return result


def _figures(runs: Pair) -> dict[str, Any]:
    pair = runs.effect
    return {
        "energy_payments": pair.energy_payments.model_dump(),
        "energy_payments_change": pair.energy_payments.fraction,
        "production_cost": pair.production_cost.model_dump(),
        "unserved_mwh": pair.unserved_mwh.model_dump(),
        "recommitted": [change.model_dump() for change in pair.recommitted],
    }


class BaseRunSerializer(serializers.Serializer[Any]):
    base = serializers.PrimaryKeyRelatedField(queryset=StoredRun.objects.all())


class AnalysisView(APIView):
    kind: Analysis.Kind

    def base(self, request: Request) -> StoredRun | None:
        return None

    def get(self, request: Request, pk: int) -> Response:
        run, base = get_object_or_404(StoredRun, pk=pk), self.base(request)
        if not (analysis := run.analyses.filter(kind=self.kind, base=base).first()):
            raise NotFound("Nobody has asked for this yet. A POST to this address does.")
        return Response(AnalysisSerializer(analysis).data)

    def post(self, request: Request, pk: int) -> Response:
        run, base = get_object_or_404(StoredRun, pk=pk), self.base(request)
        analysis = request_analysis(run, self.kind, base, user=current_user(request))
        url = request.path + (f"?base={base.pk}" if base else "")
        return accepted(request, analysis.job, id=analysis.pk, url=url)


def _documented(what: str, *parameters: OpenApiParameter) -> Any:
    return extend_schema_view(
        get=extend_schema(
            summary=f"Read {what}", parameters=[*parameters], responses=AnalysisSerializer
        ),
        post=queues_work(summary=f"Queue {what}", parameters=[*parameters]),
    )


@_documented("a run's price range")
class PriceRangeView(AnalysisView):
    """The band of SMP and payments over the schedules found within the run's gap."""

    kind = Analysis.Kind.PRICE_RANGE


@_documented("a run's convex-hull prices")
class ConvexHullView(AnalysisView):
    """Prices that do not depend on the schedule, with each unit's lost opportunity."""

    kind = Analysis.Kind.CONVEX_HULL


@_documented(
    "a like-for-like comparison",
    OpenApiParameter("base", int, required=True, description="The run before the change."),
)
class LikeForLikeView(AnalysisView):
    """This run against a base of the same day, on their pooled commitments."""

    kind = Analysis.Kind.LIKE_FOR_LIKE

    def base(self, request: Request) -> StoredRun:
        base: StoredRun = read(BaseRunSerializer, request.query_params)["base"]
        return base


urlpatterns = [
    path("runs/<int:pk>/price-range/", PriceRangeView.as_view(), name="run-price-range"),
    path("runs/<int:pk>/convex-hull/", ConvexHullView.as_view(), name="run-convex-hull"),
    path("runs/<int:pk>/like-for-like/", LikeForLikeView.as_view(), name="run-like-for-like"),
]
