"""Events as the rows of a table, each with its cause in a few words."""

from collections.abc import Sequence
from typing import NamedTuple

from pricing.wording.labels import label
from semweb.events.causes import answers_to
from semweb.events.event import Event
from semweb.investigations.models import StoredInvestigation


class Row(NamedTuple):
    event: Event
    cause: str
    note: str  # Such as the unit that the uplift is put down to.
    study: StoredInvestigation | None


def event_rows(events: Sequence[Event]) -> list[Row]:
    """For a page of events: it reads all that was published on their days."""
    dates = {event.trading_day for event in events if event.series}
    opened = StoredInvestigation.objects.filter(trading_day__in=dates).defer("evidence")
    studies = {
        (study.series_id, study.start_time.timestamp()): study
        for study in opened
        if study.start_time
    }
    return [
        Row(
            event,
            *(answer.cause_in_table if answer else (label(event.cause), "")),
            studies.get((event.series.pk, event.peak)) if event.series else None,
        )
        for event, answer in zip(events, answers_to(events), strict=True)
    ]
