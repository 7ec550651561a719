"""The form that runs a day again."""

from typing import Any

from django import forms
from django.http import QueryDict

from pricing.wording import formats
from pricing.wording.labels import label
from scheduler.settings import MAX_OFFER_MULTIPLE, SLACK_NAMES, SOLVER_NAMES, SolveOptions
from semweb.accounts.models import User
from semweb.days.models import DayVersion
from semweb.rulesets.models import RuleSet, in_force
from semweb.runs.models import StoredRun
from semweb.runs.running import queue_run
from semweb.runs.solving_form import SolvingForm, typed

_SOLVERS = {
    "mip": "MIP: with a proven gap",
    "lr": "LR: with repair and search",
    "lr-classic": "Classic LR: as the operator ran it",
    "published": "Published: the operator's commitment",
    "policy": "Policy: LR, then MIP after an event",
}


class RunForm(SolvingForm):
    """Starts from a chosen rule set, else the run that it is `like`, else the rules in force."""

    def __init__(
        self,
        data: QueryDict | None,
        version: DayVersion,
        max_offer: float,
        like: StoredRun | None,
        rule_set: RuleSet | None = None,
    ) -> None:
        self.version = version
        self.rule_set = rule_set or (None if like else in_force(version.day.trading_day))
        source = self.rule_set or like
        assert source
        self.rules = source.rules
        self.price_per_factor = MAX_OFFER_MULTIPLE * max_offer
        super().__init__(data, initial=self.initial_of(like.options) if like else None)
        offered = [name for name in SOLVER_NAMES if name != "published" or version.inputs.published]
        self.fields["solver"] = forms.ChoiceField(
            choices=[(name, _SOLVERS[name]) for name in offered], initial=SolveOptions().solver
        )
        for name in SLACK_NAMES:
            penalty = self.rules.penalties[name]
            price = formats.price(penalty.price(max_offer), version.currency)
            self.fields[name] = forms.FloatField(
                label=label(name),
                required=False,
                min_value=1e-9,
                max_value=1e6,
                initial=typed(penalty.factor) if penalty.enabled else None,
                help_text=price if penalty.enabled else "A hard limit",
                widget=forms.NumberInput({"data-factor": "", "placeholder": "Off"}),
                error_messages={"min_value": "Give a factor above 0, or none for a hard limit."},
            )

    def factor_fields(self) -> list[Any]:
        return [self[name] for name in SLACK_NAMES]

    def queue(self, user: User) -> StoredRun:
        given = self.cleaned_data
        rules = self.rules.with_factors({name: given[name] for name in SLACK_NAMES})
        return queue_run(self.version, user=user, rules=rules, options=self.options())
