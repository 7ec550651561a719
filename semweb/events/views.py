from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from django.contrib import messages
from django.db.models import Count, Max, Min, Q, QuerySet, Sum
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_POST

from scheduler.tables.problems import listed
from scheduler.tables.times import FIRST_YEAR, LAST_YEAR
from semweb.accounts.roles import Role, current_user, role_required
from semweb.days.models import StoredDay
from semweb.events import charts, summary
from semweb.events.calendar import days_table, year_calendar
from semweb.events.context import day_found, overlay
from semweb.events.episodes import Event, Found
from semweb.events.forms import SelectionForm
from semweb.events.investigating import investigate_events
from semweb.events.models import Series
from semweb.events.selection import Selection
from semweb.events.store import remove_series
from semweb.events.timeline import timeline
from semweb.investigations.models import StoredInvestigation
from semweb.jobs.models import ACTIVE, Job
from semweb.runs.charts import price_chart
from semweb.runs.models import Purpose, Status, StoredRun
from semweb.ui import formats
from semweb.ui.exports import export, wants_export
from semweb.ui.paging import page_of, whole_number

_DAYS_AROUND = timedelta(days=3)


@require_GET
def browse(request: HttpRequest) -> HttpResponse:
    arrivals = _arrivals()
    if request.headers.get("X-Seen") == arrivals["seen"]:
        return HttpResponse(status=204)
    form = SelectionForm(request.GET)
    found = Found(form.selection())
    if wants_export(request):
        if request.GET.get("table") == "days":
            return export(request, "days", days_table(found))
        return export(request, "events", summary.events_table(found.events))
    gravest, tally = summary.gravest(found.events), summary.counts(found.events)
    page = page_of(request, found.events, 20)
    published_days = {event.trading_day for event in page if event.series}
    context = {
        "form": form,
        "is_filtered": found.selection != Selection(),
        "one_series": found.published[0].series
        if found.selection.series and found.published
        else None,
        "sentence": summary.overview_sentence(found),
        "gravest": gravest,
        "gravest_sentence": summary.event_sentence(gravest) if gravest else "",
        "tiles": summary.kind_tiles(found.events),
        "calendar": year_calendar(found, whole_number(request, "year")),
        "timeline": timeline(found),
        "duration_curve": charts.duration_curve(found),
        "monthly_counts": charts.monthly_counts(tally, found.trading_days, request.GET),
        "kind_by_solver": summary.kind_by_solver(tally),
        "page": page,
        "days_with_offers": _days_with_offers(published_days),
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


def _days_with_offers(dates: set[date]) -> set[date]:
    days = StoredDay.objects.filter(trading_day__in=dates, current_version__synthetic=False)
    return set(days.values_list("trading_day", flat=True))


@require_GET
def day(request: HttpRequest, trading_day: date) -> HttpResponse:
    if not FIRST_YEAR <= trading_day.year <= LAST_YEAR:
        raise Http404
    runs = StoredRun.objects.filter(day__trading_day=trading_day, status=Status.DONE)
    run = runs.filter(pk=whole_number(request, "run")).first()
    prices = overlay(trading_day, run)
    if prices and wants_export(request):
        return export(request, f"prices-{trading_day}", prices.table())
    found = day_found(trading_day, run, SelectionForm(request.GET).selection().threshold)
    event = _event_asked_for(request, found)
    week = Found(Selection(trading_day - _DAYS_AROUND, trading_day + _DAYS_AROUND))
    run_chart = None
    if event and event.run:
        shown = runs.select_related("version").get(pk=event.run.id)
        run_chart = replace(price_chart(shown), title=f"Prices and slack of {event.source}")
    is_repeat = run_chart and prices and len(prices.published + prices.runs) == 1
    stored = StoredDay.objects.filter(trading_day=trading_day)
    context = {
        "trading_day": trading_day,
        "day_before": trading_day - timedelta(days=1),
        "day_after": trading_day + timedelta(days=1),
        "event": event,
        "sentence": summary.event_sentence(event) if event else summary.overview_sentence(found),
        "others_then": prices.others_then(event) if prices and event else "",
        "events": found.events,
        "days_with_offers": _days_with_offers({trading_day}),
        "is_isem": any("isem" in series.markets for series in found.published),
        "stored_days": stored.select_related("current_version", "lead__run"),
        "investigations": StoredInvestigation.objects.filter(
            run__day__trading_day=trading_day, run__version__base=None
        )
        .select_related("run__day", "job")
        .defer("evidence"),
        "job": Job.objects.filter(url=request.path).order_by("pk").last(),
        "chart": prices.chart(event) if prices and not is_repeat else None,
        "run_chart": run_chart,
        "prices": prices.table(event) if prices else None,
        "week": timeline(week, "The days around it", 220)
        if week.trading_days - {trading_day}
        else None,
    }
    return render(request, "events/day.html", context)


def _event_asked_for(request: HttpRequest, found: Found) -> Event | None:
    """The event that a link names, perhaps at the browser's threshold, or else the gravest."""
    owner = whole_number(request, "run") or None, whole_number(request, "series") or None
    at, kind = whole_number(request, "at"), request.GET.get("kind")
    own = [e for e in found.events if (e.run and e.run.id, e.series and e.series.pk) == owner]
    named = (e for e in own if e.kind == kind and e.start - 1 < at < e.end)
    return next(named, None) or summary.gravest(own or found.events)


@require_POST
def investigate(request: HttpRequest) -> HttpResponse:
    """One row's event, those ticked, or with `all`, every one that the query string selects."""
    targets = request.POST.getlist("only") or request.POST.getlist("event")
    if "all" in request.POST:
        targets = [e.target for e in Found(SelectionForm(request.GET).selection()).events]
    started = investigate_events(targets, user=current_user(request))
    if days := started.without_offers:
        dates = listed(map(formats.calendar_date, days), 5)
        messages.warning(
            request, f"No offers are stored for {dates}, so they cannot be investigated."
        )
    elif not targets:
        messages.warning(request, "Tick the events to investigate first.")
    count = len(started.investigations) + len(started.jobs)
    if count == 1:
        return redirect(started.jobs[0].url if started.jobs else started.investigations[0])
    if count == 0:
        return redirect(f"{reverse('events:list')}?{request.GET.urlencode()}")
    waiting = f" Days that are run first: {len(started.jobs):,}." if started.jobs else ""
    messages.success(
        request, f"The events belong to {count:,} runs, each investigated once.{waiting}"
    )
    return redirect("investigations:list")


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
    return render(request, "events/series.html", {"all_series": series_with_totals()})


@require_POST
@role_required(Role.ADMIN)
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    series = get_object_or_404(Series, pk=pk)
    messages.success(request, f"The series {series} has been removed.")
    remove_series(series, user=current_user(request))
    return redirect("events:series")
