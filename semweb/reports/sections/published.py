"""The events in published prices, which need no offers."""

from collections import Counter
from typing import get_args

from pricing.events.kinds import PRICE_KINDS, Cause
from pricing.findings.published.answer import CAUSES
from pricing.markets import ISEM_OPENED, SEM
from pricing.wording.formats import price_unit, short_money, symbol
from pricing.wording.labels import label
from pricing.wording.phrases import counted, listed
from semweb.reports.published import PublishedYear
from semweb.reports.results import Results
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Panel, Series
from semweb.ui.papers import Blocks, Conclusion, Heading, Sheet
from semweb.ui.tables import Column, Table

TITLE = "Events in published prices"
_CAUSES = {
    "uplift": ("from uplift", palette.ORANGE),
    "shadow_price": ("from the shadow price", palette.BLUE),
    "load": ("mainly from load, by estimate", palette.RED),
    "wind": ("mainly from wind, by estimate", palette.GREEN),
    "day_ahead": ("mainly from the day-ahead price, by estimate", palette.SKY),
    "imbalance_volume": ("mainly from the imbalance volume, by estimate", palette.OLIVE),
    "stack": ("set by a known action in the stack", palette.INDIGO),
    "backup_price": ("at the back-up price", palette.MUTED),
    "scarcity_price": ("at the scarcity price", palette.INK),
    "unexplained": ("mostly unexplained", palette.PINK),
    "unknown": ("of unknown cause", palette.GREY),
}
_ROWS = 10


def summary(results: Results) -> str:
    if not (year := results.published):
        return ""
    causes, names = year.causes, listed([one.name for one in year.series if one.main])
    parts = [f"{causes[name]:,} {words}" for name, (words, _) in _CAUSES.items() if causes[name]]
    events = f"{counted(causes.total(), 'event')}: {listed(parts)}" if causes else "no event"
    return (
        f"Published prices cover {counted(year.days, 'day')}. The main price ({names}) has "
        f"{events}. {_penalties(year)}"
    )


def write(results: Results) -> Blocks:
    if not (year := results.published):
        return
    yield (
        "An event here is an unbroken stretch of a published price at the cap, at the floor, or "
        f"above {results.report.rules.high_price:,g}. Its cause is uplift where the shadow price "
        "alone would have been no event, the shadow price where it would, and unknown where no "
        "shadow price is stored. Each market run publishes its own prices, so one evening can be "
        "an event in several."
    )
    if any(event.peak_time >= ISEM_OPENED for event in year.main_events):
        yield (
            "Since October 2018, an event's cause is read from its stack where one is stored, and "
            "is otherwise estimated from the 28 days before."
        )
    yield _counts(year)
    if year.main_events:
        yield _by_month(year)
        yield _highest(year)
    yield Conclusion(summary(results))
    yield from _uplift(year)
    columns = ("Price", "Trading day", "Peak at", "Event", "Periods", "Peak price", "Cause")
    rows = [
        (one.name, e.trading_day, e.peak_time, label(e.kind), e.periods, e.price, CAUSES[e.cause])
        for one in year.series
        for e in one.events
    ]
    yield Sheet(Table("Published events", [*map(Column, columns)], rows))


def _counts(year: PublishedYear) -> Table:
    found = {event.cause for series in year.series for event in series.events}
    shown = [cause for cause in _CAUSES if cause in found or cause in get_args(Cause)]
    rows: list[tuple[object, ...]] = []
    for series in year.series:
        head = series.name, series.run_type or None, series.days
        for kind in PRICE_KINDS:
            if causes := Counter(event.cause for event in series.events if event.kind == kind):
                rows.append((*head, label(kind), causes.total(), *(causes[c] for c in shown)))
        if not series.events:
            rows.append((*head, "None", 0, *[None] * len(shown)))
    columns = [*map(Column, ("Price", "Run type", "Days", "Event", "Events"))]
    columns += [Column(CAUSES[cause], "as cause") for cause in shown]
    return Table("Published events by run type, kind and cause", columns, rows)


def _by_month(year: PublishedYear) -> Chart:
    counts = Counter((event.trading_day.replace(day=1), event.cause) for event in year.main_events)
    months = year.months
    names = [f"{month:%b %Y}" for month in months]
    series = [
        Series(CAUSES[cause], [counts[month, cause] for month in months], colour, "bar", x=names)
        for cause, (_, colour) in _CAUSES.items()
        if year.causes[cause]
    ]
    panel = Panel("Events", "", series, decimals=0, height=180)
    note = (
        f"In {listed([one.name for one in year.series if one.main])}, for the months with prices."
    )
    return Chart("Published events by month and cause", Axis(kind="category"), [panel], note)


def _highest(year: PublishedYear) -> Table:
    rows = [
        (e.peak_time, label(e.kind), e.periods, e.price, CAUSES[e.cause], e.note or None)
        for e in sorted(year.main_events, key=lambda event: -event.price)[:_ROWS]
    ]
    columns = [
        *map(Column, ("Peak at", "Event", "Periods")),
        Column("Price", price_unit(SEM.currency), 2),
    ]
    return Table(
        "The highest published events", [*columns, Column("Cause"), Column("Detail")], rows
    )


def _penalties(year: PublishedYear) -> str:
    """No penalty sets a price in today's markets."""
    events = [e for series in year.series for e in series.events if e.peak_time < ISEM_OPENED]
    at_limit = [e for e in events if e.kind != "high_price" and e.cause != "uplift"]
    if not at_limit:
        return "No run published a price at the cap or the floor that a penalty could have set."
    days = counted(len({event.trading_day for event in at_limit}), "day")
    return (
        f"Over all runs, a price reached the cap or the floor on {days} without uplift as its "
        "known cause. That is usually the mark of a penalty, but only offers can show whether it "
        "was avoidable."
    )


def _uplift(year: PublishedYear) -> Blocks:
    if not year.uplift:
        return
    yield Heading("Whose costs the uplift recovered")
    explained = year.attributed_days - year.unexplained_days
    yield (
        "Uplift follows the output of the units whose costs it recovers, so those units can be "
        f"inferred from published schedules. That explains {explained:,} of the "
        f"{counted(year.attributed_days, 'day')} examined. A spell is in doubt where another unit "
        "fits as well." + f" Time ran out for {year.pending_days:,} more." * bool(year.pending_days)
    )
    rows = [(u.unit, u.spells, u.doubtful, u.shortfall, u.market_paid) for u in year.uplift[:_ROWS]]
    columns = [*map(Column, ("Unit", "Spells", "In doubt"))]
    columns += [
        Column("Shortfall recovered", symbol(SEM.currency), 0),
        Column("The market paid", symbol(SEM.currency), 0),
    ]
    yield Table("The units whose uplift cost most", columns, rows)
    paid, recovered = (
        sum(getattr(u, n) for u in year.uplift) for n in ("market_paid", "shortfall")
    )
    yield Conclusion(
        f"On those days the market paid {short_money(paid, SEM.currency)} in uplift, so that "
        f"{counted(len(year.uplift), 'unit')} could recover {short_money(recovered, SEM.currency)}."
    )
