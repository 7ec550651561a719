"""The fields that every study over many days takes in the API."""

from typing import Any

from rest_framework import serializers

from scheduler.settings import SOLVER_NAMES


class StudyOptionsSerializer(serializers.Serializer[Any]):
    solver = serializers.ChoiceField(SOLVER_NAMES, required=False)
    gap = serializers.FloatField(min_value=0, max_value=1, required=False)
    time_limit_seconds = serializers.FloatField(
        min_value=0.1, max_value=3600, required=False, help_text="For each solve."
    )


class StudyRangeSerializer(serializers.Serializer[Any]):
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    seed = serializers.IntegerField(min_value=0, max_value=2**31 - 1, required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["first_day"] > attrs["last_day"]:
            raise serializers.ValidationError({"last_day": "This is before the first day."})
        return attrs
