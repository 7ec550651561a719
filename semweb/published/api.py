"""The answers to published prices, and uplift by unit."""

from typing import Any

from django.db.models import Max, Min
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.decorators import api_view
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from pricing.findings.published.answer import DIFFERENT, INFERRED, KNOWN
from pricing.published.accounts import account_records
from pricing.published.drivers import PARTS
from semweb.api.findings import FindingSerializer
from semweb.api.serializers import read
from semweb.prices.models import PriceDay, Series, between
from semweb.published.accounts import stored_accounts
from semweb.published.ledger import Ledger, uplift_ledger
from semweb.published.stored import PUBLISHED, Answer, answer_to

_MOST_DAYS = 366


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


class AccountSerializer(serializers.Serializer[Any]):
    """price = usual + parts + unexplained."""

    price = serializers.FloatField()
    usual = serializers.FloatField(allow_null=True, help_text="Null with too little history.")
    expected = serializers.FloatField(allow_null=True, help_text="Null where there are no parts.")
    parts = serializers.DictField(child=serializers.FloatField(), help_text=", ".join(PARTS))
    unexplained = serializers.FloatField(allow_null=True)


class PeriodAccountSerializer(AccountSerializer):
    series = serializers.CharField()
    series_label = serializers.CharField(help_text="The series in the market's words.")
    start_time = serializers.DateTimeField()
    trading_day = serializers.DateField()
    cause = serializers.CharField(help_text="The weightiest part, `unexplained` or `unknown`.")


class AccountsQuerySerializer(serializers.Serializer[Any]):
    first = serializers.DateField(required=False, help_text="The first trading day.")
    last = serializers.DateField(required=False, help_text="The last trading day.")
    series = serializers.IntegerField(required=False, help_text="Default: every price.")


@extend_schema(parameters=[AccountsQuerySerializer])
class AccountListView(generics.ListAPIView[Any]):
    """Each period's price as its usual price, estimated parts, and what is unexplained."""

    serializer_class = PeriodAccountSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return []
        asked = read(AccountsQuerySerializer, self.request.query_params)
        prices = [s for s in Series.objects.prices() if asked.get("series", s.pk) == s.pk]
        days = PriceDay.objects.filter(
            between(asked.get("first"), asked.get("last")), series__in=prices
        )
        first, last = days.aggregate(first=Min("trading_day"), last=Max("trading_day")).values()
        if first is None:
            return []
        if days.values("trading_day").distinct().count() > _MOST_DAYS:
            raise serializers.ValidationError(
                {"last": f"Ask for at most {_MOST_DAYS} days of prices."}
            )
        return account_records(stored_accounts(prices, first, last))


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
        allow_null=True,
        help_text="To settle more: `shadow_price`, `msq`, `offers`, `stack`, `history`, `drivers` "
        "or `curves`.",
    )
    attribution = AttributionSerializer(allow_null=True)
    url = serializers.CharField(help_text="Of its page.")
    causes = _texts("As the list of events gives them, the weightiest first.")
    account = AccountSerializer(allow_null=True, help_text="An estimate, for today's markets.")
    explanation = FindingSerializer()

    def to_representation(self, instance: Answer) -> dict[str, Any]:
        found, steps = instance.finding, instance.next_steps
        evidence = {part.title: part.sentences for part in found.evidence}
        return super().to_representation(
            {
                "series": instance.series.pk,
                "start_time": instance.start_time,
                "price": instance.price,
                "shadow_price": instance.shadow,
                "uplift": instance.uplift,
                "cause": instance.cause,
                "headline": found.headline,
                "details": found.reasons,
                "known": evidence[KNOWN],
                "inferred": evidence.get(INFERRED, ()),
                "differences": evidence[DIFFERENT],
                "needs": steps[0].need if steps else None,
                "attribution": instance.attribution,
                "url": instance.url,
                "causes": instance.causes,
                "account": instance.account,
                "explanation": found,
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
    path("price-accounts/", AccountListView.as_view(), name="price-account-list"),
    path("attributions/", AttributionListView.as_view(), name="attribution-list"),
    path("uplift/", uplift, name="uplift"),
]
