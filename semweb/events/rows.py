"""Events as the rows of a table, each with its cause in a few words."""

from collections.abc import Sequence
from typing import NamedTuple

from pricing.wording.labels import label
from semweb.events.causes import answers_to
from semweb.events.event import Event
from semweb.investigations.models import FurtherPeriod, PublishedPrice, StoredInvestigation


class Row(NamedTuple):
    event: Event
    cause: str
    note: str  # Such as the unit that the uplift is put down to.
    study: StoredInvestigation | None


def event_rows(events: Sequence[Event]) -> list[Row]:
    """For a page of events: it reads all that was published on their days."""
    dates = {event.trading_day for event in events if event.series}
    opened = StoredInvestigation.objects.filter(trading_day__in=dates).defer("evidence")
    further = FurtherPeriod.objects.filter(trading_day__in=dates).select_related("investigation")
    covered: list[tuple[PublishedPrice, StoredInvestigation]] = [
        (row, row.investigation) for row in further
    ]
    covered += ((study, study) for study in opened)
    studies = {
        (at.series_id, at.start_time.timestamp()): study for at, study in covered if at.start_time
    }
    return [
        Row(
            event,
            *(answer.cause_in_table if answer else (label(event.cause), "")),
            studies.get((event.series.pk, event.peak)) if event.series else None,
        )
        for event, answer in zip(events, answers_to(events), strict=True)
    ]
