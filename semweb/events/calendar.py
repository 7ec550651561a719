"""The calendar heat map: a year of trading days, shaded by peak price and marked by event."""

import calendar
from bisect import bisect_left
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date

from django.utils.html import format_html
from django.utils.safestring import SafeString

from pricing.wording import formats
from pricing.wording.labels import label
from semweb.events.episodes import Found
from semweb.events.event import Event, day_url
from semweb.events.summary import gravest
from semweb.ui import palette
from semweb.ui.tables import Column, Table

SHADES = 5


@dataclass(frozen=True)
class Month:
    name: str
    first: date
    last: date
    cells: SafeString


@dataclass(frozen=True)
class Calendar:
    year: int
    years: list[tuple[int, int]]  # Each with its number of events.
    months: list[Month]
    kinds: list[tuple[str, str]]  # Name and colour of those that are marked.
    lowest: float
    highest: float


def daily_peaks(found: Found) -> dict[date, float]:
    peaks: dict[date, float] = {}
    pairs = [(run.trading_day, run.peak_smp) for run in found.runs]
    for prices in found.published:
        pairs += zip(prices.days, prices.daily_peaks(), strict=True)
    for day, peak in pairs:
        if peak >= peaks.setdefault(day, peak):
            peaks[day] = peak
    return peaks


def days_table(found: Found) -> Table:
    counts = Counter(event.trading_day for event in found.episodes)
    columns = [Column("Trading day"), Column("Peak price", "per MWh"), Column("Events")]
    rows = ((day, peak, counts[day]) for day, peak in sorted(daily_peaks(found).items()))
    return Table("Days", columns, rows)


def year_calendar(found: Found, year: int) -> Calendar | None:
    """Of the year asked for, or else the one with the most events, real ones first."""
    if not (peaks := daily_peaks(found)):
        return None
    counts = Counter(event.trading_day.year for event in found.episodes)
    years = sorted({day.year for day in peaks})
    if year not in years:
        real = Counter(e.trading_day.year for e in found.episodes if not e.owner.synthetic)
        year = max(years, key=lambda one: (real[one], counts[one], one))
    peaks = {day: peak for day, peak in peaks.items() if day.year == year}
    events: dict[date, list[Event]] = defaultdict(list)
    for event in found.episodes:
        if event.trading_day.year == year:
            events[event.trading_day].append(event)
    ranked = sorted(peaks.values())

    def cell(day: date) -> str:
        if day not in peaks:
            return f"<span>{day.day}</span>"
        # By rank, so that one spike does not wash out the rest of the year.
        shade = SHADES * bisect_left(ranked, peaks[day]) // len(ranked)
        title = f"{formats.calendar_date(day)}: peak {formats.number(peaks[day], 2)}"
        if (event := gravest(events.get(day, ()))) is None:
            # Made of dates and numbers only. Only days with an event are stops for the Tab key.
            link = f'href="{day_url(day)}" class="shade-{shade}" title="{title}" tabindex="-1"'
            return f"<a {link}>{day.day}</a>"
        said = dict.fromkeys(
            f"{label(kind)} ({'published' if e.is_published else 'ours'})"
            for e in events[day]
            for kind in e.kinds
        )
        return format_html(
            '<a href="{}" class="event {}" style="--mark: {}" '
            'title="{title}" aria-label="{title}">{}</a>',
            event.url,
            "published" if event.is_published else "ours",
            palette.EVENTS[event.kind],
            day.day,
            title=f"{title}. {', '.join(said)}",
        )

    months = []
    for month in range(min(peaks).month, max(peaks).month + 1):
        blanks, length = calendar.monthrange(year, month)
        days = [date(year, month, day) for day in range(1, length + 1)]
        cells = "<span></span>" * blanks + "".join(map(cell, days))
        months.append(Month(f"{days[0]:%B}", days[0], days[-1], SafeString(cells)))
    marked = {worst.kind for day in events.values() if (worst := gravest(day))}
    kinds = [(label(kind), colour) for kind, colour in palette.EVENTS.items() if kind in marked]
    return Calendar(year, [(y, counts[y]) for y in years], months, kinds, ranked[0], ranked[-1])
