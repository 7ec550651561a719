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

from pricing.findings.imbalance import period_finding
from pricing.imbalance.materiality import is_material
from pricing.imbalance.period import PricedPeriod
from pricing.imbalance.what_if import StackChanges
from scheduler.settings import settings_error
from semweb.accounts.roles import Role, current_user, role_required
from semweb.api.errors import refuse_unknown_keys
from semweb.imbalance.checking import agreement, corrections
from semweb.imbalance.forms import ImbalanceDayFilter
from semweb.prices.models import ImbalanceDay
from semweb.prices.priced_stacks import PricedDay, stored_period
from semweb.prices.stack_store import remove_stacks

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
        default=dict, help_text="Any imbalance parameters, such as qpar_mwh or tagging."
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
        "explanation": period_finding(period).model_dump(mode="json"),
        "rules": period.rules.model_dump(mode="json"),
        "rules_applied": dict(period.applied),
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
        """`finding`, `periods`, `settlement_periods`, `agreement` and `corrections`."""
        priced = PricedDay(self.get_object())
        lists = {"periods": priced.periods, "settlement_periods": priced.half_hours}
        found = agreement(priced)
        checks = {
            "agreement": {"matched": found.matched, **asdict(found)},
            "corrections": corrections(priced),
        }
        said = priced.finding
        words = {"finding": said.headline, "explanation": said.model_dump(mode="json")}
        return Response({**words, **lists, **checks})

    @extend_schema(parameters=[_NUMBER], responses=OpenApiTypes.OBJECT)
    @action(detail=True, url_path=_PERIOD)
    def period(self, request: Request, pk: str, number: str) -> Response:
        """A period as `semweb imbalance --json` gives it, with `finding`, `steps` and `shares`."""
        return Response(_explained(stored_period(self.get_object(), int(number))))

    @extend_schema(parameters=[_NUMBER], responses={204: None})
    @period.mapping.delete
    @role_required(Role.ADMIN)
    def remove_stack(self, request: Request, pk: str, number: str) -> Response:
        """Remove a stack that was loaded by mistake, as an admin. Published figures are kept."""
        stored_period(day := self.get_object(), int(number))
        remove_stacks(day, int(number), user=current_user(request))
        return Response(status=204)

    @extend_schema(
        parameters=[_NUMBER], request=ImbalanceWhatIfSerializer, responses=OpenApiTypes.OBJECT
    )
    @action(detail=True, methods=["post"], url_path=f"{_PERIOD}/what-if")
    def what_if(self, request: Request, pk: str, number: str) -> Response:
        """The period `as_it_was` and `changed`, and whether to `reprice`. Nothing is stored."""
        period = stored_period(self.get_object(), int(number))
        asked = ImbalanceWhatIfSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        changed = period.what_if(**asked.validated_data)
        before, after = period.settlement["price"], changed.settlement["price"]
        threshold = changed.rules.materiality_threshold
        reprice = None if None in (before, after) else is_material(before, after, threshold)
        both = {"as_it_was": _explained(period), "changed": _explained(changed)}
        return Response(both | {"reprice": reprice})


router = SimpleRouter()
router.register("imbalance-days", ImbalanceDayViewSet, "imbalance-day")
urlpatterns = router.urls
