"""Asking for comparisons of multi-interval pricing options, and reading them."""

import json
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from pricing.findings.mio import trade_off
from scheduler.errors import InputError
from semweb.accounts.roles import current_user
from semweb.api.findings import FindingSerializer
from semweb.api.records import RecordViewSet, queues_work
from semweb.api.serializers import JOB_RECORD_FIELDS, RecordSerializer, StrictSerializer
from semweb.days.models import DayVersion, StoredDay
from semweb.mio.comparisons import start_comparison
from semweb.mio.models import MioComparison, Variant
from semweb.mio.variants import EXTRAS
from semweb.mio.views import listed_comparisons
from semweb.runs.models import StoredRun


class MioVariantSerializer(serializers.ModelSerializer[Variant]):
    options = serializers.DictField(source="options_json")
    totals = serializers.DictField(source="totals_json")

    class Meta:
        model = Variant
        fields = ["place", "name", "options", "totals"]


class MioComparisonSerializer(RecordSerializer[MioComparison]):
    day = serializers.IntegerField(source="version.day_id")
    synthetic = serializers.BooleanField(source="version.synthetic")
    status = serializers.CharField(source="job.status")
    finding = serializers.SerializerMethodField()
    variants = MioVariantSerializer(many=True)
    rules = serializers.DictField(source="rules_json")

    class Meta:
        model = MioComparison
        fields = [
            *JOB_RECORD_FIELDS,
            *("day", "version", "run", "synthetic", "status", "finding", "variants", "rules"),
        ]

    def get_finding(self, comparison: MioComparison) -> str | None:
        totals = [variant.totals for variant in comparison.variants.all()]
        return trade_off(totals[0], totals[1], comparison.version.currency) if totals else None


class MioComparisonDetailSerializer(MioComparisonSerializer):
    explanation = FindingSerializer(source="finding", allow_null=True)

    class Meta(MioComparisonSerializer.Meta):
        fields = [*MioComparisonSerializer.Meta.fields, "explanation"]


class NewMioComparisonSerializer(StrictSerializer):
    """Give one of `run`, whose commitment is kept, `day` and `version`."""

    run = serializers.PrimaryKeyRelatedField(queryset=StoredRun.objects.all(), required=False)
    day = serializers.PrimaryKeyRelatedField(queryset=StoredDay.objects.all(), required=False)
    version = serializers.PrimaryKeyRelatedField(queryset=DayVersion.objects.all(), required=False)
    options = serializers.DictField(default=dict, help_text="Replace the MIO options in force.")
    extras = serializers.ListField(child=serializers.ChoiceField(list(EXTRAS)), default=list)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        attrs = super().validate(attrs)
        sources = [attrs.pop(key) for key in ("run", "day", "version") if key in attrs]
        if len(sources) != 1:
            raise InputError("Give one of run, day and version.")
        (source,) = sources
        return attrs | {"source": source.current if isinstance(source, StoredDay) else source}


class MioComparisonViewSet(RecordViewSet[MioComparison]):
    """Comparisons, newest first. Each has both price rules, the baseline and any extras."""

    queryset = listed_comparisons()
    serializer_class = MioComparisonSerializer
    detail_serializer_class = MioComparisonDetailSerializer

    @queues_work(NewMioComparisonSerializer)
    def create(self, request: Request) -> Response:
        """Queue a comparison. If the same one exists, that one is given."""
        asked = NewMioComparisonSerializer.read(request)
        return self.accepted(start_comparison(user=current_user(request), **asked))

    @extend_schema(
        parameters=[OpenApiParameter("place", int, OpenApiParameter.PATH)],
        responses=OpenApiTypes.OBJECT,
    )
    @action(detail=True, url_path=r"variants/(?P<place>[0-9]{1,4})")
    def variant(self, request: Request, pk: str, place: str) -> Response:
        """One variant's result, with the keys of `semweb mio --json`."""
        found = get_object_or_404(Variant, comparison=self.get_object(), place=place)
        return Response(json.loads(found.content))


router = SimpleRouter()
router.register("mio-comparisons", MioComparisonViewSet, "mio-comparison")
urlpatterns = router.urls
