"""The fields that every study over many days asks for."""

from django import forms

from semweb.runs.solving_form import SolvingForm
from semweb.ui.forms import DateInput


class StudyForm(SolvingForm):
    first_day = forms.DateField(label="From", widget=DateInput)
    last_day = forms.DateField(label="To", widget=DateInput)
    seed = forms.IntegerField(
        min_value=0, max_value=2**31 - 1, initial=1, help_text="The same seed draws the same days."
    )
    time_limit_seconds = forms.FloatField(
        label="Time limit, s", min_value=0.1, max_value=3600, help_text="For each solve."
    )

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first_day"), self.cleaned_data.get("last_day")
        if first and last and first > last:
            self.add_error("last_day", "This is before the first day.")
