"""The fields that every study over many days asks for."""

from typing import Any

from django import forms

from scheduler.settings import SOLVER_NAMES, SolveOptions
from semweb.ui.forms import DateInput
from semweb.ui.labels import choices


class StudyForm(forms.Form):
    first_day = forms.DateField(label="From", widget=DateInput)
    last_day = forms.DateField(label="To", widget=DateInput)
    seed = forms.IntegerField(
        min_value=0, max_value=2**31 - 1, initial=1, help_text="The same seed draws the same days."
    )
    solver = forms.ChoiceField(choices=choices(SOLVER_NAMES))
    gap_percent = forms.FloatField(label="Gap, %", min_value=0, max_value=100)
    time_limit_seconds = forms.FloatField(
        label="Time limit, s", min_value=0.1, max_value=3600, help_text="For each solve."
    )

    @staticmethod
    def initial_of(options: SolveOptions) -> dict[str, Any]:
        return {
            "solver": options.solver,
            "gap_percent": f"{100 * options.gap:g}",
            "time_limit_seconds": f"{options.time_limit_seconds:g}",
        }

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first_day"), self.cleaned_data.get("last_day")
        if first and last and first > last:
            self.add_error("last_day", "This is before the first day.")

    def options(self) -> SolveOptions:
        given = self.cleaned_data
        return SolveOptions(
            solver=given["solver"],
            gap=round(given["gap_percent"] / 100, 12),
            time_limit_seconds=given["time_limit_seconds"],
        )
