"""The events in a period's published prices, counted once and then kept with the report."""

from collections import Counter
from datetime import date, datetime

from django.db.models import Max, Min, QuerySet

from pricing.findings.published.answer import CAUSES
from scheduler.immutable import Record
from semweb.days.demo_rows import without_demo
from semweb.days.models import StoredDay
from semweb.events.causes import answers_to, causes_of
from semweb.events.episodes import Found
from semweb.events.event import Event
from semweb.events.selection import Selection, main_prices
from semweb.prices.models import OURS, PriceDay, Series
from semweb.published.ledger import uplift_ledger
from semweb.published.stored import Answer
from semweb.runs import selection

_HIGHEST = 10
_SECONDS_FOR_UPLIFT = 120


class PublishedEvent(Record):
    kind: str
    cause: str
    trading_day: date
    peak_time: datetime
    periods: int
    price: float
    note: str = ""  # Such as the unit whose uplift it was. Only the highest have one.


class PublishedSeries(Record):
    name: str
    run_type: str
    synthetic: bool
    main: bool  # It is the most final price of its days.
    days: int
    events: tuple[PublishedEvent, ...]


class UnitUplift(Record):
    unit: str
    spells: int
    doubtful: int  # Spells that another unit fits as well.
    shortfall: float
    market_paid: float


class PublishedYear(Record):
    days: int
    months: tuple[date, ...]  # The first day of each that has prices.
    series: tuple[PublishedSeries, ...]
    attributed_days: int = 0
    unexplained_days: int = 0
    pending_days: int = 0  # There was no time to examine these.
    uplift: tuple[UnitUplift, ...] = ()  # The dearest to the market first.

    @property
    def main_events(self) -> list[PublishedEvent]:
        return [event for series in self.series if series.main for event in series.events]

    @property
    def causes(self) -> Counter[str]:
        return Counter(event.cause for event in self.main_events)


def published_days() -> QuerySet[PriceDay]:
    return PriceDay.objects.filter(series__in=Series.objects.prices().exclude(key__startswith=OURS))


def latest_year(last_day: date | None = None) -> dict[str, date | None]:
    """Of stored days if that year has any, and otherwise of published prices."""
    year, real = selection.latest_year(last_day), published_days().filter(series__synthetic=False)
    if year["first_day"] and (without_demo(StoredDay.objects.all()).exists() or not real.exists()):
        return year
    prices = real if real.exists() else published_days()
    if not (last_day := last_day or prices.aggregate(last=Max("trading_day"))["last"]):
        return year
    start = date.fromordinal(max(last_day.toordinal() - 364, 1))
    days = prices.filter(trading_day__range=(start, last_day))
    return {**days.aggregate(first_day=Min("trading_day")), "last_day": last_day}


def _note(answer: Answer) -> str:
    cause, note = answer.cause_in_table
    return note if cause == CAUSES[answer.causes[0]] else ". ".join(filter(None, (cause, note)))


def published_year(first: date, last: date, threshold: float) -> PublishedYear:
    real = published_days().filter(series__synthetic=False, trading_day__range=(first, last))
    found = Found(
        Selection(
            first,
            last,
            source="published",
            threshold=threshold,
            demo=not real.exists(),
            order="oldest",
        )
    )
    irish = [prices for prices in found.published if not prices.series.area]
    main = {prices.series for prices in main_prices(irish)}
    days = {day for prices in irish for day in prices.days}
    causes = dict(zip(found.events, causes_of(found.events), strict=True))
    highest = sorted((e for e in found.events if e.series in main), key=lambda e: -e.value)
    answers = zip(highest[:_HIGHEST], answers_to(highest[:_HIGHEST]), strict=True)
    notes = {event: _note(answer) for event, answer in answers if answer}

    def kept(event: Event) -> PublishedEvent:
        return PublishedEvent(
            kind=event.kind,
            cause=causes[event][0],
            trading_day=event.trading_day,
            peak_time=event.peak_time,
            periods=event.periods,
            price=event.value,
            note=notes.get(event, ""),
        )

    synthetic = all(series.synthetic for series in main)
    ledger = uplift_ledger(first, last, synthetic=synthetic, seconds=_SECONDS_FOR_UPLIFT)
    return PublishedYear(
        days=len(days),
        months=tuple(sorted({day.replace(day=1) for day in days})),
        series=tuple(
            PublishedSeries(
                name=str(prices.series),
                run_type=prices.series.run_type,
                synthetic=prices.series.synthetic,
                main=prices.series in main,
                days=len(set(prices.days)),
                events=tuple(kept(e) for e in found.events if e.series == prices.series),
            )
            for prices in irish
        ),
        attributed_days=len(ledger.days),
        unexplained_days=len(ledger.unexplained),
        pending_days=ledger.pending,
        uplift=tuple(
            UnitUplift(unit=unit, **vars(account))
            for unit, account in ledger.accounts(lambda entry: entry.spell.unit).items()
        ),
    )
