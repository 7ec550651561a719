from typing import Any

import django_filters
from django import forms

from pricing.regulation.recalculation import PRICE_TAKERS
from semweb.accounts.models import LONGEST_TEXT
from semweb.days.models import DayVersion, StoredDay
from semweb.queries.models import DataQuery, Status
from semweb.queries.workflow import versions_to_test


class QueryForm(forms.Form):
    unit = forms.ChoiceField(required=False)
    last_day = forms.DateField(
        required=False,
        widget=forms.DateInput({"type": "date"}),
        help_text="If the error lasted several days. Each day is tested and decided alone.",
    )
    description = forms.CharField(
        label="What is wrong", max_length=LONGEST_TEXT, widget=forms.Textarea({"rows": 4})
    )

    def __init__(self, data: Any, day: StoredDay) -> None:
        super().__init__(data)
        names = [(row.unit, row.unit) for row in day.current.inputs.units]
        self.fields["unit"] = forms.ChoiceField(
            choices=[("", "None: demand"), (PRICE_TAKERS, "Price takers, together"), *names],
            required=False,
            help_text="How far this unit's MSQ moves is the first test.",
        )


class _VersionField(forms.ModelChoiceField[DayVersion]):
    def label_from_instance(self, obj: DayVersion) -> str:
        return f"{obj.label.capitalize()}{': ' if obj.note else ''}{obj.note[:80]}"


class VersionsForm(forms.Form):
    def __init__(self, data: Any, query: DataQuery) -> None:
        versions = query.day.versions.filter(base=None)
        original, corrected = versions_to_test(query)
        super().__init__(data, initial={"original": original, "corrected": corrected})
        self.has_choice = versions.count() > 1
        for name in ("original", "corrected"):
            self.fields[name] = _VersionField(versions, empty_label=None)


class ReasonsForm(forms.Form):
    reasons = forms.CharField(
        required=False, max_length=LONGEST_TEXT, widget=forms.Textarea({"rows": 2})
    )


class QueryFilter(django_filters.FilterSet):  # type: ignore[misc]
    day = django_filters.CharFilter("day__name", "icontains", label="Day")
    unit = django_filters.CharFilter(lookup_expr="icontains", label="Unit")
    part_of = django_filters.NumberFilter(widget=forms.HiddenInput, max_value=2**31)
    status = django_filters.ChoiceFilter(choices=Status.choices, empty_label="Any")

    class Meta:
        model = DataQuery
        fields = ["day", "unit", "part_of", "status"]
