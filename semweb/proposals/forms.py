from datetime import date, timedelta
from typing import Any, get_args

import django_filters
from django import forms
from django.db.models import Max
from django.utils import timezone

from pricing.rules import Rules
from pricing.rules.parameters import differences
from scheduler.day.rows import RunType
from semweb.accounts.models import LONGEST_TEXT
from semweb.days.models import StoredDay
from semweb.prices.history import stored_range
from semweb.proposals.models import DECISIONS, Proposal, Status
from semweb.proposals.workflow import USUAL_OPTIONS, Draft
from semweb.rulesets.models import RuleSet
from semweb.runs.selection import DaySelection, latest_year
from semweb.runs.study_forms import StudyForm
from semweb.ui.forms import DateInput


def _usual_range() -> dict[str, date | None]:
    """Every real published price, with the latest year of real offers. Or else any offers."""
    year, prices = latest_year(), stored_range()
    if prices is None:
        return year
    real = StoredDay.objects.filter(current_version__synthetic=False)
    last = real.aggregate(last=Max("trading_day"))["last"]
    ends = [prices.first, prices.last, *filter(None, latest_year(last).values() if last else ())]
    return {"first_day": min(ends), "last_day": max(ends)}


class ProposalForm(StudyForm):
    title = forms.CharField(max_length=200)
    justification = forms.CharField(max_length=LONGEST_TEXT, widget=forms.Textarea({"rows": 4}))
    applies_from = forms.DateField(
        widget=DateInput, help_text="The first trading day, if it is approved."
    )
    which = forms.ChoiceField(
        label="Days",
        choices=[("all", "All in the range"), ("events", "Event days"), ("sample", "A sample")],
    )
    run_type = forms.ChoiceField(
        choices=[("", "Any"), *((name, name) for name in get_args(RunType))], required=False
    )
    sample_size = forms.IntegerField(min_value=1, max_value=100_000, initial=10)

    @classmethod
    def starting_from(cls, proposal: Proposal | None) -> dict[str, Any]:
        if proposal is None:
            tomorrow = timezone.localdate() + timedelta(days=1)
            return {"applies_from": tomorrow, **_usual_range(), **cls.initial_of(USUAL_OPTIONS)}
        wording = {n: getattr(proposal, n) for n in ("title", "justification", "applies_from")}
        return wording | proposal.days.model_dump() | cls.initial_of(proposal.options)

    def draft(self, baseline: RuleSet, rules: Rules) -> Draft:
        given = self.cleaned_data
        given["run_type"] = given["run_type"] or None
        return Draft(
            title=given["title"],
            justification=given["justification"],
            baseline=baseline,
            changes={d.parameter.path: d.after for d in differences(baseline.rules, rules)},
            days=DaySelection(**{name: given[name] for name in DaySelection.model_fields}),
            applies_from=given["applies_from"],
            options=self.options(),
        )


class CommentForm(forms.Form):
    text = forms.CharField(
        label="Comment", max_length=LONGEST_TEXT, widget=forms.Textarea({"rows": 3})
    )


class ReturnForm(forms.Form):
    prefix = "return"
    text = forms.CharField(
        label="What its author should change",
        max_length=LONGEST_TEXT,
        widget=forms.Textarea({"rows": 3}),
    )


class DecisionForm(forms.Form):
    prefix = "decide"
    decision = forms.ChoiceField(choices=[(status.value, status.label) for status in DECISIONS])
    text = forms.CharField(
        label="Reasons", max_length=LONGEST_TEXT, widget=forms.Textarea({"rows": 3})
    )
    rule_set_name = forms.CharField(
        label="Name of the new rule set", max_length=200, required=False
    )
    applies_from = forms.DateField(widget=DateInput, required=False)


class ProposalFilter(django_filters.FilterSet):  # type: ignore[misc]
    search = django_filters.CharFilter("title", "icontains", label="Title")
    status = django_filters.ChoiceFilter(choices=Status.choices, empty_label="Any")

    class Meta:
        model = Proposal
        fields = ["search", "status"]
