"""Imbalance days, their periods explained, and what-ifs. Reports arrive through the uploads."""

from dataclasses import asdict
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import ValidationError
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from pricing.imbalance.what_if import StackChanges
from scheduler.settings import settings_error
from semweb.api.errors import refuse_unknown_keys
from semweb.imbalance.forms import ImbalanceDayFilter
from semweb.imbalance.headlines import day_finding
from semweb.imbalance.models import ImbalanceDay
from semweb.imbalance.priced import PricedDay, PricedPeriod

_NUMBER = OpenApiParameter("number", int, OpenApiParameter.PATH, description="From 1, at 23:00.")
_PERIOD = r"periods/(?P<number>[0-9]{1,9})"


class ImbalanceDaySerializer(serializers.ModelSerializer[ImbalanceDay]):
    class Meta:
        model = ImbalanceDay
        exclude = ["rules_json", "outline"]


class ImbalanceWhatIfSerializer(serializers.Serializer[Any]):
    """Actions are named by their `id` within the period."""

    flip_so_flag = serializers.ListField(child=serializers.IntegerField(), default=list)
    flip_non_marginal_flag = serializers.ListField(child=serializers.IntegerField(), default=list)
    remove = serializers.ListField(child=serializers.IntegerField(), default=list)
    backup_price = serializers.FloatField(allow_null=True, default=None)
    rules = serializers.DictField(
        default=dict, help_text="Any of qpar_mwh, dmat_mwh, price_cap, price_floor, all_flagged."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        refuse_unknown_keys(self)
        try:
            return {"parameters": attrs.pop("rules"), "changes": StackChanges(**attrs)}
        except ValidationError as error:
            raise settings_error(error) from None


def _explained(period: PricedPeriod) -> dict[str, Any]:
    return period.figures | {
        **asdict(period.explanation),
        "rules": period.rules.model_dump(mode="json"),
        "actions": period.actions,
        "dropped_actions": period.dropped,
        "settlement_period": period.settlement,
    }


class ImbalanceDayViewSet(viewsets.ReadOnlyModelViewSet[ImbalanceDay]):
    """Trading days with stored imbalance data, latest first."""

    queryset = ImbalanceDay.objects.all()
    serializer_class = ImbalanceDaySerializer

    @property
    def filterset_class(self) -> type[ImbalanceDayFilter] | None:
        return ImbalanceDayFilter if self.action == "list" else None

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def prices(self, request: Request, pk: str) -> Response:
        """`finding`, `periods` and `settlement_periods`, under the rules in force on the day."""
        priced = PricedDay(self.get_object())
        lists = {"periods": priced.periods, "settlement_periods": priced.half_hours}
        return Response({"finding": day_finding(priced), **lists})

    @extend_schema(parameters=[_NUMBER], responses=OpenApiTypes.OBJECT)
    @action(detail=True, url_path=_PERIOD)
    def period(self, request: Request, pk: str, number: str) -> Response:
        """A period as `semweb imbalance --json` gives it, with `finding`, `steps` and `shares`."""
        return Response(_explained(PricedPeriod.stored(self.get_object(), int(number))))

    @extend_schema(
        parameters=[_NUMBER], request=ImbalanceWhatIfSerializer, responses=OpenApiTypes.OBJECT
    )
    @action(detail=True, methods=["post"], url_path=f"{_PERIOD}/what-if")
    def what_if(self, request: Request, pk: str, number: str) -> Response:
        """The period `as_it_was` and `changed`. Nothing is stored."""
        period = PricedPeriod.stored(self.get_object(), int(number))
        asked = ImbalanceWhatIfSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        changed = period.what_if(**asked.validated_data)
        return Response({"as_it_was": _explained(period), "changed": _explained(changed)})


router = SimpleRouter()
router.register("imbalance-days", ImbalanceDayViewSet, "imbalance-day")
urlpatterns = router.urls
