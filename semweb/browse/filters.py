"""Days' filters, for their page and their endpoint alike."""

from typing import get_args

import django_filters
from django.db.models import QuerySet

from pricing.runs.run import EventKind
from pricing.wording.labels import choices
from scheduler.day.rows import RunType
from semweb.days.models import StoredDay
from semweb.runs.models import StoredRun
from semweb.ui.forms import DateInput


class DayFilter(django_filters.FilterSet):  # type: ignore[misc]
    name = django_filters.CharFilter(lookup_expr="icontains", label="Name")
    date_from = django_filters.DateFilter("trading_day", "gte", label="From", widget=DateInput)
    date_to = django_filters.DateFilter("trading_day", "lte", label="To", widget=DateInput)
    run_type = django_filters.ChoiceFilter(choices=choices(get_args(RunType)), empty_label="Any")
    event = django_filters.ChoiceFilter(
        choices=[("any", "Any event"), *choices(get_args(EventKind))],
        method="with_event",
        label="Event",
        empty_label="All",
    )

    class Meta:
        model = StoredDay
        fields: list[str] = []

    def with_event(self, days: QuerySet[StoredDay], _: str, kind: str) -> QuerySet[StoredDay]:
        return days.filter(pk__in=StoredRun.objects.history().with_event(kind).values("day"))
