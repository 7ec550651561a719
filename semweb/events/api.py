"""Events, and the published prices behind them."""

from typing import Any

from django.urls import path, reverse
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, mixins, serializers, viewsets
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from pricing.published.roles import ROLE_CHOICES
from semweb.accounts.roles import Role, current_user, role_required
from semweb.events import summary
from semweb.events.causes import causes_of
from semweb.events.event import Event
from semweb.events.forms import CHOICES
from semweb.events.investigating import TARGET, investigate_events
from semweb.events.remembered import found_for
from semweb.events.selection import Selection
from semweb.events.views import series_with_totals
from semweb.prices.models import PriceDay, Series
from semweb.prices.store import change_limits, change_role, remove_series
from semweb.ui.preconditions import Preconditions


def _choice(name: str, help_text: str = "") -> serializers.ChoiceField:
    return serializers.ChoiceField(list(CHOICES[name]), required=False, help_text=help_text)


class SelectionSerializer(serializers.Serializer[Any]):
    first = serializers.DateField(required=False, help_text="The first trading day.")
    last = serializers.DateField(required=False, help_text="The last trading day.")
    kind = _choice("kind")
    cause = _choice("cause")
    series = serializers.IntegerField(required=False, help_text="Only this published series.")
    run_type = _choice("run_type")
    solver = _choice("solver")
    verdict = _choice("verdict")
    threshold = serializers.FloatField(
        required=False,
        min_value=-1e9,
        max_value=1e9,
        help_text="Of a high price. Default: that of the rule set in force.",
    )
    unusual = serializers.BooleanField(
        default=False, help_text="Also prices far outside those of the 28 days before."
    )
    episodes = serializers.BooleanField(
        default=False, help_text="Join consecutive events of different kinds, as the pages do."
    )
    order = _choice("order")

    def get_fields(self) -> dict[str, Any]:
        # A serializer has a `source` of its own, so the field cannot be an attribute.
        source = _choice("source", "Default: published prices and market runs.")
        return {**super().get_fields(), "source": source}


def _events(request: Request) -> list[Event]:
    form = SelectionSerializer(data=request.query_params)
    form.is_valid(raise_exception=True)
    asked = dict(form.validated_data)
    asked["unusual"] |= asked.get("kind") == "unusual_price"
    as_episodes = asked.pop("episodes")
    # Here `unknown` has always meant that no shadow price says why, whatever else does.
    wanted = asked.pop("cause") if asked.get("cause") == "unknown" else None
    found = found_for(Selection(**asked))
    return [
        e for e in (found.episodes if as_episodes else found.events) if wanted in (None, e.cause)
    ]


class FoundEventSerializer(serializers.Serializer[Any]):
    trading_day = serializers.DateField()
    start_time = serializers.DateTimeField()
    end_time = serializers.DateTimeField()
    periods = serializers.IntegerField()
    kind = serializers.CharField()
    slack = serializers.CharField(allow_null=True)
    value = serializers.FloatField(help_text="The most extreme price, or the most slack.")
    unit = serializers.CharField()
    peak_time = serializers.DateTimeField()
    origin = serializers.CharField(help_text="`published`, `run` or `recomputed`.")
    series = serializers.CharField(allow_null=True)
    run = serializers.IntegerField(allow_null=True)
    day = serializers.CharField(allow_null=True, help_text="The name of the run's stored day.")
    run_type = serializers.CharField(allow_null=True)
    solver = serializers.CharField(allow_null=True)
    verdict = serializers.CharField(allow_null=True)
    conflict = serializers.BooleanField(help_text="The published data has two prices for a time.")
    synthetic = serializers.BooleanField()
    cause = serializers.CharField(
        allow_null=True, help_text="`uplift`, `shadow_price` or `unknown`. Null for slack."
    )
    causes = serializers.ListField(
        child=serializers.CharField(),
        help_text=f"As the pages list it, the weightiest first: {', '.join(CHOICES['cause'])}.",
    )
    series_label = serializers.CharField(
        allow_null=True, help_text="The series in the market's words."
    )
    target = serializers.CharField(help_text="What to send in order to investigate it.")
    url = serializers.CharField(help_text="Of its page.")

    def to_representation(self, instance: tuple[Event, list[str]]) -> dict[str, Any]:
        event, causes = instance
        more = {"causes": causes, "target": event.target, "url": event.url}
        if event.series and event.series.is_ours:  # As released: it stands for its day's offers.
            more["target"] = f"day:{event.trading_day}:{event.series.run_type}"
        return super().to_representation(summary.event_cells(event) | more)


@extend_schema(parameters=[SelectionSerializer])
class EventListView(generics.ListAPIView[Any]):
    """Events in published prices and in our runs, with consecutive periods grouped."""

    serializer_class = FoundEventSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        return [] if getattr(self, "swagger_fake_view", False) else _events(self.request)

    def paginate_queryset(self, queryset: Any) -> Any:
        events: Any = super().paginate_queryset(queryset)
        return list(zip(events, causes_of(events), strict=True))


class EventCountSerializer(serializers.Serializer[Any]):
    month = serializers.CharField(help_text="Such as 2013-02.")
    kind = serializers.CharField()
    solver = serializers.CharField(allow_null=True, help_text="Null for published prices.")
    events = serializers.IntegerField()


@extend_schema(parameters=[SelectionSerializer], responses=EventCountSerializer(many=True))
@api_view()
def counts(request: Request) -> Response:
    """The number of events by month, kind and solver."""
    tally = summary.counts(_events(request))
    return Response(
        [
            {"month": month, "kind": kind, "solver": solver or None, "events": count}
            for (month, kind, solver), count in tally.items()
        ]
    )


class TargetsSerializer(serializers.Serializer[Any]):
    targets = serializers.ListField(
        child=serializers.RegexField(TARGET),
        min_length=1,
        max_length=10_000,
        help_text="The `target` of each event.",
    )


class EventBatchSerializer(serializers.Serializer[Any]):
    investigations = serializers.ListField(child=serializers.IntegerField())
    jobs = serializers.ListField(
        child=serializers.IntegerField(), help_text="Each runs a day, then investigates that run."
    )
    status_urls = serializers.ListField(child=serializers.URLField(), help_text="One for each job.")
    without_offers = serializers.ListField(child=serializers.DateField())
    published_investigations = serializers.ListField(
        child=serializers.IntegerField(), help_text="One for each published event."
    )


@extend_schema(request=TargetsSerializer, responses={202: EventBatchSerializer})
@api_view(["POST"])
def investigate(request: Request) -> Response:
    """Investigate events. Those of one run share an investigation."""
    form = TargetsSerializer(data=request.data)
    form.is_valid(raise_exception=True)
    started = investigate_events(form.validated_data["targets"], user=current_user(request))
    jobs = [job.pk for job in started.jobs]
    watched = [*(study.job_id for study in started.investigations if study.job_id), *jobs]
    body = {
        "investigations": [study.pk for study in started.investigations],
        "jobs": jobs,
        "status_urls": [
            request.build_absolute_uri(reverse("api:job-detail", args=[pk])) for pk in watched
        ],
        "without_offers": started.without_offers,
        "published_investigations": [study.former_id or study.pk for study in started.published],
    }
    return Response(EventBatchSerializer(body).data, status=202)


class PriceSeriesSerializer(serializers.ModelSerializer[Series]):
    first_day = serializers.DateField(allow_null=True)
    last_day = serializers.DateField(allow_null=True)
    prices = serializers.IntegerField()
    conflicts = serializers.IntegerField()
    label = serializers.CharField(help_text="In the market's words.")  # type: ignore[assignment]

    class Meta:
        model = Series
        fields = [
            *("id", "name", "label", "role", "period_minutes", "run_type", "synthetic"),
            *("first_day", "last_day", "prices", "conflicts"),
            *("area", "currency", "timezone", "price_cap", "price_floor"),
        ]


class SeriesRoleSerializer(serializers.Serializer[Any]):
    role = serializers.ChoiceField(
        ROLE_CHOICES, required=False, help_text="Only a price makes events."
    )
    price_cap = serializers.FloatField(
        required=False,
        allow_null=True,
        min_value=-1e9,
        max_value=1e9,
        help_text="Of another country's prices.",
    )
    price_floor = serializers.FloatField(
        required=False, allow_null=True, min_value=-1e9, max_value=1e9
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs:
            raise serializers.ValidationError({"role": "This field is required."})
        return attrs


class SeriesViewSet(Preconditions, mixins.DestroyModelMixin, viewsets.ReadOnlyModelViewSet[Series]):
    """The published price series that have been loaded."""

    queryset = series_with_totals()
    serializer_class = PriceSeriesSerializer

    @extend_schema(request=SeriesRoleSerializer)
    @role_required(Role.ADMIN)
    def partial_update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Change a series' role, or the limits of one from abroad. Its values stay. For admins."""
        series, sent = self.get_object(), SeriesRoleSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        asked, user = sent.validated_data, current_user(request)
        if asked.keys() - {"role"}:
            cap, floor = (asked.get(n, getattr(series, n)) for n in ("price_cap", "price_floor"))
            change_limits(series, cap, floor, user=user)
        change_role(series, asked.get("role", series.role), user=user)
        return Response(self.get_serializer(series).data)

    @role_required(Role.ADMIN)
    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Remove a series with all its prices. For admins."""
        remove_series(self.get_object(), user=current_user(request))
        return Response(status=204)


class PricePointSerializer(serializers.Serializer[Any]):
    start_time = serializers.DateTimeField()
    price = serializers.FloatField()
    conflict = serializers.BooleanField()
    never_occurred = serializers.BooleanField(help_text="The file gave a time that clocks skipped.")
    backup = serializers.BooleanField(help_text="The period took the back-up price.")


class PriceDaySerializer(serializers.ModelSerializer[PriceDay]):
    prices = serializers.SerializerMethodField()

    class Meta:
        model = PriceDay
        fields = ["series", "trading_day", "market", "prices"]

    @extend_schema_field(PricePointSerializer(many=True))
    def get_prices(self, day: PriceDay) -> Any:
        return PricePointSerializer(day.points, many=True).data


class PriceDayFilter(filters.FilterSet):  # type: ignore[misc]
    first = filters.DateFilter("trading_day", "gte")
    last = filters.DateFilter("trading_day", "lte")

    class Meta:
        model = PriceDay
        fields = ["series"]


class PriceListView(generics.ListAPIView[PriceDay]):
    """Published prices, by series and trading day."""

    queryset = PriceDay.objects.select_related("series")
    serializer_class = PriceDaySerializer
    filterset_class = PriceDayFilter


router = SimpleRouter()
router.register("price-series", SeriesViewSet, "price-series")
urlpatterns = [
    path("events/", EventListView.as_view(), name="event-list"),
    path("events/counts/", counts, name="event-counts"),
    path("events/investigate/", investigate, name="event-investigate"),
    path("prices/", PriceListView.as_view(), name="price-list"),
    *router.urls,
]
