"""What a table leaves unsaid about its times, which its market or its publisher settles."""

from datetime import date, datetime, timedelta, tzinfo
from typing import NamedTuple, Protocol


class TradingClock(Protocol):
    """A market, as far as its times go."""

    @property
    def zone(self) -> tzinfo: ...  # Of times that name none.
    @property
    def clock(self) -> tzinfo: ...  # Local time.
    @property
    def day_starts(self) -> timedelta: ...
    def day_start(self, trading_day: date) -> datetime: ...
    def trading_day(self, moment: datetime) -> date: ...


class Calendar(NamedTuple):
    market: TradingClock
    # An earlier market on the same clock, and the local time at which it gave way.
    earlier: tuple[TradingClock, datetime] | None = None

    def market_at(self, local: datetime) -> TradingClock:
        return self.earlier[0] if self.earlier and local < self.earlier[1] else self.market


class Publisher(NamedTuple):
    name: str
    zone: str
    times: str = ""  # "end" where a plain time or hour is the end of its period.
    day_first: bool = True
