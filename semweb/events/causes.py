"""The answers to listed events, and the causes that they are listed under."""

from collections.abc import Sequence

from semweb.events.event import Event
from semweb.prices.published_day import days_by_date
from semweb.published.stored import Answer, answer_in


def answers_to(events: Sequence[Event]) -> list[Answer | None]:
    """One for each event, at its peak, in a fixed number of queries. A run's events have none."""
    days = days_by_date({event.trading_day for event in events if event.series})
    return [
        answer_in(days.get(event.trading_day, ()), event.series.pk, event.peak, event.threshold)
        if event.series
        else None
        for event in events
    ]


def causes_of(events: Sequence[Event]) -> list[list[str]]:
    """For each event, its keys of `CAUSES`. Only what no shadow price explains is looked into."""
    unknown = [event for event in events if event.cause == "unknown"]
    found = {e: one.causes for e, one in zip(unknown, answers_to(unknown), strict=True) if one}
    return [found.get(event) or [event.cause] * bool(event.cause) for event in events]
