from datetime import timedelta

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from semweb.accounts.roles import Role, current_user, role_required
from semweb.days.demo_rows import demo_days, stored
from semweb.demo import auction_month, history, stories
from semweb.demo.loading import load_queued
from semweb.demo.removal import remove_demo
from semweb.imbalance.demo import TRADING_DAY
from semweb.jobs.models import ACTIVE, Job
from semweb.jobs.queue import enqueue

_TOUR = (
    (auction_month.EXPLAINED_DAY, "a day-ahead spike that high load and low wind explain."),
    (auction_month.UNEXPLAINED_DAY, "one that nothing stored explains, and what would settle it."),
    (TRADING_DAY, "an imbalance spike, traced to the offer that set it."),
    (history.SPIKE_DAY, "a spike of the old market, traced to the unit whose start caused it."),
    (
        stories.FIRST_DAY + timedelta(days=10),
        "a price cap that the operator's solver could have avoided.",
    ),
)


def _loading() -> Job | None:
    return Job.objects.filter(handler="demo.load", status__in=ACTIVE).first()


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    context = {
        "is_stored": demo_days().exists(),
        "job": _loading(),
        "tour": _TOUR,
        "has_any": True in stored(),
    }
    return render(request, "demo/page.html", context)


@require_POST
@role_required(Role.ADMIN)
def load(request: HttpRequest) -> HttpResponse:
    if not _loading():
        user, url = current_user(request), reverse("demo:page")
        enqueue(load_queued, user=user, time_limit_seconds=600, title="Load the demo", url=url)
    return redirect("demo:page")


@require_POST
@role_required(Role.ADMIN)
def remove(request: HttpRequest) -> HttpResponse:
    remove_demo(current_user(request))
    messages.success(request, "The demo has been removed.")
    return redirect("demo:page")
