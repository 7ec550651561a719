"""Rule sets. The built-in one has the id 0."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from semweb.accounts.roles import Role, current_user, role_required
from semweb.api.serializers import RecordSerializer
from semweb.rulesets.models import RuleSet, built_in, every_rule_set, find_rule_set, in_force
from semweb.rulesets.store import create_rule_set


@extend_schema_field({"type": "integer", "minimum": 0, "maximum": 2**63 - 1})
class RuleSetIdField(serializers.Field[RuleSet, Any, int, Any]):
    def to_representation(self, value: RuleSet) -> int:
        return value.pk

    def to_internal_value(self, data: Any) -> RuleSet:
        found = find_rule_set(serializers.IntegerField().to_internal_value(data))
        if found is None:
            raise serializers.ValidationError("No rule set has this id.")
        return found


class RuleSetSerializer(RecordSerializer[RuleSet]):
    rules = serializers.DictField(
        source="rules_json",
        help_text="As in a rules file: what a request leaves out takes its default.",
    )
    created_at = serializers.DateTimeField(allow_null=True, read_only=True)

    class Meta:
        model = RuleSet
        fields = ["id", "name", "applies_from", "note", "rules", "author", "created_at"]


class InForceSerializer(serializers.Serializer[Any]):
    in_force_on = serializers.DateField(required=False, help_text="Only the set for this day.")


class RuleSetViewSet(mixins.RetrieveModelMixin, viewsets.GenericViewSet[RuleSet]):
    """Sets of market parameters, latest first. The built-in one has the id 0."""

    queryset = RuleSet.objects.none()
    serializer_class = RuleSetSerializer
    filter_backends = []
    lookup_value_regex = r"[0-9]{1,18}"

    def get_object(self) -> RuleSet:
        if found := find_rule_set(int(self.kwargs["pk"])):
            return found
        raise Http404

    @extend_schema(parameters=[InForceSerializer])
    def list(self, request: Request) -> Response:
        query = InForceSerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        day = query.validated_data.get("in_force_on")
        page = self.paginate_queryset([in_force(day)] if day else every_rule_set())
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    @extend_schema(responses={201: RuleSetSerializer})
    @role_required(Role.ADMIN)
    def create(self, request: Request) -> Response:
        """Record a set that was decided elsewhere, as an admin."""
        given = self.get_serializer(data=request.data)
        given.is_valid(raise_exception=True)
        fields: dict[str, Any] = {"applies_from": None, **given.validated_data}
        rules = built_in().rules.changed(fields.pop("rules_json"))
        made = create_rule_set(rules=rules, user=current_user(request), **fields)
        return Response(self.get_serializer(made).data, status=201)


router = SimpleRouter()
router.register("rule-sets", RuleSetViewSet, "rule-set")
urlpatterns = router.urls
