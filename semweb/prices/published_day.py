"""All that is stored about one trading day: prices, their context, MSQ and stacks."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime, timedelta
from functools import cache, cached_property, lru_cache

import numpy as np
from django.db.models import Q, TextField
from django.db.models.functions import Cast

from pricing.events.kinds import Bounds
from pricing.findings.published.day import PublishedDay
from pricing.imbalance.stacks import Stacks
from pricing.markets import PriceMarket
from pricing.published.attribution import Attribution
from pricing.published.auctions.day import AuctionDay
from pricing.published.estimate import WINDOW_DAYS
from pricing.published.msq import PublishedMsq
from pricing.published.msq_prices import attribute_msq, prices_for
from pricing.published.points import READING
from pricing.published.readings import Readings, Span
from pricing.rules import Rules
from semweb.prices.auction_store import auction_behind, days_before, unpacked
from semweb.prices.models import POINT, MsqDay, PriceDay, Series, StoredPeriod
from semweb.prices.stack_periods import stacks_of
from semweb.rulesets.models import high_price_by_day
from semweb.runs.rules import rules_in_force

# Raise it when attribution changes, so that stored results are worked out again.
_METHOD = b"1"
_MOST_SPANS = 100  # In one query.


@lru_cache(maxsize=100)
def _start_seconds(market: PriceMarket) -> Callable[[str], int]:
    """When a trading day starts. A page asks for thousands, and a market is slow to hash."""
    return cache(lambda day: int(market.day_start(date.fromisoformat(day)).timestamp()))


def _readings(market: PriceMarket, minutes: int, rows: Sequence[tuple[str, bytes]]) -> Readings:
    """From each trading day, in order, with its packed points."""
    packed = np.frombuffer(b"".join(points for _, points in rows), POINT)
    starts = np.array(list(map(_start_seconds(market), (day for day, _ in rows))), np.int64)
    points = np.zeros(packed.size, READING)
    counts = [len(points) // POINT.itemsize for _, points in rows]
    points["start"], points["value"] = starts.repeat(counts) + packed["second"], packed["price"]
    for flag in "never_occurred", "conflict":
        points[flag] = packed[flag]
    return Readings(market, minutes, points)


def read_series(series: Series, market: str, spans: Sequence[Span]) -> Readings:
    """On the days of `sem`, `isem` or `local`. It does not say which took the back-up price."""
    dates = Q(*(("trading_day__range", span) for span in spans), _connector=Q.OR)
    rows = PriceDay.objects.filter(dates, series=series, market=market).order_by("trading_day")
    packed = list(rows.values_list(Cast("trading_day", TextField()), "packed"))
    return _readings(series.market_on(market), series.period_minutes, packed)


class _Shared:
    """What several days need, read for all of them at once when the first asks."""

    def __init__(self, dates: Collection[date]) -> None:
        self.dates = dates
        self._read: dict[tuple[Series, str], Readings] = {}

    @cached_property
    def high_price_on(self) -> Callable[[date], float]:
        return high_price_by_day()

    @cached_property
    def _spans(self) -> list[Span]:
        spans: list[Span] = []
        for day in sorted(self.dates):
            first = day - timedelta(WINDOW_DAYS)
            spans.append((spans.pop()[0] if spans and first <= spans[-1][1] else first, day))
        return spans if len(spans) <= _MOST_SPANS else [(spans[0][0], spans[-1][1])]

    def read(self, series: Series, market: str, spans: Sequence[Span]) -> Readings:
        if not any(first <= spans[0][0] and spans[-1][1] <= last for first, last in self._spans):
            return read_series(series, market, spans)
        if (series, market) not in self._read:
            self._read[series, market] = read_series(series, market, self._spans)
        return self._read[series, market].during(spans)


@dataclass(eq=False)
class DayInStore(PublishedDay[Series]):  # type: ignore[type-var]
    _: KW_ONLY
    synthetic: bool
    shared: _Shared
    stored: dict[Series, PriceDay] = field(default_factory=dict)
    msq_days: list[MsqDay] = field(default_factory=list)

    def add(self, row: PriceDay) -> None:
        readings = Readings(row.price_market, row.series.period_minutes, row.readings)
        self.stored[row.series], self.rows[row.series] = row, readings

    @cached_property
    def rules(self) -> Rules:
        return rules_in_force(self.trading_day)

    def read(self, series: Series, spans: Sequence[Span]) -> Readings:
        return self.shared.read(series, self.market.name, spans)

    def bounds(self, series: Series) -> Bounds:
        return self.stored[series].bounds(self.shared.high_price_on(self.trading_day))

    def stacks(self, start: datetime, end: datetime) -> Stacks | None:
        periods = StoredPeriod.objects.filter(
            current=True,
            day__trading_day=self.trading_day,
            day__synthetic=self.synthetic,
            start_time__gte=start,
            start_time__lt=end,
        )
        return stacks_of(periods) if any(period.has_stack for period in periods) else None

    def auctions(self, series: Series) -> list[AuctionDay]:
        row = auction_behind(series, self.trading_day)
        return [unpacked(row), *days_before(row)] if row else []

    def schedules(self) -> dict[Series, tuple[Series, MsqDay]]:
        """Each SMP that has both a shadow price and MSQ, with those."""
        found = {}
        for msq in sorted(self.msq_days, key=lambda msq: msq.run_type):
            if pair := prices_for(msq.run_type, msq.period_minutes, list(self.rows)):
                found[pair[0]] = pair[1], msq
        return found

    def msq(self, smp: Series) -> PublishedMsq | None:
        return found[1].unpacked() if (found := self.schedules().get(smp)) else None

    def is_attributed(self, smp: Series) -> bool:
        """Whether `attribution` has its answer ready."""
        shadow, msq = self.schedules()[smp]
        return msq.attributed_from == self._digest(smp, shadow, msq)

    def attribution(self, smp: Series) -> Attribution | None:
        """Worked out when first asked for, and again whenever its inputs have changed."""
        if smp not in (schedules := self.schedules()):
            return None
        shadow, msq = schedules[smp]
        if not self.is_attributed(smp):
            found = attribute_msq(msq.unpacked(), self.rows[smp], self.rows[shadow], smp.run_type)
            msq.attribution = found and found.model_dump(mode="json")
            msq.attributed_from = self._digest(smp, shadow, msq)
            msq.save(update_fields=["attribution", "attributed_from"])
        return Attribution.model_validate(msq.attribution) if msq.attribution else None

    def _digest(self, smp: Series, shadow: Series, msq: MsqDay) -> str:
        prices = (self.stored[series].packed for series in (smp, shadow))
        parts = (_METHOD, msq.digest.encode(), smp.run_type.encode(), *prices)
        return hashlib.sha256(b"|".join(parts)).hexdigest()


def published_days(
    dates: Collection[date], roles: Iterable[str] = (), series: Collection[int] = ()
) -> list[DayInStore]:
    """In order of date, real before synthetic. With `roles` or `series`, only those are read."""
    rows = PriceDay.objects.filter(trading_day__in=dates).prefetch_related("series")
    if roles := list(roles):
        rows = rows.filter(series__role__in=roles)
    if series:
        rows = rows.filter(series__in=series)
    days: dict[tuple[date, bool, str, str], DayInStore] = {}
    shared = _Shared(dates)
    rank_of = cache(lambda series: series.rank)
    for row in sorted(rows, key=lambda row: rank_of(row.series)):
        synthetic = row.series.synthetic
        key = row.trading_day, synthetic, row.series.area, row.market
        if key not in days:
            days[key] = DayInStore(key[0], row.price_market, synthetic=synthetic, shared=shared)
        days[key].add(row)
    for msq in MsqDay.objects.filter(trading_day__in=dates).defer("packed"):
        if day := days.get((msq.trading_day, msq.synthetic, "", msq.market)):
            day.msq_days.append(msq)
    return [days[key] for key in sorted(days)]


def days_by_date(
    dates: Collection[date], series: Collection[int] = ()
) -> defaultdict[date, list[DayInStore]]:
    """As `published_days`. A date may have several, such as a real one and a synthetic one."""
    days: defaultdict[date, list[DayInStore]] = defaultdict(list)
    for day in published_days(dates, series=series):
        days[day.trading_day].append(day)
    return days
