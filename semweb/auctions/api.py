"""Stored auctions: each period's figures, curves and sellers, with any shift in supply."""

from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from pricing.published.auctions.periods import MOST_SHIFT_MW, AuctionPeriod
from semweb.accounts.roles import Role, current_user, role_required
from semweb.api.findings import FindingSerializer
from semweb.api.serializers import read
from semweb.auctions.stored import Auction, listed_auctions
from semweb.prices.auction_store import remove_auction
from semweb.prices.models import StoredAuction


def _figure(help_text: str) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=help_text)


class AuctionSerializer(serializers.ModelSerializer[StoredAuction]):
    peak_price = _figure("Published, or else where the curves cross.")

    class Meta:
        model = StoredAuction
        fields = [
            *("id", "trading_day", "auction", "area", "currency", "synthetic", "curve_count"),
            *("unit_count", "unpriced_count", "peak_price", "least_mw_to_cap", "highest_hhi"),
        ]


class AuctionPeriodSerializer(serializers.Serializer[AuctionPeriod]):
    """A figure is null where the curves or the result that it needs are not stored."""

    start_time = serializers.DateTimeField()
    published_price = _figure("From the stored series of this auction's prices.")
    price = _figure("The middle of the range in which the curves cross.")
    price_low = _figure("The bottom of that range.")
    price_high = _figure("The top of that range.")
    volume_mw = _figure("Where the curves cross.")
    curtailed_mw = _figure("Demand unmet at the cap. Negative: supply unsold at the floor.")
    shifted_price = _figure("With `shift` MW more supply.")
    shifted_volume_mw = _figure("With `shift` MW more supply.")
    mw_to_cap = _figure("Supply that could go before the cap is reached. Negative at the cap.")
    mw_to_threshold = _figure("The same, before the price passes the high-price threshold.")
    mw_to_floor = _figure("Supply that could be added before the floor is reached.")
    sold_mw = _figure("By all units, each with its orders netted.")
    sold_mw_by_owner = serializers.DictField(child=serializers.FloatField(), help_text="By member.")
    hhi = _figure("The sum of the members' squared shares, in per cent.")
    problem = serializers.CharField(allow_blank=True, help_text="Why a price is missing.")


class AuctionDetailSerializer(AuctionSerializer):
    periods = AuctionPeriodSerializer(many=True)
    explanation = FindingSerializer()

    class Meta(AuctionSerializer.Meta):
        fields = [*AuctionSerializer.Meta.fields, "periods", "explanation"]


class AuctionCurveSerializer(serializers.Serializer[Any]):
    """Points in order of price, joined by straight lines."""

    price = serializers.ListField(child=serializers.FloatField())
    mw = serializers.ListField(child=serializers.FloatField(), help_text="Cumulative.")


class UnitSaleSerializer(serializers.Serializer[Any]):
    unit = serializers.CharField()
    member = serializers.CharField()
    sold_mw = serializers.FloatField()


class DepartureSerializer(serializers.Serializer[Any]):
    unit = serializers.CharField(source="unit.name")
    member = serializers.CharField(source="unit.member")
    sold_mw = serializers.FloatField()
    usual_mw = serializers.FloatField(help_text="Its median at that time on the 28 days before.")
    days_as_far = serializers.IntegerField(help_text="Of those, how many were as far to that side.")


class AuctionPeriodDetailSerializer(AuctionPeriodSerializer):
    supply = AuctionCurveSerializer(allow_null=True)
    demand = AuctionCurveSerializer(allow_null=True)
    sales = UnitSaleSerializer(many=True)
    departures = DepartureSerializer(
        many=True, allow_null=True, help_text="Null with results for under 14 of the days before."
    )
    explanation = FindingSerializer()


class ShiftSerializer(serializers.Serializer[Any]):
    shift = serializers.FloatField(
        required=False,
        min_value=-MOST_SHIFT_MW,
        max_value=MOST_SHIFT_MW,
        help_text="MW of supply to add at any price. A negative number withdraws it.",
    )


class AuctionFilter(filters.FilterSet):  # type: ignore[misc]
    first = filters.DateFilter("trading_day", "gte", help_text="The first trading day.")
    last = filters.DateFilter("trading_day", "lte", help_text="The last trading day.")

    class Meta:
        model = StoredAuction
        fields = ["auction", "synthetic"]


class AuctionViewSet(mixins.DestroyModelMixin, viewsets.ReadOnlyModelViewSet[StoredAuction]):
    """Auctions whose curves or trades are stored, the latest first. Uploads store them."""

    queryset = listed_auctions()
    serializer_class = AuctionSerializer

    @property
    def filterset_class(self) -> Any:
        return AuctionFilter if self.action == "list" else None

    def _auction(self) -> Auction:
        shift_mw = read(ShiftSerializer, self.request.query_params).get("shift")
        return Auction(self.get_object(), shift_mw)

    @extend_schema(parameters=[ShiftSerializer], responses=AuctionDetailSerializer)
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Each period's figures, and the day's finding."""
        auction = self._auction()
        periods = AuctionPeriodSerializer(auction.periods, many=True).data  # type: ignore[arg-type]
        more = {"periods": periods, "explanation": FindingSerializer(auction.finding).data}
        return Response(AuctionSerializer(auction.row).data | more)

    @extend_schema(
        parameters=[
            ShiftSerializer,
            OpenApiParameter("start", int, OpenApiParameter.PATH, description="As Unix time."),
        ],
        responses=AuctionPeriodDetailSerializer,
    )
    @action(detail=True, url_path=r"periods/(?P<start>[0-9]{1,12})")
    def period(self, request: Request, pk: str, start: str) -> Response:
        """One period's figures, curves, sellers and finding."""
        auction = self._auction()
        at = auction.start_at(int(start))
        curves, sales = auction.day.curves_at(at), auction.day.sales_at(at)
        found: Any = vars(auction.period(at)) | {
            "supply": curves and curves.supply,
            "demand": curves and curves.demand,
            "sales": [
                {"unit": unit.name, "member": unit.member, "sold_mw": mw}
                for unit, mw in (sales.by_unit.items() if sales else ())
            ],
            "departures": auction.departures_at(at),
            "explanation": auction.finding_at(at),
        }
        return Response(AuctionPeriodDetailSerializer(found).data)

    @role_required(Role.ADMIN)
    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Remove an auction's curves and trades. Its published prices stay. For admins."""
        remove_auction(self.get_object(), user=current_user(request))
        return Response(status=204)


router = SimpleRouter()
router.register("auctions", AuctionViewSet, "auction")
urlpatterns = router.urls
