"""Fetches, the switch that keeps up to date, and what is new. None of them takes an address."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.views import APIView

from pricing.fetching.catalogue import DEFAULT_KINDS, KINDS
from semweb.accounts.roles import Role, current_user, role_required
from semweb.api.records import AdminOnly, RecordViewSet, queues_work
from semweb.api.serializers import RecordSerializer, StrictSerializer
from semweb.fetching import digests, news
from semweb.fetching.fetches import start_fetch
from semweb.fetching.keeping_up import set_keep_up
from semweb.fetching.models import Fetch, FetchedEvent, KeepUp


def _kinds(default: tuple[str, ...]) -> serializers.ListField:
    return serializers.ListField(child=serializers.ChoiceField(KINDS), default=list(default))


class NewFetchSerializer(StrictSerializer):
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    what = _kinds(DEFAULT_KINDS)


class KeepUpSerializer(StrictSerializer):
    enabled = serializers.BooleanField()
    what = _kinds(KINDS)


class SeenSerializer(StrictSerializer):
    through = serializers.IntegerField(min_value=0, help_text="The highest id that was seen.")


class DigestSerializer(StrictSerializer):
    email = serializers.CharField(allow_blank=True, help_text="Empty for no digest.")

    def validate_email(self, email: str) -> str:
        return email and str(serializers.EmailField(max_length=254).run_validation(email))


class FetchGapSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(allow_blank=True, help_text="Of a file or a report.")
    day = serializers.DateField(allow_null=True)
    reason = serializers.CharField()


class FetchSerializer(RecordSerializer[Fetch]):
    what = serializers.ListField(child=serializers.ChoiceField(KINDS))
    status = serializers.CharField()
    missing = FetchGapSerializer(many=True)
    failures = FetchGapSerializer(many=True)

    class Meta:
        model = Fetch
        fields = [
            *("id", "first_day", "last_day", "what", "automatic", "requested_by", "job", "status"),
            *("created_at", "ended_at", "fetched", "skipped", "missing", "failures"),
        ]


class FetchedEventSerializer(serializers.ModelSerializer[FetchedEvent]):
    class Meta:
        model = FetchedEvent
        fields = [
            *("id", "trading_day", "kind", "start_time", "end_time", "peak_time", "price"),
            *("cause", "has_stack", "url"),
        ]


@extend_schema_view(
    list=extend_schema(summary="List fetches"), retrieve=extend_schema(summary="Get a fetch")
)
class FetchViewSet(AdminOnly, RecordViewSet[Fetch]):
    """Fetches of SEMO's reports, newest first. For admins."""

    queryset = Fetch.objects.select_related("job", "requested_by")
    serializer_class = FetchSerializer

    @queues_work(NewFetchSerializer, summary="Fetch the market's reports")
    def create(self, request: Request) -> Response:
        """Queue a fetch into the database. It skips the files that are held already."""
        asked = NewFetchSerializer.read(request)
        span = asked["first_day"], asked["last_day"]
        return self.accepted(start_fetch(*span, asked["what"], user=current_user(request)))


class KeepUpView(APIView):
    @extend_schema(summary="See whether reports arrive by themselves", responses=KeepUpSerializer)
    @role_required(Role.ADMIN)
    def get(self, request: Request) -> Response:
        return Response(KeepUpSerializer(KeepUp.current()).data)

    @extend_schema(
        summary="Switch keeping up to date on or off",
        request=KeepUpSerializer,
        responses=KeepUpSerializer,
    )
    @role_required(Role.ADMIN)
    def put(self, request: Request) -> Response:
        switch = set_keep_up(**KeepUpSerializer.read(request), user=current_user(request))
        return Response(KeepUpSerializer(switch).data)


@extend_schema_view(
    list=extend_schema(
        summary="List the events on fetched days",
        parameters=[
            OpenApiParameter("unseen", bool, description="Only those new to you."),
            OpenApiParameter("unusual", bool, description="Unusual prices too."),
        ],
    )
)
class NewsViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[FetchedEvent]):
    """Events on fetched days, latest first, each with its cause."""

    queryset = FetchedEvent.objects.all()
    serializer_class = FetchedEventSerializer

    def get_queryset(self) -> QuerySet[FetchedEvent]:
        unseen, unusual = (
            self.request.query_params.get(name, "").lower() in ("true", "1")
            for name in ("unseen", "unusual")
        )
        events = news.unseen(current_user(self.request)) if unseen else super().get_queryset()
        return events if unusual else events.exclude(kind="unusual_price")

    @extend_schema(summary="Mark events as seen", request=SeenSerializer, responses={204: None})
    @action(detail=False, methods=["post"])
    def seen(self, request: Request) -> Response:
        news.mark_seen(current_user(request), **SeenSerializer.read(request))
        return Response(status=204)

    @extend_schema(
        summary="Ask for the daily digest, or stop it",
        request=DigestSerializer,
        responses=DigestSerializer,
    )
    @action(detail=False, methods=["put"])
    def digest(self, request: Request) -> Response:
        asked = DigestSerializer.read(request)
        digests.subscribe(current_user(request), **asked)
        return Response(asked)


router = SimpleRouter()
router.register("fetches", FetchViewSet, "fetch")
router.register("news", NewsViewSet, "news")
urlpatterns = [*router.urls, path("keep-up/", KeepUpView.as_view(), name="keep-up")]
