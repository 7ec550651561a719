"""What the pages say about fetches."""

from datetime import date
from typing import Any

from pricing.imbalance.stacks import PERIOD
from pricing.wording import formats
from pricing.wording.phrases import counted
from semweb.fetching.models import Fetch, FetchedReport, KeepUp
from semweb.prices.models import ImbalanceDay
from semweb.ui.tables import Column, Table


def finding(fetch: Fetch) -> str:
    stored = f"Stored {counted(fetch.fetched, 'file')}" if fetch.fetched else "Stored no file"
    text = stored + (f", and skipped {fetch.skipped:,} held already" if fetch.skipped else "")
    if fetch.failures:
        return f"{text}. {counted(len(fetch.failures), 'failure')} left the fetch incomplete."
    if fetch.ended_at is None:
        return f"{text} before it stopped." if fetch.job else f"{text}, and has not ended."
    if fetch.missing:
        return f"{text}. The service lacks some reports for these days."
    return f"{text}. Nothing that is due was missing."


def gaps_table(title: str, gaps: list[dict[str, Any]]) -> Table:
    rows = [
        (
            gap["name"] or "The report service",
            gap["day"] and formats.calendar_date(date.fromisoformat(gap["day"])),
            gap["reason"],
        )
        for gap in gaps
    ]
    return Table(title, [Column("Report or file"), Column("Date"), Column("Why")], rows)


def freshness() -> str:
    """How far prices reach, so that having no new event is not mistaken for a quiet night."""
    if not FetchedReport.objects.exists():
        return ""
    day = ImbalanceDay.objects.filter(synthetic=False).first()
    latest = day.periods.last() if day else None
    text = f"Prices reach {formats.moment(latest.start_time + PERIOD)}." if latest else ""
    ended = Fetch.objects.filter(automatic=True, job__ended_at__isnull=False).first()
    if KeepUp.current().enabled and ended and ended.status == "failed":
        text += " The last automatic fetch failed."
    return text
