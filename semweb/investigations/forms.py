"""The forms of an investigation."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest

from scheduler.errors import InputError
from semweb.accounts.models import LONGEST_TEXT
from semweb.accounts.roles import current_user
from semweb.investigations.models import Review, StoredInvestigation
from semweb.investigations.review import conclude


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

    def save_to(self, study: StoredInvestigation, request: HttpRequest) -> bool:
        """Whether it was saved. If not, the form holds the reason."""
        if not self.is_valid():
            return False
        try:
            conclude(study, user=current_user(request), **self.cleaned_data)
        except InputError as error:
            self.add_error("conclusion", str(error))
            return False
        messages.success(request, "The status and the conclusion are saved.")
        return True
