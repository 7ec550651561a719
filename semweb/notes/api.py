"""Period figures of the stored prices, and market notes."""

from typing import Any

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action, api_view
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from pricing.findings.period_figures import monitor_finding
from pricing.published.date_range import DateRange
from pricing.published.monitoring import monitored
from scheduler.errors import InputError
from semweb.accounts.models import LONGEST_TEXT
from semweb.accounts.roles import current_user
from semweb.api.findings import FindingSerializer
from semweb.api.papers import REVISION, PaperDownloads
from semweb.api.records import RecordViewSet
from semweb.api.revisions import Frozen, Revisions
from semweb.api.serializers import RecordSerializer, read
from semweb.notes import workflow
from semweb.notes.figures import NoteFigures
from semweb.notes.models import MarketNote
from semweb.notes.paper import paper_of
from semweb.prices.history import missing_in_words, stored_history
from semweb.rulesets.models import high_price_by_day
from semweb.ui.exports import XLSX


class PeriodQuerySerializer(serializers.Serializer[Any]):
    first = serializers.DateField(help_text="The first trading day.")
    last = serializers.DateField(help_text="The last trading day.")
    cap = serializers.FloatField(min_value=-1e9, max_value=1e9, required=False)
    floor = serializers.FloatField(min_value=-1e9, max_value=1e9, required=False)
    synthetic = serializers.BooleanField(default=False)


@extend_schema(parameters=[PeriodQuerySerializer], responses=OpenApiTypes.OBJECT)
@api_view()
def period_figures(request: Request) -> Response:
    """Each stored price's figures, and a cap or floor tried, with the keys of `semweb monitor`."""
    asked = read(PeriodQuerySerializer, request.query_params)
    days, synthetic = DateRange.checked(asked["first"], asked["last"]), asked["synthetic"]
    history = stored_history(days, synthetic=synthetic)
    found = monitored(history, days, asked.get("cap"), asked.get("floor"), high_price_by_day())
    if not found.series:
        raise InputError(missing_in_words(days, synthetic=synthetic))
    explanation = FindingSerializer(monitor_finding(found)).data
    return Response(found.model_dump(mode="json") | {"explanation": explanation})


class MarketNoteSerializer(RecordSerializer[MarketNote]):
    text = serializers.CharField(max_length=LONGEST_TEXT, required=False, allow_blank=True)

    class Meta:
        model = MarketNote
        read_only_fields = ["created_at", "finished_at"]
        fields = [
            *("id", "first_day", "last_day", "synthetic", "text", "author", "finished_by"),
            *read_only_fields,
        ]


class MarketNoteDetailSerializer(Frozen, MarketNoteSerializer):
    explanation = serializers.SerializerMethodField()
    markets = serializers.SerializerMethodField(
        help_text="Each one's period figures, and in `earlier` those that they are compared with."
    )

    class Meta(MarketNoteSerializer.Meta):
        fields = [*MarketNoteSerializer.Meta.fields, "explanation", "markets"]

    def to_representation(self, record: MarketNote) -> Any:
        self._figures = NoteFigures(record.days, record.synthetic)
        return super().to_representation(record)

    @extend_schema_field(FindingSerializer)
    def get_explanation(self, note: MarketNote) -> Any:
        return FindingSerializer(self._figures.finding).data

    def get_markets(self, note: MarketNote) -> list[dict[str, Any]]:
        return [
            {"market": title, **now.model_dump(mode="json")}
            | {
                "earlier": [
                    {"first_day": days.first, "last_day": days.last, **then.model_dump(mode="json")}
                    for days, then in earlier.items()
                ]
            }
            for title, now, earlier in (market.compared for market in self._figures.markets)
        ]


class NoteTextSerializer(serializers.Serializer[Any]):
    text = serializers.CharField(max_length=LONGEST_TEXT, allow_blank=True)


class MarketNoteViewSet(Revisions, PaperDownloads, RecordViewSet[MarketNote]):
    """Market notes. A draft follows the stored data, and a finished one is frozen."""

    queryset = MarketNote.objects.select_related("author", "finished_by")
    serializer_class = MarketNoteSerializer
    detail_serializer_class = MarketNoteDetailSerializer
    paper_of = staticmethod(paper_of)

    @extend_schema(request=MarketNoteSerializer, responses={201: MarketNoteDetailSerializer})
    def create(self, request: Request) -> Response:
        """Draft a note for a range of trading days."""
        given = read(MarketNoteSerializer, request.data)
        days = DateRange.checked(given.pop("first_day"), given.pop("last_day"))
        return self.created(workflow.draft(days, user=current_user(request), **given))

    @extend_schema(request=NoteTextSerializer)
    @action(detail=True, methods=["post"])
    def text(self, request: Request, pk: str) -> Response:
        """Replace a draft's own text."""
        return self.perform(workflow.write, NoteTextSerializer)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def finish(self, request: Request, pk: str) -> Response:
        """Freeze its figures, words and files."""
        return self.perform(workflow.finish)

    @extend_schema(parameters=[REVISION], responses={(200, XLSX): OpenApiTypes.BINARY})
    @action(detail=True)
    def workbook(self, request: Request, pk: str) -> HttpResponse:
        """Its tables, and the figures behind its charts."""
        return self.download("xlsx")


router = SimpleRouter()
router.register("market-notes", MarketNoteViewSet)
urlpatterns = [*router.urls, path("period-figures/", period_figures, name="period_figures")]
