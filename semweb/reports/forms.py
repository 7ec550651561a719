from typing import Any

from django import forms

from pricing.wording.labels import choices
from semweb.reports.planning import USUAL_OPTIONS, USUAL_SAMPLE_SIZE, USUAL_STRESS_DAYS
from semweb.reports.published import latest_year
from semweb.runs.study_forms import StudyForm

STRESS_SOLVERS = ("mip", "lr", "lr-classic")


class ReportForm(StudyForm):
    sample_size = forms.IntegerField(
        label="Ordinary days",
        min_value=0,
        max_value=100_000,
        initial=USUAL_SAMPLE_SIZE,
        help_text="Sampled beside the event days.",
    )
    stress_days = forms.IntegerField(
        min_value=0,
        max_value=100_000,
        initial=USUAL_STRESS_DAYS,
        help_text="How many of those get the stress tests.",
    )
    solver = forms.ChoiceField(choices=choices(STRESS_SOLVERS), help_text="For the stress tests.")

    def __init__(self, data: Any) -> None:
        super().__init__(data, initial=latest_year() | self.initial_of(USUAL_OPTIONS))

    def settings(self) -> dict[str, Any]:
        names = ("first_day", "last_day", "sample_size", "stress_days", "seed")
        return {name: self.cleaned_data[name] for name in names} | {"options": self.options()}
