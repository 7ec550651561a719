"""The frozen revisions of a closed record, as the API gives them."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from semweb.accounts.roles import current_user
from semweb.api.serializers import RecordSerializer
from semweb.records import revisions
from semweb.records.models import Revision


class Frozen:
    # For a serializer, before its own class: a closed record gives the figures that it closed with.

    context: Any

    def to_representation(self, record: Any) -> Any:
        revision = None if self.context.get("today") else revisions.standing(record)
        shown = super().to_representation(record)  # type: ignore[misc]
        return shown | revision.figures if revision else shown


class RevisionSerializer(RecordSerializer[Revision]):
    sha256 = serializers.DictField(child=serializers.CharField(), help_text="Of each file.")

    class Meta:
        model = Revision
        fields = ["number", "created_at", "author", "on_upgrade", "release", "sha256"]


class ChangedStatementSerializer(serializers.Serializer[Any]):
    then = serializers.CharField()
    now = serializers.CharField()


class StandingSerializer(serializers.Serializer[Any]):
    stands = serializers.IntegerField(allow_null=True, help_text="Null while the record is open.")
    differences = ChangedStatementSerializer(many=True, help_text="From it to today's answer.")
    revisions = RevisionSerializer(many=True)


class Revisions:
    # For a view set, before its own class.

    get_object: Any

    @extend_schema(
        methods=["POST"], summary="Make a new revision", request=None, responses=StandingSerializer
    )
    @extend_schema(methods=["GET"], responses=StandingSerializer)
    @action(detail=True, methods=["get", "post"])
    def revisions(self, request: Request, pk: str) -> Response:
        """Its frozen revisions. A POST adds one, if today's answer differs from the last."""
        record = self.get_object()
        if request.method == "POST":
            revisions.revise(record, user=current_user(request))
        last = revisions.standing(record)
        found = {
            "stands": last and last.number,
            "differences": revisions.differences_now(record, last) if last else [],
            "revisions": revisions.revisions_of(record),
        }
        return Response(StandingSerializer(found).data)
