"""A batch's progress and steps, as the API gives them."""

from collections.abc import Callable
from typing import Any, TypeVar

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from semweb.api.papers import PaperDownloads
from semweb.api.records import RecordViewSet
from semweb.api.revisions import Revisions
from semweb.jobs.batches import BatchRecord

B = TypeVar("B", bound=BatchRecord)


class TallySerializer(serializers.Serializer[Any]):
    """The work has ended once `waiting` is 0."""

    total = serializers.IntegerField()
    done = serializers.IntegerField()
    failed = serializers.IntegerField()
    waiting = serializers.IntegerField()
    stopped = serializers.IntegerField()


class StepSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    name = serializers.CharField()
    trading_day = serializers.DateField(allow_null=True)
    state = serializers.CharField(help_text="waiting, done, failed or stopped.")
    failure = serializers.CharField()
    result = serializers.DictField(allow_null=True)


class BatchViewSet(Revisions, PaperDownloads, RecordViewSet[B]):
    stop_work: Callable[..., None]

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def stop(self, request: Request, pk: str) -> Response:
        """Stop the work, keeping what is done."""
        return self.perform(self.stop_work)

    def steps_page(self) -> Response:
        page = self.paginate_queryset(self.get_object().all_steps().select_related("job"))
        return self.get_paginated_response(StepSerializer(page, many=True).data)
