"""The answer about a published price, from series, MSQ and stacks that were read from files."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta

from pricing.events.kinds import Bounds
from pricing.events.usual import DAYS_BEFORE, usual_ranges
from pricing.findings.finding import Finding
from pricing.findings.published.answer import PriceAnswer
from pricing.findings.published.day import PublishedDay
from pricing.imbalance.prices import price_stacks
from pricing.imbalance.series import recomputed_series
from pricing.imbalance.stacks import Stacks
from pricing.published.attribution import Attribution
from pricing.published.auctions.day import AuctionDay, auction_of
from pricing.published.events import shadow_of
from pricing.published.given import GivenSeries, given_series
from pricing.published.msq import PublishedMsq
from pricing.published.msq_prices import attribute_msq, prices_for
from pricing.published.readings import Readings, Span
from pricing.published.series import PriceSeries
from pricing.rules import Rules
from pricing.wording.phrases import listed
from scheduler.errors import InputError


@dataclass(eq=False)
class GivenDay(PublishedDay[GivenSeries]):
    given_rules: Rules = field(default_factory=Rules)
    schedules: Sequence[PublishedMsq] = ()
    given_stacks: Stacks | None = None
    given_auctions: Sequence[AuctionDay] = ()

    def add(self, series: Iterable[GivenSeries]) -> "GivenDay":
        """Those of its own market that have a value on the day."""
        for one in series:
            today = one.readings.during([(self.trading_day, self.trading_day)])
            if one.shares_days_with(self.market) and len(today):
                self.rows[one] = today
        return self

    @property
    def rules(self) -> Rules:
        return self.given_rules

    def read(self, series: GivenSeries, spans: Sequence[Span]) -> Readings:
        return series.readings.during(spans)

    def bounds(self, series: GivenSeries) -> Bounds:
        day = self.trading_day
        before = series.readings.during([(day - timedelta(DAYS_BEFORE), day)])
        cap, floor, _ = before.market.limits_on(day)
        return Bounds(cap, floor, self.rules.high_price, *usual_ranges(before.by_day(), [day])[day])

    def msq(self, smp: GivenSeries) -> PublishedMsq | None:
        """One that names its run comes before one that does not."""
        for msq in sorted(self.schedules, key=lambda msq: msq.run_type, reverse=True):
            pair = prices_for(msq.run_type, msq.period_minutes, list(self.rows))
            if msq.trading_day == self.trading_day and pair and pair[0] == smp:
                return msq
        return None

    def attribution(self, smp: GivenSeries) -> Attribution | None:
        if not ((msq := self.msq(smp)) and (shadow := shadow_of(smp, self.rows))):
            return None
        return attribute_msq(msq, self.rows[smp], self.rows[shadow], smp.run_type)

    def auctions(self, series: GivenSeries) -> list[AuctionDay]:
        key = self.trading_day, auction_of(series.role, series.detail), self.market.area
        own = next((day for day in self.given_auctions if day.key == key), None)
        return [own, *own.earlier_in(self.given_auctions)] if own else []

    def stacks(self, start: datetime, end: datetime) -> Stacks | None:
        if (stacks := self.given_stacks) is None:
            return None
        actions = stacks.actions[stacks.actions["start_time"].between(start, end, "left")]
        periods = stacks.periods[(stacks.periods.index >= start) & (stacks.periods.index < end)]
        return None if actions.empty else replace(stacks, actions=actions, periods=periods)


def given_answer(
    given: Sequence[GivenSeries],
    start_time: datetime,
    name: str | None = None,
    msq: Iterable[PublishedMsq] = (),
    stacks: Stacks | None = None,
    rules: Rules | None = None,
    auctions: Iterable[AuctionDay] = (),
) -> PriceAnswer[GivenSeries]:
    prices = [one for one in given if one.makes_events]
    chosen = [one for one in prices if name in (None, one.name, one.label, one.role)]
    for series in chosen:
        market = series.readings.market
        moment = start_time.replace(tzinfo=start_time.tzinfo or market.clock)
        trading_day: date = market.trading_day(moment)
        day = GivenDay(
            trading_day, market, given_rules=rules or Rules(), schedules=[*msq], given_stacks=stacks
        ).add(given)
        if series in day.rows and (start := day.period_at(series, moment.timestamp())):
            day.given_auctions = [*auctions]
            return PriceAnswer(day, series, start)
    if prices and not chosen:
        names = listed(list(dict.fromkeys(one.label for one in prices)))
        raise InputError(f"No price is called {name!r}. The prices are: {names}.")
    raise InputError(f"No price is given for {start_time:%Y-%m-%d %H:%M}.")


def price_finding(
    history: Iterable[PriceSeries],
    start_time: datetime | str,
    series: str | None = None,
    *,
    msq: Iterable[PublishedMsq] = (),
    stacks: Stacks | None = None,
    rules: Rules | None = None,
    auctions: Iterable[AuctionDay] = (),
) -> Finding:
    """Why the price in the period that holds a time was what it was, as its page says it.

    A time with no zone is on the market's clock. `series` is a price's column, label or role,
    and defaults to the main price. Forecasts and other context in `history` are used.
    """
    try:
        moment = datetime.fromisoformat(start_time) if isinstance(start_time, str) else start_time
    except ValueError:
        raise InputError(f"{start_time!r} is not a time such as 2019-01-02 17:00.") from None
    given = given_series(history)
    if stacks is not None:
        ours = recomputed_series(price_stacks(stacks, (rules or Rules()).imbalance))
        given += (replace(one, label=one.name, is_ours=True) for one in given_series([ours]))
    return given_answer(given, moment, series, list(msq), stacks, rules, auctions).finding
