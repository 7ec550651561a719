"""The answers to published prices, and uplift by unit."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.decorators import api_view
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from semweb.published import wording
from semweb.published.differences import Differences
from semweb.published.facts import PUBLISHED, Answer, answer_to
from semweb.published.ledger import Ledger, uplift_ledger


def _texts(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text)


class AttributedSpellSerializer(serializers.Serializer[Any]):
    unit = serializers.CharField()
    first_period = serializers.IntegerField()
    last_period = serializers.IntegerField()
    shortfall = serializers.FloatField(help_text="What uplift paid the unit over the spell.")
    cost = serializers.FloatField(help_text="That, and what it earned at the shadow price.")
    market_paid = serializers.FloatField(help_text="Its share of uplift, on all units' output.")
    uplift = serializers.ListField(
        child=serializers.FloatField(), help_text="Its share, by trading period."
    )
    alternatives = _texts("Units that fit as well.")


class AttributionSerializer(serializers.Serializer[Any]):
    trading_day = serializers.DateField()
    run_type = serializers.CharField(allow_blank=True)
    explained = serializers.BooleanField()
    residual = serializers.FloatField(help_text="The greatest error in any period, per MWh.")
    tested = serializers.BooleanField(help_text="Uplift has more distinct values than spells.")
    distinct_values = serializers.IntegerField()
    market_paid = serializers.FloatField(help_text="All the day's uplift, on all units' output.")
    spells = AttributedSpellSerializer(many=True)


class LedgerQuerySerializer(serializers.Serializer[Any]):
    first = serializers.DateField(required=False, help_text="The first trading day.")
    last = serializers.DateField(required=False, help_text="The last trading day.")
    synthetic = serializers.BooleanField(default=False, help_text="The demo's data instead.")


def _ledger(request: Request) -> Ledger:
    asked = LedgerQuerySerializer(data=request.query_params)
    asked.is_valid(raise_exception=True)
    return uplift_ledger(**asked.validated_data)


@extend_schema(parameters=[LedgerQuerySerializer])
class AttributionListView(generics.ListAPIView[Any]):
    """Each day's published uplift, traced to spells of operation."""

    serializer_class = AttributionSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        return [] if getattr(self, "swagger_fake_view", False) else _ledger(self.request).days


class UnitMonthSerializer(serializers.Serializer[Any]):
    month = serializers.CharField(help_text="Such as 2011-01.")
    unit = serializers.CharField()
    spells = serializers.IntegerField()
    shortfall = serializers.FloatField(help_text="What the unit recovered.")
    market_paid = serializers.FloatField()
    doubtful = serializers.IntegerField(help_text="Spells that another unit fits as well.")


@extend_schema(parameters=[LedgerQuerySerializer], responses=UnitMonthSerializer(many=True))
@api_view()
def uplift(request: Request) -> Response:
    """Published uplift by month and unit."""
    rows = [
        {"month": f"{month:%Y-%m}", "unit": unit, **vars(account)}
        for month, unit, account in _ledger(request).by_month_and_unit()
    ]
    return Response(UnitMonthSerializer(rows, many=True).data)


class PriceAnswerSerializer(serializers.Serializer[Any]):
    series = serializers.IntegerField()
    start_time = serializers.DateTimeField()
    price = serializers.FloatField()
    shadow_price = serializers.FloatField(allow_null=True)
    uplift = serializers.FloatField(allow_null=True)
    cause = serializers.CharField(help_text="`uplift`, `shadow_price` or `unknown`.")
    headline = serializers.CharField()
    details = _texts("Sentences that follow the headline.")
    known = _texts("What was published.")
    inferred = _texts("What rests on a fit or a reading.")
    differences = _texts("From forecasts, and from other days.")
    needs = serializers.CharField(
        allow_null=True, help_text="To settle more: `shadow_price`, `msq`, `offers` or `stack`."
    )
    attribution = AttributionSerializer(allow_null=True)
    url = serializers.CharField(help_text="Of its page.")

    def to_representation(self, instance: Answer) -> dict[str, Any]:
        step = wording.next_step(instance)
        return super().to_representation(
            wording.lead(instance)._asdict()
            | {
                "series": instance.series.pk,
                "start_time": instance.start_time,
                "price": instance.price,
                "shadow_price": instance.shadow,
                "uplift": instance.uplift,
                "cause": instance.cause,
                "known": wording.known(instance),
                "inferred": wording.inferred(instance),
                "differences": Differences(instance).sentences,
                "needs": step.need if step else None,
                "attribution": instance.attribution,
                "url": instance.url,
            }
        )


class AnswerQuerySerializer(serializers.Serializer[Any]):
    target = serializers.RegexField(
        f"^{PUBLISHED}$", help_text="A published event's, or `published:SERIES:UNIX_TIME`."
    )


@extend_schema(parameters=[AnswerQuerySerializer], responses=PriceAnswerSerializer)
@api_view()
def answer(request: Request) -> Response:
    """Why a published price was what it was."""
    asked = AnswerQuerySerializer(data=request.query_params)
    asked.is_valid(raise_exception=True)
    if (found := answer_to(asked.validated_data["target"])) is None:
        raise NotFound("No published price is stored for that series and time.")
    return Response(PriceAnswerSerializer(found).data)


urlpatterns = [
    path("events/answer/", answer, name="event-answer"),
    path("attributions/", AttributionListView.as_view(), name="attribution-list"),
    path("uplift/", uplift, name="uplift"),
]
