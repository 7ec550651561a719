"""The log's filters, for its page and its endpoint alike."""

import django_filters

from semweb.accounts.models import LogEntry
from semweb.ui.forms import DateInput


class LogFilter(django_filters.FilterSet):  # type: ignore[misc]
    search = django_filters.CharFilter("summary", "icontains", label="Words")
    user = django_filters.CharFilter("user__username", "iexact", label="User")
    action = django_filters.CharFilter(lookup_expr="startswith", label="Action starts with")
    since = django_filters.DateFilter("at", "date__gte", label="From", widget=DateInput)
    until = django_filters.DateFilter("at", "date__lte", label="To", widget=DateInput)

    class Meta:
        model = LogEntry
        fields: list[str] = []
