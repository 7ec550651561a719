from django import forms

from pricing.wording.labels import choices
from scheduler.settings import SLACK_NAMES
from semweb.runs.solving_form import SolvingForm
from semweb.studies.penalties import MOST_POINTS

STUDY_SOLVERS = ("mip", "lr", "lr-classic")


class DayStudyForm(SolvingForm):
    solver = forms.ChoiceField(choices=choices(STUDY_SOLVERS))


class SweepForm(DayStudyForm):
    slack = forms.ChoiceField(choices=choices(SLACK_NAMES), initial="under_generation")
    lowest = forms.FloatField(label="From factor", min_value=1e-9, max_value=1e6, initial=0.001)
    highest = forms.FloatField(label="To factor", min_value=1e-9, max_value=1e6, initial=10_000)
    points = forms.IntegerField(min_value=2, max_value=MOST_POINTS, initial=8)

    field_order = ["slack", "lowest", "highest", "points"]
