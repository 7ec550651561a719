"""The forms of an investigation and of a penalty study."""

from typing import Any

from django import forms

from scheduler.settings import SLACK_NAMES, SolveOptions
from semweb.investigations.models import Review
from semweb.investigations.penalties import MOST_POINTS
from semweb.investigations.review import LONGEST_TEXT
from semweb.ui.labels import choices

STUDY_SOLVERS = ("mip", "lr", "lr-classic")
_USUAL = SolveOptions()


class RetryForm(forms.Form):
    time_limit_seconds = forms.FloatField(
        label="Time limit for each solve, s", min_value=1, max_value=86_400, required=False
    )


class NoteForm(forms.Form):
    text = forms.CharField(
        label="New note", max_length=LONGEST_TEXT, widget=forms.Textarea({"rows": 3})
    )


class ReviewForm(forms.Form):
    conclusion = forms.CharField(
        max_length=LONGEST_TEXT,
        required=False,
        widget=forms.Textarea({"rows": 4}),
        help_text="In your own words. The report shows it under the verdict.",
    )
    status = forms.ChoiceField(choices=Review.choices)


class SolvingForm(forms.Form):
    solver = forms.ChoiceField(choices=choices(STUDY_SOLVERS))
    gap_percent = forms.FloatField(
        label="Gap, %", min_value=0, max_value=100, initial=f"{100 * _USUAL.gap:g}"
    )
    time_limit_seconds = forms.FloatField(
        label="Seconds per solve",
        min_value=1,
        max_value=86_400,
        initial=f"{_USUAL.time_limit_seconds:g}",
    )

    def solving_fields(self) -> list[Any]:
        return [self[name] for name in SolvingForm.base_fields]

    @property
    def options(self) -> SolveOptions:
        given = self.cleaned_data
        return SolveOptions(
            solver=given["solver"],
            gap=given["gap_percent"] / 100,
            time_limit_seconds=given["time_limit_seconds"],
        )


class SweepForm(SolvingForm):
    slack = forms.ChoiceField(choices=choices(SLACK_NAMES), initial="under_generation")
    lowest = forms.FloatField(label="From factor", min_value=1e-9, max_value=1e6, initial=0.001)
    highest = forms.FloatField(label="To factor", min_value=1e-9, max_value=1e6, initial=10_000)
    points = forms.IntegerField(min_value=2, max_value=MOST_POINTS, initial=8)

    field_order = ["slack", "lowest", "highest", "points"]
