"""Each market's trading day, currency, time zone, and cap and floor by date."""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from math import inf
from typing import NamedTuple
from zoneinfo import ZoneInfo

from scheduler.day.clock import EURO, IRISH_TIME, zone_in_words


class Limits(NamedTuple):
    """Per MWh. A market without a cap or a floor has an infinite one."""

    cap: float = inf
    floor: float = -inf
    since: date = date.min  # The first trading day.


@dataclass(frozen=True)
class PriceMarket:
    key: str
    title: str
    # Whose trading day it keeps: `sem`, `isem`, or `local` for the day of another place.
    name: str
    day_starts: timedelta  # On `clock`, counted from the trading day's own midnight.
    limits: tuple[Limits, ...] = (Limits(),)  # In order of date.
    zone: tzinfo = UTC  # Of published times that name none.
    clock: ZoneInfo = IRISH_TIME  # On which days are counted and times are shown.
    currency: str = EURO
    area: str = ""  # Of another country's prices, such as FI.

    def limits_on(self, trading_day: date) -> Limits:
        return next(one for one in reversed(self.limits) if one.since <= trading_day)

    def cap_on(self, trading_day: date) -> float:
        return self.limits_on(trading_day).cap

    @property
    def price_cap(self) -> float:
        """When the market opened."""
        return self.limits[0].cap

    @property
    def price_floor(self) -> float:
        """When the market opened."""
        return self.limits[0].floor

    @property
    def later_caps(self) -> tuple[tuple[date, float], ...]:
        return tuple((one.since, one.cap) for one in self.limits[1:])

    def held_to(self, cap: float | None, floor: float | None) -> "PriceMarket":
        """With the cap or floor that a user gave in place of its own, on every date."""
        given = {"cap": cap, "floor": floor}
        changes = {name: value for name, value in given.items() if value is not None}
        limits = tuple(one._replace(**changes) for one in self.limits)  # type: ignore[arg-type]
        return replace(self, limits=limits) if changes else self

    def trading_day(self, moment: datetime) -> date:
        return (moment.astimezone(self.clock).replace(tzinfo=None) - self.day_starts).date()

    @property
    def clock_in_words(self) -> str:
        return zone_in_words(self.clock.key)

    @property
    def day_in_words(self) -> str:
        """When its trading day starts, such as "23:00 the evening before"."""
        start = (datetime.combine(ISEM_OPENED, time()) + self.day_starts).time()
        zone = "" if self.clock.key == IRISH_TIME.key else f" {zone_in_words(self.clock.key)}"
        return f"{start:%H:%M}{zone}{' the evening before' * (self.day_starts < timedelta())}"

    def day_start(self, trading_day: date) -> datetime:
        """In UTC."""
        return (datetime.combine(trading_day, time(), self.clock) + self.day_starts).astimezone(UTC)


_EVENING_BEFORE = timedelta(hours=-1)

SEM = PriceMarket("sem", "SEM", "sem", timedelta(hours=6), (Limits(1000, -100),), IRISH_TIME)
DAY_AHEAD = PriceMarket(
    *("day_ahead", "Day-ahead auction", "isem", _EVENING_BEFORE),
    limits=(
        Limits(3000, -500),
        Limits(4000, -500, date(2022, 5, 10)),
        Limits(4000, -600, date(2026, 5, 28)),  # Assumed.
    ),
)
# Its limits are assumed.
INTRADAY = PriceMarket(
    "intraday", "Intraday auctions", "isem", _EVENING_BEFORE, (Limits(3000, -150),)
)
# SEMO published the later cap from November 2023 to February 2024, and no newer one is known.
IMBALANCE = PriceMarket(
    *("imbalance", "Imbalance market", "isem", _EVENING_BEFORE),
    limits=(Limits(10_000, -1000), Limits(18_577, -1000, date(2023, 11, 1))),
)
IRISH_MARKETS = SEM, DAY_AHEAD, INTRADAY, IMBALANCE
# What `--market` chooses between. A series' role then picks among today's markets.
MARKETS = {market.name: market for market in (SEM, IMBALANCE)}
_AUCTIONS = {"day_ahead_price": DAY_AHEAD, "intraday_price": INTRADAY}

ISEM_OPENED = datetime(2018, 9, 30, 23, tzinfo=IRISH_TIME)


def market_at(moment: datetime) -> PriceMarket:
    """The entry of `MARKETS` that is in force. A time with no zone is taken as Irish time."""
    return IMBALANCE if moment.replace(tzinfo=moment.tzinfo or IRISH_TIME) >= ISEM_OPENED else SEM


def irish_market(name: str, role: str) -> PriceMarket:
    """Of a series with that role, on a day of `sem` or of `isem`."""
    return SEM if name == SEM.name else _AUCTIONS.get(role, IMBALANCE)


def market_abroad(area: str, currency: str, clock: ZoneInfo) -> PriceMarket:
    """Another country's: its day starts at midnight there, and it has no cap or floor."""
    return PriceMarket(
        "abroad", area, "local", timedelta(), zone=clock, clock=clock, currency=currency, area=area
    )


@lru_cache(maxsize=100)
def market_of_offers(start: time, starts_day_before: bool, zone: str, currency: str) -> PriceMarket:
    """A day of offers has its own clock and currency. The rules that price it give its limits."""
    starts = timedelta(days=-starts_day_before, hours=start.hour, minutes=start.minute)
    clock = ZoneInfo(zone)
    own = replace(SEM, day_starts=starts, zone=clock, clock=clock, currency=currency)
    return (
        own if own == SEM else replace(own, key="schedule", title="Market schedule", name="local")
    )
