"""Jobs' filters, for their page and their endpoint alike."""

import django_filters

from semweb.jobs.models import Job, Status


class JobFilter(django_filters.FilterSet):  # type: ignore[misc]
    search = django_filters.CharFilter("title", "icontains", label="Words")
    status = django_filters.ChoiceFilter(choices=Status.choices, empty_label="Any")
    owner = django_filters.CharFilter("owner__username", "iexact", label="Asked for by")

    class Meta:
        model = Job
        fields: list[str] = []
