"""Events as the rows of a table, each with its cause in a few words."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from semweb.events.event import Event
from semweb.investigations.models import StoredInvestigation
from semweb.prices.published_day import PublishedDay, published_days
from semweb.published.facts import Answer, answer_in
from semweb.published.wording import cause_note


class Row(NamedTuple):
    event: Event
    note: str  # Such as the unit that the uplift is put down to.
    study: StoredInvestigation | None


def answers_to(events: Sequence[Event]) -> list[Answer | None]:
    """One for each event, at its peak, in a fixed number of queries. Our own events have none."""
    days: dict[date, list[PublishedDay]] = {}
    for day in published_days({event.trading_day for event in events if event.is_published}):
        days.setdefault(day.trading_day, []).append(day)
    return [
        answer_in(days.get(event.trading_day, ()), event.series.pk, event.peak, event.threshold)
        if event.series
        else None
        for event in events
    ]


def event_rows(events: Sequence[Event]) -> list[Row]:
    """For a page of events: it reads all that was published on their days."""
    dates = {event.trading_day for event in events if event.is_published}
    opened = StoredInvestigation.objects.filter(trading_day__in=dates).defer("evidence")
    studies = {
        (study.series_id, study.start_time.timestamp()): study
        for study in opened
        if study.start_time
    }
    return [
        Row(
            event,
            cause_note(answer) if answer else "",
            studies.get((event.series.pk, event.peak)) if event.series else None,
        )
        for event, answer in zip(events, answers_to(events), strict=True)
    ]
