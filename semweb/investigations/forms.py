"""The forms of an investigation."""

from django import forms
from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest, QueryDict

from scheduler.errors import InputError
from semweb.accounts.models import LONGEST_TEXT, User
from semweb.accounts.roles import current_user
from semweb.investigations.models import Review, StoredInvestigation
from semweb.investigations.review import conclude


def assignable(study: StoredInvestigation) -> QuerySet[User]:
    return User.objects.filter(Q(is_active=True) | Q(pk=study.assignee_id or 0))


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
        help_text="In your own words. It leads the page and the report, under your name.",
    )
    status = forms.ChoiceField(
        choices=Review.choices, help_text="Closing it freezes its report and its evidence."
    )
    assignee = forms.ModelChoiceField(
        User.objects.none(), label="Assigned to", required=False, empty_label="Nobody"
    )

    def __init__(self, study: StoredInvestigation, data: QueryDict | None = None) -> None:
        super().__init__(data, initial={name: getattr(study, name) for name in self.base_fields})
        self.fields["assignee"].queryset = assignable(study)  # type: ignore[attr-defined]
        if data is not None and "assignee" not in data:  # As earlier releases' pages sent it.
            del self.fields["assignee"]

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


class PeriodForm(forms.Form):
    time = forms.DateTimeField(
        widget=forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M"),
        label="Market time",
    )


class AttachmentForm(forms.Form):
    file = forms.FileField()
