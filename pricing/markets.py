"""What differs between the market before and after October 2018."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from scheduler.day.clock import IRISH_TIME


@dataclass(frozen=True)
class Market:
    name: str
    price_cap: float  # When it opened.
    price_floor: float
    day_starts: timedelta  # Irish clock time, counted from the trading day's own midnight.
    zone: tzinfo  # Of published times that name none.
    later_caps: tuple[tuple[date, float], ...] = ()  # Each with its first trading day, in order.

    def cap_on(self, trading_day: date) -> float:
        in_force = (cap for since, cap in reversed(self.later_caps) if trading_day >= since)
        return next(in_force, self.price_cap)

    def trading_day(self, moment: datetime) -> date:
        return (moment.astimezone(IRISH_TIME).replace(tzinfo=None) - self.day_starts).date()

    def day_start(self, trading_day: date) -> datetime:
        """In UTC."""
        return (datetime.combine(trading_day, time(), IRISH_TIME) + self.day_starts).astimezone(UTC)


SEM = Market("sem", 1000, -100, timedelta(hours=6), IRISH_TIME)
# SEMO published the later cap from November 2023 to February 2024, and no newer one is known.
ISEM = Market("isem", 10_000, -1000, timedelta(hours=-1), UTC, ((date(2023, 11, 1), 18_577),))
MARKETS = {market.name: market for market in (SEM, ISEM)}

ISEM_OPENED = datetime(2018, 9, 30, 23, tzinfo=IRISH_TIME)


def market_at(moment: datetime) -> Market:
    """The market in force. A time with no zone is taken as Irish time."""
    return ISEM if moment.replace(tzinfo=moment.tzinfo or IRISH_TIME) >= ISEM_OPENED else SEM
