"""A finding in a response, which is always under the key `explanation`."""

from collections.abc import Callable
from typing import Any, get_args

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from pricing.findings.finding import Finding
from pricing.wording.labels import Tone


def _sentences(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text)


class FindingFigureSerializer(serializers.Serializer[Finding]):
    name = serializers.CharField()
    value = serializers.FloatField(allow_null=True, help_text="Not rounded.")
    unit = serializers.CharField(allow_blank=True)
    decimals = serializers.IntegerField(allow_null=True, help_text="As a page shows it.")
    note = serializers.CharField(allow_blank=True)
    term = serializers.CharField(allow_blank=True, help_text="Its entry in the glossary.")
    currency = serializers.CharField(allow_blank=True, help_text="Of a sum of money.")
    is_change = serializers.BooleanField(help_text="The value after, less the value before.")


class FindingEvidenceSerializer(serializers.Serializer[Finding]):
    title = serializers.CharField()
    sentences = _sentences("What is said under the title.")
    tone = serializers.ChoiceField(get_args(Tone))
    term = serializers.CharField(allow_blank=True, help_text="Its entry in the glossary.")


class FindingSerializer(serializers.Serializer[Finding]):
    """An answer in the words of its page and its paper."""

    headline = serializers.CharField()
    title = serializers.CharField(allow_blank=True)
    tone = serializers.ChoiceField(get_args(Tone))
    reasons = _sentences("Read straight after the headline.")
    figures = FindingFigureSerializer(many=True)
    evidence = FindingEvidenceSerializer(many=True)
    limits = _sentences("What it does not show.")


@extend_schema_field(FindingSerializer)
class ExplanationField(serializers.Field[Any, Any, Any, Any]):
    """The finding that a function gives for a record. Null until there is one."""

    def __init__(self, finding_of: Callable[[Any], Finding | None]) -> None:
        super().__init__(source="*", read_only=True, allow_null=True)
        self.finding_of = finding_of

    def to_representation(self, value: Any) -> dict[str, Any] | None:
        found = self.finding_of(value)
        return found.model_dump(mode="json") if found else None
