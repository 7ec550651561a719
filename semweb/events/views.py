from dataclasses import replace
from datetime import date
from typing import Any

from django.contrib import messages
from django.db.models import Count, Max, Min, Q, QuerySet, Sum
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_POST

from pricing.published.roles import CONTEXT_ROLES, PRICE_ROLES, role_named
from pricing.wording import formats
from pricing.wording.phrases import counted
from scheduler.errors import InputError
from scheduler.tables.problems import listed
from scheduler.tables.times.cells import FIRST_YEAR, LAST_YEAR
from semweb.accounts.roles import Role, current_user, role_required
from semweb.days.demo_rows import listed_for, shows_demo, stored
from semweb.events import charts, day_page, summary
from semweb.events.calendar import days_table, year_calendar
from semweb.events.causes import answers_to
from semweb.events.forms import LimitsForm, SelectionForm
from semweb.events.investigating import investigate_events, investigate_together
from semweb.events.remembered import found_for
from semweb.events.rows import event_rows
from semweb.events.selection import Selection
from semweb.events.timeline import timeline
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.paper import paper_of
from semweb.investigations.published import investigation_of
from semweb.jobs.models import ACTIVE
from semweb.prices.models import Series
from semweb.prices.store import change_limits, change_role, remove_series
from semweb.published.paper import answer_paper
from semweb.records.files import file_download
from semweb.runs.models import Purpose, Status, StoredRun
from semweb.ui.exports import export, wants_export
from semweb.ui.paging import page_of, whole_number
from semweb.ui.papers import paper_download
from semweb.ui.shown import as_shown


@require_GET
def browse(request: HttpRequest) -> HttpResponse:
    arrivals = _arrivals()
    if request.headers.get("X-Seen") == arrivals["seen"]:
        return HttpResponse(status=204)
    form = SelectionForm(request.GET)
    found = found_for(replace(form.selection(), demo=shows_demo(request)))
    if wants_export(request):
        if request.GET.get("table") == "days":
            return export(request, "days", days_table(found))
        return export(request, "events", summary.events_table(found.episodes))
    if not listed_for(request, StoredRun.objects.all()).exists():
        form.leave_out_runs()
    gravest, tally = summary.gravest(found.episodes), summary.counts(found.episodes)
    page = page_of(request, found.episodes, 20)
    answer = answers_to([gravest])[0] if gravest else None
    context = {
        "form": form,
        "is_filtered": form.selection() != Selection(unusual=True),
        "one_series": found.published[0].series
        if found.selection.series and found.published
        else None,
        "sentence": summary.overview_sentence(found),
        "gravest": gravest,
        "gravest_sentence": summary.event_sentence(gravest) if gravest else "",
        "gravest_cause": answer.lead.headline if answer else "",
        "tiles": summary.kind_tiles(found.episodes, bool(found.runs)),
        "calendar": year_calendar(found, whole_number(request, "year")),
        "timeline": timeline(found),
        "duration_curve": charts.duration_curve(found),
        "monthly_counts": charts.monthly_counts(tally, found.trading_days, request.GET),
        "kind_by_solver": summary.kind_by_solver(tally),
        "has_runs": bool(found.runs),
        "stored": stored(),
        "page": page,
        "rows": event_rows(list(page)),
    }
    return render(request, "events/list.html", context | arrivals)


def _arrivals() -> dict[str, Any]:
    """What is still to come. A waiting page sends `seen` back, to be redrawn once it changes."""
    market = StoredRun.objects.filter(purpose=Purpose.MARKET)
    counts = market.aggregate(
        pending_runs=Count("pk", filter=Q(status=Status.PENDING)),
        done=Count("pk", filter=Q(status=Status.DONE)),
    )
    unproven = StoredInvestigation.objects.filter(verdict="", job__status__in=ACTIVE)
    counts["pending_verdicts"] = unproven.count()
    return counts | {"seen": "-".join(map(str, counts.values()))}


def _focus(request: HttpRequest, trading_day: date) -> day_page.Focus:
    if not FIRST_YEAR <= trading_day.year <= LAST_YEAR:
        raise Http404
    return day_page.focus_asked_for(request, trading_day)


@require_GET
def day(request: HttpRequest, trading_day: date) -> HttpResponse:
    focus = _focus(request, trading_day)
    if wants_export(request) and (prices := day_page.overlay_table(trading_day, focus)):
        return export(request, f"prices-{trading_day}", prices)
    return render(request, "events/day.html", day_page.page_context(trading_day, focus))


@require_GET
def report(request: HttpRequest, trading_day: date, suffix: str) -> HttpResponse:
    """Of the published price that the day's page leads with, for the same query string."""
    if (answer := _focus(request, trading_day).answer) is None:
        raise Http404
    if study := investigation_of(answer):
        return file_download(request, study, suffix, paper_of)
    return paper_download(answer_paper(answer), suffix)


@require_POST
def investigate(request: HttpRequest) -> HttpResponse:
    """One row's event, those ticked, or with `all`, every one that the query string selects."""
    targets = request.POST.getlist("only") or request.POST.getlist("event")
    if "all" in request.POST:
        targets = [
            e.target
            for e in found_for(
                replace(SelectionForm(request.GET).selection(), demo=shows_demo(request))
            ).episodes
        ]
    if "together" in request.POST:
        return redirect(investigate_together(targets, user=current_user(request)))
    started = investigate_events(targets, user=current_user(request))
    runs = len(started.investigations) + len(started.jobs)
    if len(started.published) == 1 and len(set(targets)) == 1:
        return redirect(started.published[0])
    if started.published:
        count = counted(len(started.published), "published event")
        messages.success(request, f"Investigating {count}. Each has its answer, and takes notes.")
    elif days := started.without_offers:
        dates = listed(map(formats.calendar_date, days), 5)
        messages.warning(
            request, f"No offers are stored for {dates}, so they cannot be investigated."
        )
    elif not targets:
        messages.warning(request, "Tick the events to investigate first.")
    if runs == 1 and not started.published:
        return redirect(started.jobs[0].url if started.jobs else started.investigations[0])
    if runs:
        waiting = f" Days that are run first: {len(started.jobs):,}." if started.jobs else ""
        each = f"The events belong to {counted(runs, 'run')}, each investigated once."
        messages.success(request, each + waiting)
    if started.published or runs:
        return redirect("investigations:list")
    return redirect(f"{reverse('events:list')}?{request.GET.urlencode()}")


def series_with_totals() -> QuerySet[Series]:
    return Series.objects.order_by("id").annotate(
        first_day=Min("days__trading_day"),
        last_day=Max("days__trading_day"),
        trading_days=Count("days"),
        prices=Sum("days__count", default=0),
        conflicts=Sum("days__conflicts", default=0),
    )


@require_GET
def series_list(request: HttpRequest) -> HttpResponse:
    context = {
        "all_series": sorted(
            listed_for(request, series_with_totals()), key=lambda series: series.rank
        ),
        "role_groups": {"Prices, which make events": PRICE_ROLES, "Context": CONTEXT_ROLES},
    }
    return render(request, "events/series.html", context)


@require_POST
@role_required(Role.ADMIN)
@as_shown(Series)
def give_role(request: HttpRequest, pk: int) -> HttpResponse:
    series = get_object_or_404(Series, pk=pk)
    if role := role_named(request.POST.get("role", "")):
        change_role(series, role, user=current_user(request))
        effect = "makes events" if series.makes_events else "makes no events"
        messages.success(request, f"The series is now {series}, and {effect}.")
    else:
        messages.error(request, "Choose a role from the list.")
    return redirect("events:series")


@require_POST
@role_required(Role.ADMIN)
@as_shown(Series)
def give_limits(request: HttpRequest, pk: int) -> HttpResponse:
    series, form = get_object_or_404(Series, pk=pk), LimitsForm(request.POST)
    try:
        if not form.is_valid():
            raise InputError("A cap or a floor is a number, or else empty.")
        change_limits(series, **form.cleaned_data, user=current_user(request))
        messages.success(request, f"The cap and floor of {series} have been saved.")
    except InputError as error:
        messages.error(request, str(error))
    return redirect("events:series")


@require_POST
@role_required(Role.ADMIN)
@as_shown(Series)
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    series = get_object_or_404(Series, pk=pk)
    messages.success(request, f"The series {series} has been removed.")
    remove_series(series, user=current_user(request))
    return redirect("events:series")
