"""Data queries."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from semweb.accounts.models import LONGEST_TEXT
from semweb.accounts.roles import Role, current_user, role_required
from semweb.api.findings import FindingSerializer
from semweb.api.papers import PaperDownloads
from semweb.api.parsers import JSONParser
from semweb.api.records import RecordViewSet, queues_work
from semweb.api.revisions import Frozen, Revisions
from semweb.api.serializers import RecordSerializer, read
from semweb.days.models import DayVersion
from semweb.queries import workflow
from semweb.queries.forms import QueryFilter
from semweb.queries.models import DataQuery
from semweb.queries.paper import paper_of


class DataQuerySerializer(RecordSerializer[DataQuery]):
    description = serializers.CharField(max_length=LONGEST_TEXT)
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


class DataQueryDetailSerializer(Frozen, DataQuerySerializer):
    explanation = FindingSerializer(source="finding", allow_null=True, read_only=True)
    limits_warning = serializers.CharField(
        read_only=True, help_text="If any, `accept` needs reasons."
    )

    class Meta(DataQuerySerializer.Meta):
        fields = [*DataQuerySerializer.Meta.fields, "explanation", "limits_warning"]


class CorrectionSerializer(serializers.Serializer[Any]):
    corrected = serializers.PrimaryKeyRelatedField(queryset=DayVersion.objects.all())
    original = serializers.PrimaryKeyRelatedField(
        queryset=DayVersion.objects.all(), required=False, help_text="Default: the query's."
    )


class CorrectionFilesSerializer(serializers.Serializer[Any]):
    files = serializers.ListField(child=serializers.FileField(), allow_empty=False)


class ReasonsSerializer(serializers.Serializer[Any]):
    reasons = serializers.CharField(max_length=LONGEST_TEXT, required=False, allow_blank=True)


class DataQueryViewSet(Revisions, PaperDownloads, RecordViewSet[DataQuery]):
    """Challenges to a day's inputs, newest first."""

    queryset = DataQuery.objects.select_related("author", "decided_by")
    paper_of = staticmethod(paper_of)
    list_filter = QueryFilter

    def get_serializer_class(self) -> type[DataQuerySerializer]:
        return DataQuerySerializer if self.action == "list" else DataQueryDetailSerializer

    @extend_schema(request=DataQuerySerializer, responses={201: DataQueryDetailSerializer})
    def create(self, request: Request) -> Response:
        """Record a query."""
        fields: dict[str, Any] = {"unit": "", **read(DataQuerySerializer, request.data)}
        return self.created(workflow.record_query(user=current_user(request), **fields))

    @queues_work(CorrectionSerializer)
    @action(detail=True, methods=["post"])
    def attach(self, request: Request, pk: str) -> Response:
        """Run the threshold test on a stored version of the day."""
        query, user = self.get_object(), current_user(request)
        query.require_open_to(user)
        workflow.attach(query, user=user, **read(CorrectionSerializer, request.data))
        return self.accepted(self.get_object())

    @queues_work({"multipart/form-data": CorrectionFilesSerializer})
    @action(detail=True, methods=["post"], parser_classes=[MultiPartParser, JSONParser])
    @role_required(Role.ADMIN)
    def upload(self, request: Request, pk: str) -> Response:
        """Store a correction that waits for the decision, as an admin, and run the test on it."""
        query, given = self.get_object(), read(CorrectionFilesSerializer, request.data)
        workflow.attach_files(query, given["files"], user=current_user(request))
        return self.accepted(self.get_object())

    @extend_schema(request=ReasonsSerializer)
    @action(detail=True, methods=["post"])
    @role_required(Role.REGULATOR)
    def accept(self, request: Request, pk: str) -> Response:
        """Accept the re-pricing, as a regulator."""
        return self.perform(workflow.accept, ReasonsSerializer)

    @extend_schema(request=ReasonsSerializer)
    @action(detail=True, methods=["post"])
    @role_required(Role.REGULATOR)
    def close(self, request: Request, pk: str) -> Response:
        """Close the query without re-pricing, as a regulator."""
        return self.perform(workflow.close, ReasonsSerializer)


router = SimpleRouter()
router.register("queries", DataQueryViewSet, "query")
urlpatterns = router.urls
