"""Evidence from published prices: a new cap or floor, tried on every stored price of its market."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from django.urls import reverse

from pricing.findings.finding import Figure, Finding
from pricing.findings.period_figures import (
    NO_OTHER_BIDS,
    limits_in_words,
    repriced_limits,
    repriced_sentence,
)
from pricing.markets import DAY_AHEAD, IMBALANCE, INTRADAY, SEM
from pricing.published.date_range import DateRange
from pricing.published.market_prices import MarketPrices, Priced, market_prices
from pricing.published.new_limits import LARGEST, ChangedPrice, Repriced, reprice
from pricing.rules import Rules
from pricing.rules.parameters import differences
from pricing.wording import formats
from pricing.wording.phrases import counted, listed
from scheduler.day.clock import EURO
from scheduler.immutable import Record
from semweb.jobs.context import JobContext, JobFailedError
from semweb.prices.history import stored_prices, stored_range
from semweb.prices.models import Series as StoredSeries
from semweb.proposals.evidence import Case, Evidence, Result, Summary, Trial
from semweb.runs.selection import DaySelection
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Panel, Series
from semweb.ui.tables import Column, Link, Table

# The parameters that published prices can test, each with its market and the limit that it sets.
LIMITS = {
    "price_cap": (SEM.key, "cap"),
    "price_floor": (SEM.key, "floor"),
    "auctions.day_ahead_cap": (DAY_AHEAD.key, "cap"),
    "auctions.day_ahead_floor": (DAY_AHEAD.key, "floor"),
    "auctions.intraday_cap": (INTRADAY.key, "cap"),
    "auctions.intraday_floor": (INTRADAY.key, "floor"),
    "imbalance.cap_rule": (IMBALANCE.key, "cap"),
    "imbalance.price_cap": (IMBALANCE.key, "cap"),
    "imbalance.price_floor": (IMBALANCE.key, "floor"),
}
_IN_CHART = 20


class TriedMarket(Record):
    """What is stored of one market."""

    key: str
    title: str
    needs: str
    trading_days: tuple[date, ...]
    repriced: Repriced  # Of its most final price on each day.
    series: tuple[tuple[str, int, Repriced], ...]  # The label and id of each of its prices.


def new_limits(baseline: Rules, proposed: Rules) -> dict[str, dict[str, float | None]]:
    """By market, the limits that the proposal sets. None leaves the market's own."""
    found: dict[str, dict[str, float | None]] = {}
    for change in differences(baseline, proposed):
        if limit := LIMITS.get(change.parameter.path):
            value, imbalance = change.after, proposed.imbalance
            if limit == (IMBALANCE.key, "cap"):
                value = None if imbalance.cap_follows_date else imbalance.price_cap
            found.setdefault(limit[0], {"cap": None, "floor": None})[limit[1]] = value
    return found


def published_cases(days: DaySelection, paths: Iterable[str]) -> list[Case]:
    """One for the real prices and one for the synthetic, where the range has any."""
    markets = {LIMITS[path][0] for path in paths if path in LIMITS}
    within, cases = DateRange(days.first_day, days.last_day), []
    for synthetic in (False, True) if markets else ():
        if held := stored_range(synthetic=synthetic, markets=markets, within=within):
            key = f"{held.first} {held.last} {synthetic:d} {days.run_type or ''}"
            name = f"{'Synthetic' if synthetic else 'Published'} prices, {held}"
            cases.append(Case(key, name, held.first, is_event=True))
    return cases


def tried_markets(result: Result) -> list[TriedMarket]:
    return [TriedMarket.model_validate(market) for market in result.values["markets"]]


class PublishedEvidence(Evidence):
    title = "Published prices"
    method = (
        "Every stored price of the market in the range was clipped to the proposed cap or floor. "
        "A settlement price was worked out again from its five-minute prices, where those are "
        "stored. The money is the change in each day's most final price, on the load or on the "
        "net imbalance volume."
    )
    solves = 1

    def candidates(self, first: date, last: date) -> Iterable[Case]:
        return published_cases(DaySelection(first_day=first, last_day=last), LIMITS)

    def evaluate(self, context: JobContext, key: str, trial: Trial) -> dict[str, Any]:
        first, last, synthetic, run_type = key.split(" ")
        days = DateRange(date.fromisoformat(first), date.fromisoformat(last))
        limits = new_limits(trial.baseline, trial.proposed)
        prices = [
            part
            for part in stored_prices(days, synthetic=synthetic == "1")
            if part.price.market.key in limits and part.series.role != "shadow_price"
            if not run_type or part.series.run_type in ("", run_type)
        ]
        if not prices:
            raise JobFailedError(f"No {run_type or 'such'} price is stored for these days.")
        markets = (_tried(one, prices, **limits[one.market.key]) for one in market_prices(prices))
        found = [market.model_dump(mode="json") for market in markets]
        return {"synthetic": synthetic == "1", "markets": found}

    def present(self, results: Sequence[Result]) -> Summary:
        markets = [market for result in results for market in tried_markets(result)]
        changes = sorted(
            (change for market in markets for change in _changes(market)),
            key=lambda pair: -abs(pair[0].proposed - pair[0].published),
        )[:LARGEST]
        limits = [text for one in markets for text in repriced_limits(one.repriced, one.needs)]
        finding = Finding(
            headline=" ".join(map(_sentence, markets)),
            tone="info",
            reasons=tuple(_largest_in_words(changes)),
            figures=tuple(figure for one in markets for figure in _figures(one, len(markets) > 1)),
            limits=(*limits, NO_OTHER_BIDS),
        )
        totals = [
            {"market": one.key, "title": one.title, "days": len(one.trading_days)}
            | one.repriced.model_dump(mode="json")
            for one in markets
        ]
        return Summary(
            finding,
            {"markets": totals},
            charts=[_chart(changes[:_IN_CHART])] if changes else [],
            tables=[*([_changes_table(changes)] if changes else []), _series_table(markets)],
            synthetic=any(result.values["synthetic"] for result in results),
            who_gains="Where a price falls, those who bought at it gain what those who sold at it "
            "lose. Published prices do not say who they were.",
        )


def _tried(
    market: MarketPrices, prices: Sequence[Priced], cap: float | None, floor: float | None
) -> TriedMarket:
    own = [part for part in prices if part.market_title == market.title]
    bare = {"largest": ()}
    return TriedMarket(
        key=market.market.key,
        title=market.title,
        needs=market.parts[0].needs,
        trading_days=tuple(sorted(market.trading_days)),
        repriced=reprice(market.parts, cap, floor),
        series=tuple(
            (part.label, part.series.pk, reprice([part], cap, floor).model_copy(update=bare))
            for part in own
            if isinstance(part.series, StoredSeries)
        ),
    )


def _sentence(market: TriedMarket) -> str:
    where = {SEM.title: "On SMP", IMBALANCE.title: "On imbalance prices"}.get(market.title)
    where = where or ("On day-ahead prices" if market.key == DAY_AHEAD.key else None)
    effect = repriced_sentence(market.repriced, EURO, market.needs)
    return f"{where or f'On “{market.title}”'}, {limits_in_words(market.repriced, EURO)} {effect}"


def _changes(market: TriedMarket) -> Iterator[tuple[ChangedPrice, str]]:
    ids = {label: pk for label, pk, _ in reversed(market.series)}
    for change in market.repriced.largest:
        query = f"?series={ids[change.series]}&at={change.start_time.timestamp():.0f}"
        yield change, reverse("events:day", args=[change.trading_day]) + query


def _largest_in_words(changes: Sequence[tuple[ChangedPrice, str]]) -> Iterator[str]:
    if changes:
        top = changes[0][0]
        days = list(dict.fromkeys(change.trading_day for change, _ in changes))
        dates = listed([formats.calendar_date(day) for day in sorted(days)])
        where = f" The changes are on trading day{'s' * (len(days) > 1)} {dates}."
        yield (
            f"The largest change is at {formats.clock(top.start_time)} on "
            f"{formats.calendar_date(top.start_time)}, from {formats.amount(top.published, EURO)} "
            f"to {formats.price(top.proposed, EURO)}."
            + where
            * (len(days) <= 3 and len(changes) < LARGEST)
        )


def _figures(market: TriedMarket, is_named: bool) -> Iterator[Figure]:
    repriced, of = market.repriced, f", {market.title}" * is_named
    days = counted(len(market.trading_days), "day")
    note = f"of {repriced.periods_tried:,}, on {days}"
    yield Figure(name=f"Periods that change{of}", value=repriced.periods, decimals=0, note=note)
    yield Figure(
        name=f"Cost{of}",
        value=repriced.cost_change,
        currency=EURO,
        note=f"{'needs' if repriced.cost_change is None else 'of'} the {market.needs}",
        is_change=True,
    )
    yield Figure.price(f"Mean price{of}", repriced.mean_change, EURO, is_change=True)
    if repriced.at_old_limit:
        note = "whose new price is not known"
        yield Figure(name=f"At the old limit{of}", value=repriced.at_old_limit, note=note)


def _chart(changes: Sequence[tuple[ChangedPrice, str]]) -> Chart:
    by_time = {formats.moment(c.start_time): (c, url) for c, url in reversed(changes)}
    shown = sorted(by_time.items(), key=lambda item: item[1][0].start_time)
    series = [
        Series(
            name.capitalize(),
            [getattr(change, name) for _, (change, _) in shown],
            colour,
            "bar",
            x=[time for time, _ in shown],
            links=[url for _, (_, url) in shown],
        )
        for name, colour in (("published", palette.BLUE), ("proposed", palette.ORANGE))
    ]
    panel = Panel("Price", formats.price_unit(EURO), series, side_by_side=True, height=280)
    note = "Click a price to see why it was what it was."
    return Chart("The largest changes", Axis(kind="category"), [panel], note)


def _changes_table(changes: Sequence[tuple[ChangedPrice, str]]) -> Table:
    columns = [
        *(Column("Period"), Column("Price")),
        *(Column(name, formats.price_unit(EURO), 2) for name in ("Published", "Proposed")),
        Column("Change in cost", formats.symbol(EURO), 0, signed=True),
    ]
    rows = [
        (Link(formats.moment(c.start_time), url), c.series, c.published, c.proposed, c.cost_change)
        for c, url in changes
    ]
    return Table("Published prices that change most", columns, rows)


def _series_table(markets: Sequence[TriedMarket]) -> Table:
    counts = (Column(name, decimals=0) for name in ("Periods tried", "Changed", "At the old limit"))
    columns = [Column("Price"), *counts, Column("Change in cost", formats.symbol(EURO), 0, True)]
    rows = [
        (label, one.periods_tried, one.periods, one.at_old_limit, one.cost_change)
        for market in markets
        for label, _, one in market.series
    ]
    return Table("Each price that was tried, by itself", columns, rows)
