"""Stored days and their versions."""

from typing import Any

from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action, api_view
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from semweb.api.findings import FindingSerializer
from semweb.api.serializers import RecordSerializer, read
from semweb.browse.filters import DayFilter
from semweb.browse.search import search
from semweb.browse.unit_api import UnitSerializer, UnitViewSet
from semweb.days.models import DayVersion, StoredDay
from semweb.runs.api import RunSerializer
from semweb.studies.screens import MOST_DAYS, Screened


class VersionSerializer(RecordSerializer[DayVersion]):
    class Meta:
        model = DayVersion
        fields = read_only_fields = [
            *("id", "day", "number", "base", "note", "changes", "content_hash", "author"),
            *("created_at", "synthetic", "currency", "unit_count", "periods", "peak_demand_mw"),
        ]


class DaySerializer(serializers.ModelSerializer[StoredDay]):
    current_version = VersionSerializer(read_only=True)
    lead_run = serializers.IntegerField(
        source="lead.run_id",
        allow_null=True,
        read_only=True,
        help_text="The day's settled run, or else its cheapest market run.",
    )

    class Meta:
        model = StoredDay
        fields = read_only_fields = [
            "id",
            "name",
            "trading_day",
            "run_type",
            "current_version",
            "lead_run",
        ]


class DayViewSet(viewsets.ReadOnlyModelViewSet[StoredDay]):
    """Stored trading days, latest first."""

    queryset = StoredDay.objects.select_related("current_version__author", "lead")
    serializer_class = DaySerializer
    filterset_class = DayFilter


class AgainstSerializer(serializers.Serializer[Any]):
    against = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**62),
        max_length=MOST_DAYS,
        required=False,
        help_text="Versions of earlier days. Default: up to five from the four weeks before.",
    )

    def validate_against(self, ids: list[int]) -> list[DayVersion]:
        found = DayVersion.objects.in_bulk(ids)
        if missing := set(ids) - found.keys():
            raise serializers.ValidationError(f"There is no version {min(missing)}.")
        return [found[pk] for pk in ids]


class VersionViewSet(viewsets.ReadOnlyModelViewSet[DayVersion]):
    """The versions of days, and their scenarios, which have a `base` and no `number`."""

    queryset = DayVersion.objects.select_related("author")
    serializer_class = VersionSerializer
    filterset_fields = ["day", "content_hash"]

    @extend_schema(parameters=[AgainstSerializer], responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def screens(self, request: Request, pk: str) -> Response:
        """Residual supply, and the units that changed most, with the keys of `semweb screen`."""
        against = read(AgainstSerializer, request.query_params).get("against") or None
        screened = Screened.of(self.get_object().inputs, against)
        explanation = FindingSerializer(screened.finding).data
        return Response(screened.screens.model_dump(mode="json") | {"explanation": explanation})

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def tables(self, request: Request, pk: str) -> Response:
        """The inputs, as a JSON day that every command reads."""
        return Response(self.get_object().inputs.to_tables())


class FoundUnitSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    day = serializers.IntegerField(source="day.pk", help_text="The latest day that has the unit.")


class FoundSeriesSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()


class FoundSerializer(serializers.Serializer[Any]):
    days = DaySerializer(many=True)
    units = FoundUnitSerializer(many=True)
    registered_units = UnitSerializer(
        source="registered", many=True, help_text="By id, name or owner."
    )
    runs = RunSerializer(many=True)
    series = FoundSeriesSerializer(many=True, help_text="The price series that cover the date.")


@extend_schema(parameters=[OpenApiParameter("q", str)], responses=FoundSerializer)
@api_view()
def find(request: Request) -> Response:
    """Days by date or name, units by name, and a run by its number."""
    return Response(FoundSerializer(search(request.query_params.get("q", ""))).data)


router = SimpleRouter()
router.register("days", DayViewSet, "day")
router.register("versions", VersionViewSet, "version")
router.register("units", UnitViewSet, "unit")
urlpatterns = [*router.urls, path("search/", find, name="search")]
