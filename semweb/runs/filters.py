"""Runs' filters, for their page and their endpoint alike."""

from typing import get_args

import django_filters
from django.db.models import QuerySet

from pricing.runs.run import EventKind
from pricing.wording.labels import choices
from scheduler.schedule import FIRST_METHOD
from scheduler.settings import SOLVER_NAMES
from semweb.runs.models import Purpose, RunQuerySet, Status, StoredRun
from semweb.ui.forms import DateInput


class RunFilter(django_filters.FilterSet):  # type: ignore[misc]
    day = django_filters.CharFilter("day__name", "icontains", label="Day's name")
    date_from = django_filters.DateFilter("day__trading_day", "gte", label="From", widget=DateInput)
    date_to = django_filters.DateFilter("day__trading_day", "lte", label="To", widget=DateInput)
    solver = django_filters.ChoiceFilter(
        choices=choices(SOLVER_NAMES), method="by_solver", label="Solver", empty_label="Any"
    )
    event = django_filters.ChoiceFilter(
        choices=[("any", "Any event"), *choices(get_args(EventKind))],
        method="with_event",
        label="Event",
        empty_label="All",
    )
    method = django_filters.ChoiceFilter(
        choices=[("earlier", "An earlier method"), ("current", "Today's method")],
        method="by_method",
        label="Priced by",
        empty_label="Any",
    )
    status = django_filters.ChoiceFilter(choices=choices(Status.values), empty_label="Any")
    purpose = django_filters.ChoiceFilter(choices=Purpose.choices, empty_label="No studies")

    class Meta:
        model = StoredRun
        fields: list[str] = []

    def by_solver(self, runs: RunQuerySet, _: str, solver: str) -> RunQuerySet:
        if solver == "policy":
            return runs.filter(options_json__solver=solver)
        return runs.filter(solver=solver)

    def by_method(self, runs: RunQuerySet, _: str, method: str) -> RunQuerySet:
        narrow = runs.filter if method == "earlier" else runs.filter(status=Status.DONE).exclude
        return narrow(solver_version__startswith=FIRST_METHOD)

    def with_event(self, runs: RunQuerySet, _: str, kind: str) -> RunQuerySet:
        return runs.with_event(kind)

    def filter_queryset(self, queryset: QuerySet[StoredRun]) -> QuerySet[StoredRun]:
        runs: QuerySet[StoredRun] = super().filter_queryset(queryset)
        return (
            runs if self.form.cleaned_data.get("purpose") else runs.exclude(purpose=Purpose.STUDY)
        )
