"""Which version of a day a page is about."""

from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from semweb.days.models import DayVersion, StoredDay
from semweb.ui.paging import whole_number


def version_asked(request: HttpRequest, pk: int) -> DayVersion:
    """The version that `?version=` names, or else the day's current one."""
    day = get_object_or_404(StoredDay.objects.select_related("current_version", "lead__run"), pk=pk)
    if "version" not in request.GET:
        day.current.day = day
        return day.current
    return get_object_or_404(day.versions, pk=whole_number(request, "version"))
