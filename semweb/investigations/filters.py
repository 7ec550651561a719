"""Investigations' filters, for their page and their endpoint alike."""

from typing import get_args

import django_filters
from django.db.models import Q, QuerySet

from pricing.investigations.results import Verdict
from pricing.wording.labels import choices
from semweb.accounts.models import User
from semweb.investigations.models import InvestigationQuerySet, Review, StoredInvestigation
from semweb.ui.forms import DateInput

ABOUT = {"run": "A run", "published": "A published price"}


class InvestigationFilter(django_filters.FilterSet):  # type: ignore[misc]
    about = django_filters.ChoiceFilter(
        choices=list(ABOUT.items()), method="by_subject", label="About", empty_label="Anything"
    )
    day = django_filters.CharFilter("run__day__name", "icontains", label="Day's name")
    date_from = django_filters.DateFilter("trading_day", "gte", label="From", widget=DateInput)
    date_to = django_filters.DateFilter("trading_day", "lte", label="To", widget=DateInput)
    verdict = django_filters.ChoiceFilter(
        choices=choices(get_args(Verdict)), method="by_verdict", label="Verdict", empty_label="Any"
    )
    status = django_filters.ChoiceFilter(choices=Review.choices, empty_label="Any")
    assignee = django_filters.ModelChoiceFilter(
        queryset=User.objects.all(),
        to_field_name="username",
        label="Assigned to",
        empty_label="Anyone",
    )

    class Meta:
        model = StoredInvestigation
        fields: list[str] = []

    def by_subject(
        self, studies: InvestigationQuerySet, _: str, about: str
    ) -> InvestigationQuerySet:
        return {"run": studies.of_runs(), "published": studies.of_published()}.get(about, studies)

    def by_verdict(
        self, studies: QuerySet[StoredInvestigation], _: str, verdict: str
    ) -> QuerySet[StoredInvestigation]:
        return studies.filter(with_verdict(verdict))


def with_verdict(verdict: str) -> Q:
    """On the run, its avoidable slack or the run that it replaced. Only the run can have none."""
    if verdict == "none":
        return Q(verdict=verdict)
    return Q(verdict=verdict) | Q(avoidable_verdict=verdict) | Q(superseded_verdict=verdict)
