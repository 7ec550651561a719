"""The unit register, and what is stored about each unit."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from pricing.published.units import PARTICULARS
from semweb.accounts.roles import Role, current_user, role_required
from semweb.api.findings import FindingSerializer
from semweb.api.records import RecordViewSet
from semweb.api.serializers import read
from semweb.api.tables import TableSerializer
from semweb.browse.unit_history import UnitHistory
from semweb.units.forms import UnitFilter
from semweb.units.models import Unit
from semweb.units.register import edit_units


class UnitSerializer(serializers.ModelSerializer[Unit]):
    class Meta:
        model = Unit
        fields = ["id", "unit", *PARTICULARS]
        read_only_fields = ["unit"]


class UnitHistorySerializer(serializers.Serializer[Any]):
    explanation = FindingSerializer(source="finding")
    tables = TableSerializer(many=True)


class UnitViewSet(RecordViewSet[Unit]):
    """The unit register. A table of many units is loaded as an upload."""

    queryset = Unit.objects.all()
    serializer_class = UnitSerializer
    list_filter = UnitFilter

    @role_required(Role.ADMIN)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Set a unit's name, owner, fuel or jurisdiction. No later file overrules it."""
        given = {self.get_object().unit: read(UnitSerializer, request.data)}
        edit_units(given, user=current_user(request))
        return self.retrieve(request)

    @extend_schema(responses=UnitHistorySerializer)
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        """Its events, uplift, offers, trades, imbalance actions and published schedules."""
        return Response(UnitHistorySerializer(UnitHistory(self.get_object())).data)
