"""A trading day's page, which leads with the cause of one of its prices."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from django.http import HttpRequest

from pricing.findings.causes import run_lead
from pricing.findings.finding import Finding
from pricing.markets import PriceMarket, market_at
from pricing.wording import labels
from semweb.days.models import StoredDay
from semweb.events import summary
from semweb.events.episodes import Found
from semweb.events.event import Event
from semweb.events.forms import SelectionForm
from semweb.events.overlay import day_found, overlay
from semweb.events.rows import event_rows
from semweb.events.selection import Selection
from semweb.events.timeline import timeline
from semweb.investigations.published import investigation_of, runs_of_day
from semweb.prices.published_day import published_days
from semweb.published.page import answer_context
from semweb.published.stored import Answer, answer_in, peak_answer
from semweb.runs.charts import price_chart
from semweb.runs.models import Status, StoredRun
from semweb.ui.paging import whole_number
from semweb.ui.tables import Table

_DAYS_AROUND = timedelta(days=3)


class Focus(NamedTuple):
    """What a day's page is about. A published price has an answer whether or not it is an event."""

    found: Found
    event: Event | None
    answer: Answer | None
    run: StoredRun | None = None  # That the link named.
    draw: str = ""


def focus_asked_for(request: HttpRequest, trading_day: date) -> Focus:
    """The price or event that a link names, or else the gravest event, or else the day's peak."""
    runs = StoredRun.objects.filter(day__trading_day=trading_day, status=Status.DONE)
    run = runs.filter(pk=whole_number(request, "run")).first()
    chosen = SelectionForm(request.GET).selection()
    series_id, at = whole_number(request, "series") or None, whole_number(request, "at")
    days, kind = published_days([trading_day]), request.GET.get("kind")
    if series_id and not kind and (answer := answer_in(days, series_id, at, chosen.threshold)):
        return focus_on(answer)._replace(draw=chosen.draw)
    found = day_found(trading_day, run, chosen.threshold)
    owner = run and run.pk, series_id
    own = [e for e in found.events if (e.run and e.run.id, e.series and e.series.pk) == owner]
    named = (e for e in own if e.kind == kind and e.start - 1 < at < e.end)
    if event := next(named, None) or summary.gravest(own or found.events):
        event = next((e for e in found.episodes if _is_led_by(e, event)), event)
    if event is None:
        answer = peak_answer(days, series_id, chosen.threshold)
    elif event.series:
        answer = answer_in(days, event.series.pk, event.peak, chosen.threshold)
    else:
        answer = None
    return Focus(found, event, answer, run, chosen.draw)


def _is_led_by(episode: Event, event: Event) -> bool:
    return (episode.owner, episode.kind, episode.slack, episode.peak) == (
        event.owner,
        event.kind,
        event.slack,
        event.peak,
    )


def focus_on(answer: Answer) -> Focus:
    found, at = day_found(answer.day.trading_day, None, answer.threshold), answer.start_time
    within = (
        e for e in found.episodes if e.series == answer.series and e.start_time <= at < e.end_time
    )
    return Focus(found, next(within, None), answer)


def page_context(trading_day: date, focus: Focus) -> dict[str, Any]:
    found, event, answer, run, draw = focus
    prices = overlay(trading_day, run, draw, answer.series.area if answer else None)
    week = Found(
        Selection(trading_day - _DAYS_AROUND, trading_day + _DAYS_AROUND, unusual=True, draw=draw)
    )
    if answer and answer.estimate and all(one.series != answer.series for one in week.drawn):
        week = Found(replace(week.selection, series=answer.series.pk))
    stored = StoredDay.objects.filter(trading_day=trading_day)
    # The cause's own chart already has a lone published price, as a run's has a lone run.
    has_own_chart = answer or (event and event.run)
    is_repeat = has_own_chart and prices and len(prices.published + prices.runs) == 1
    sentence = summary.event_sentence(event) if event else summary.overview_sentence(found)
    return {
        "trading_day": trading_day,
        "day_before": trading_day - timedelta(days=1),
        "day_after": trading_day + timedelta(days=1),
        "event": event,
        "sentence": sentence,
        "others_then": prices.others_then(event) if prices and event else "",
        "rows": event_rows(found.episodes),
        **runs_of_day(trading_day),
        "study": investigation_of(answer) if answer else None,
        "market": _market_shown(trading_day, focus),
        "stored_days": stored.select_related("current_version", "lead__run"),
        "chart": prices.chart(event) if prices and not is_repeat else None,
        "prices": overlay_table(trading_day, focus),
        "week": timeline(week, "The days around it", 220)
        if week.trading_days - {trading_day}
        else None,
    } | _finding(focus, sentence)


def _market_shown(trading_day: date, focus: Focus) -> PriceMarket:
    if focus.answer:
        return focus.answer.day.market
    if focus.event and focus.event.run:
        return focus.event.run.market
    markets = [prices.markets[0] for prices in focus.found.published]
    markets += [run.market for run in focus.found.runs]
    return markets[0] if markets else market_at(datetime.combine(trading_day, time(12)))


def overlay_table(trading_day: date, focus: Focus) -> Table | None:
    """Every price of the day, whichever are drawn."""
    prices = overlay(
        trading_day, focus.run, "all", focus.answer.series.area if focus.answer else None
    )
    return prices.table(focus.event) if prices else None


def _finding(focus: Focus, sentence: str) -> dict[str, Any]:
    event, answer = focus.event, focus.answer
    if answer:
        return answer_context(answer) | {"finding": answer.finding}
    found = Finding(headline=sentence, tone=labels.tone(event.kind if event else "none"))
    if not (event and event.run):
        return {"finding": found}
    run = StoredRun.objects.select_related("version").get(pk=event.owner.id)
    if event.cause:
        cause, headline, details = run_lead(
            run.version.inputs, run.result, run.rules, event.peak_period
        )
        found = Finding(
            title=f"Cause: {cause}", headline=headline, tone=found.tone, reasons=details
        )
    chart = replace(price_chart(run), title=f"Prices and slack of {event.source}")
    return {"finding": found, "run_chart": chart}
