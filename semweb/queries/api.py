"""Data queries."""

from typing import Any

from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from semweb.accounts.roles import Role, current_user, role_required
from semweb.api.papers import PaperDownloads
from semweb.api.parsers import JSONParser
from semweb.days.models import DayVersion
from semweb.jobs.api import AcceptedSerializer, accepted
from semweb.queries import handling
from semweb.queries.forms import MOST_TEXT, QueryFilter
from semweb.queries.models import DataQuery
from semweb.queries.paper import paper_of


class DataQuerySerializer(serializers.ModelSerializer[DataQuery]):
    description = serializers.CharField(max_length=MOST_TEXT)
    author = serializers.CharField(source="author.username", allow_null=True, read_only=True)
    decided_by = serializers.CharField(
        source="decided_by.username", allow_null=True, read_only=True
    )
    last_day = serializers.DateField(
        write_only=True,
        required=False,
        help_text="Span the stored days of the same run type up to this date. Each gets a query.",
    )
    result = serializers.SerializerMethodField(help_text="As `semweb recalculate --json` gives it.")

    class Meta:
        model = DataQuery
        read_only_fields = [
            *("created_at", "original", "corrected", "job", "original_run", "corrected_run"),
            *("status", "reasons", "decided_at", "part_of"),
        ]
        fields = ["id", "day", "unit", "description", "author", "result", "decided_by", "last_day"]
        fields += read_only_fields

    def get_result(self, query: DataQuery) -> dict[str, Any] | None:
        return query.result.summary() if query.result else None


class CorrectionSerializer(serializers.Serializer[Any]):
    corrected = serializers.PrimaryKeyRelatedField(queryset=DayVersion.objects.all())
    original = serializers.PrimaryKeyRelatedField(
        queryset=DayVersion.objects.all(), required=False, help_text="Default: the query's."
    )


class CorrectionFilesSerializer(serializers.Serializer[Any]):
    files = serializers.ListField(child=serializers.FileField(), allow_empty=False)


class ReasonsSerializer(serializers.Serializer[Any]):
    reasons = serializers.CharField(max_length=MOST_TEXT, required=False, allow_blank=True)


def _given(body: type[serializers.Serializer[Any]], request: Request) -> dict[str, Any]:
    given = body(data=request.data)
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)


class DataQueryViewSet(PaperDownloads, viewsets.ReadOnlyModelViewSet[DataQuery]):
    """Challenges to a day's inputs, newest first."""

    queryset = DataQuery.objects.select_related("author", "decided_by")
    serializer_class = DataQuerySerializer
    paper_of = staticmethod(paper_of)
    filterset_class = QueryFilter

    @extend_schema(responses={201: DataQuerySerializer})
    def create(self, request: Request) -> Response:
        """Record a query."""
        fields: dict[str, Any] = {"unit": "", **_given(DataQuerySerializer, request)}
        query = handling.record_query(user=current_user(request), **fields)
        return Response(self.get_serializer(query).data, status=201)

    @extend_schema(request=CorrectionSerializer, responses={202: AcceptedSerializer})
    @action(detail=True, methods=["post"])
    def attach(self, request: Request, pk: str) -> Response:
        """Run the threshold test on a stored version of the day."""
        query, user = self.get_object(), current_user(request)
        handling.require_attacher(query, user)
        handling.attach(query, user=user, **_given(CorrectionSerializer, request))
        return self._queued(request)

    @extend_schema(
        request={"multipart/form-data": CorrectionFilesSerializer},
        responses={202: AcceptedSerializer},
    )
    @action(detail=True, methods=["post"], parser_classes=[MultiPartParser, JSONParser])
    @role_required(Role.ADMIN)
    def upload(self, request: Request, pk: str) -> Response:
        """Store a correction that waits for the decision, as an admin, and run the test on it."""
        query, given = self.get_object(), _given(CorrectionFilesSerializer, request)
        handling.attach_files(query, given["files"], user=current_user(request))
        return self._queued(request)

    @extend_schema(request=ReasonsSerializer)
    @action(detail=True, methods=["post"])
    @role_required(Role.REGULATOR)
    def accept(self, request: Request, pk: str) -> Response:
        """Accept the re-pricing, as a regulator."""
        given = _given(ReasonsSerializer, request)
        handling.accept(self.get_object(), user=current_user(request), **given)
        return self.retrieve(request)

    @extend_schema(request=ReasonsSerializer)
    @action(detail=True, methods=["post"])
    @role_required(Role.REGULATOR)
    def close(self, request: Request, pk: str) -> Response:
        """Close the query without re-pricing, as a regulator."""
        given = _given(ReasonsSerializer, request)
        handling.close(self.get_object(), user=current_user(request), **given)
        return self.retrieve(request)

    def _queued(self, request: Request) -> Response:
        query = self.get_object()
        url = reverse("api:query-detail", args=[query.pk])
        return accepted(request, query.job, id=query.pk, url=url)


router = SimpleRouter()
router.register("queries", DataQueryViewSet, "query")
urlpatterns = router.urls
