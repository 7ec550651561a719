"""Events as the rows of a table, each with its cause in a few words."""

from collections.abc import Sequence
from typing import NamedTuple

from semweb.events.answers.facts import answers_to
from semweb.events.answers.wording import cause_note
from semweb.events.episodes import Event
from semweb.events.models import PublishedInvestigation


class Row(NamedTuple):
    event: Event
    note: str  # Such as the unit that the uplift is put down to.
    study: PublishedInvestigation | None


def event_rows(events: Sequence[Event]) -> list[Row]:
    """For a page of events: it reads all that was published on their days."""
    dates = {event.trading_day for event in events if event.is_published}
    opened = PublishedInvestigation.objects.filter(trading_day__in=dates)
    studies = {(study.series_id, study.start_time.timestamp()): study for study in opened}
    return [
        Row(
            event,
            cause_note(answer) if answer else "",
            studies.get((event.series.pk, event.peak)) if event.series else None,
        )
        for event, answer in zip(events, answers_to(events), strict=True)
    ]
