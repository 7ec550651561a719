"""The day, rules and options, as every request that solves one day gives them."""

from typing import Any

from pydantic import ValidationError
from rest_framework import serializers

from scheduler.errors import InputError
from scheduler.settings import SOLVER_NAMES, SolveOptions, settings_error
from semweb.api.serializers import StrictSerializer
from semweb.days.models import DayVersion, StoredDay
from semweb.rulesets.api import RuleSetIdField
from semweb.rulesets.models import in_force

_USUAL = SolveOptions()


class NewRunSerializer(StrictSerializer):
    """Give `day` for its current version, or else `version`."""

    day = serializers.PrimaryKeyRelatedField(queryset=StoredDay.objects.all(), required=False)
    version = serializers.PrimaryKeyRelatedField(queryset=DayVersion.objects.all(), required=False)
    solver = serializers.ChoiceField(SOLVER_NAMES, default=_USUAL.solver)
    gap = serializers.FloatField(min_value=0, max_value=1, default=_USUAL.gap)
    time_limit_seconds = serializers.FloatField(
        min_value=1, max_value=86_400, default=_USUAL.time_limit_seconds
    )
    penalties = serializers.DictField(
        child=serializers.FloatField(allow_null=True),
        default=dict,
        help_text="Slack name to factor. Null makes the limit hard.",
    )
    rule_set = RuleSetIdField(required=False, help_text="Default: the one in force on the day.")
    rules = serializers.DictField(
        default=dict, help_text="Market parameters that replace those of the rule set."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """Gives `version`, `rules` and `options`, beside the fields that a subclass adds."""
        attrs = super().validate(attrs)
        if ("day" in attrs) == ("version" in attrs):
            raise InputError("Give either a day or a version.")
        version = attrs.pop("version", None) or attrs.pop("day").current
        rule_set = attrs.pop("rule_set", None) or in_force(version.day.trading_day)
        rules = rule_set.rules.changed(attrs.pop("rules")).with_factors(attrs.pop("penalties"))
        try:
            options = SolveOptions(
                **{key: attrs.pop(key) for key in ("solver", "gap", "time_limit_seconds")}
            )
        except ValidationError as error:
            raise settings_error(error) from None
        return attrs | {"version": version, "rules": rules, "options": options}
