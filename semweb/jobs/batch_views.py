"""The routes through which a batch's page follows, stops and resumes its work."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from semweb.accounts.roles import current_user
from semweb.jobs.batches import BatchRecord

Deed = Callable[..., object]


def batch_routes(
    prefix: str, model: type[BatchRecord], *, resume: Deed, stop: Deed
) -> list[URLPattern]:
    """Each deed is called with the record and `user`."""

    @require_safe
    def progress(request: HttpRequest, pk: int) -> HttpResponse:
        found = get_object_or_404(model, pk=pk).progress()
        if not found["tally"].waiting:
            return HttpResponseClientRefresh()
        return render(request, "jobs/batch_progress.html", found)

    @require_POST
    def work(request: HttpRequest, pk: int) -> HttpResponse:
        record = get_object_or_404(model, pk=pk)
        deed = stop if request.POST.get("action") == "stop" else resume
        deed(record, user=current_user(request))
        return redirect(record)

    return [
        path(f"{prefix}/<int:pk>/progress/", progress, name="progress"),
        path(f"{prefix}/<int:pk>/work/", work, name="work"),
    ]
