"""A batch's progress and steps, as the API gives them."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import generics, serializers
from rest_framework.response import Response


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


def steps_response(view: generics.GenericAPIView[Any], steps: QuerySet[Any]) -> Response:
    page = view.paginate_queryset(steps.select_related("job"))
    return view.get_paginated_response(StepSerializer(page, many=True).data)
