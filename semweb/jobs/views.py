from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from semweb.accounts.roles import Role, current_user, role_required
from semweb.jobs import queue
from semweb.jobs.filters import JobFilter
from semweb.jobs.health import check_health, live_workers, progress_context
from semweb.jobs.models import ACTIVE, Job
from semweb.ui.paging import page_of


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> HttpResponse:
    try:
        return JsonResponse({"ready": True, "workers": live_workers().count()})
    except (DatabaseError, InterfaceError):
        return JsonResponse({"ready": False}, status=503)


@require_safe
def job_list(request: HttpRequest) -> HttpResponse:
    found = JobFilter(request.GET, Job.objects.select_related("owner"))
    page = page_of(request, found.qs)
    context = {
        "form": found.form,
        "page": page,
        "any_active": any(job.active for job in page),
        "own_active": Job.objects.filter(owner=current_user(request), status__in=ACTIVE).count(),
        "no_worker": not live_workers().exists(),
    }
    return render(request, "jobs/list.html", context)


@never_cache
@require_safe
def progress(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    if not job.active:
        return HttpResponseClientRefresh()
    return render(request, "jobs/progress.html", progress_context(job))


@require_POST
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Job, pk=pk)
    if not queue.cancel(job, user=current_user(request)):
        messages.info(request, f"“{job}” had already ended.")
    return HttpResponseClientRefresh()


@require_POST
def cancel_own(request: HttpRequest) -> HttpResponse:
    count = queue.cancel_all_of(current_user(request))
    messages.success(request, f"Cancelled {count:,} of your jobs.")
    return redirect("jobs:list")


@role_required(Role.ADMIN)
@require_safe
def status(request: HttpRequest) -> HttpResponse:
    unsure_of_addresses = settings.PUBLIC_URL and not settings.TRUSTED_PROXY
    context = {"health": check_health(), "unsure_of_addresses": unsure_of_addresses}
    return render(request, "jobs/status.html", context)
