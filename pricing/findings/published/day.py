"""All that was published about one trading day, whether files or a site's store hold it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import Generic, Protocol, TypeVar

import numpy as np

from pricing.events.kinds import Bounds
from pricing.imbalance.stacks import Stacks
from pricing.markets import PriceMarket
from pricing.published.attribution import Attribution
from pricing.published.auctions.day import AuctionDay
from pricing.published.events import Described
from pricing.published.msq import PublishedMsq, periods_in
from pricing.published.readings import Ints, Readings, Span
from pricing.rules import Rules
from scheduler.arrays import Floats


class Listed(Described, Protocol):
    @property
    def label(self) -> str: ...
    @property
    def makes_events(self) -> bool: ...
    @property
    def is_ours(self) -> bool:
        """Worked out from stacks, and not published."""


S = TypeVar("S", bound=Listed)


@dataclass(eq=False)
class PublishedDay(ABC, Generic[S]):
    trading_day: date
    market: PriceMarket  # For its clock and currency. Each of `rows` has its own cap and floor.
    rows: dict[S, Readings] = field(default_factory=dict)  # The main price first.
    consulted: dict[tuple[S, tuple[Span, ...]], Readings] = field(default_factory=dict)

    @property
    @abstractmethod
    def rules(self) -> Rules: ...

    @abstractmethod
    def read(self, series: S, spans: Sequence[Span]) -> Readings:
        """The spans are in order, and do not overlap."""

    @abstractmethod
    def bounds(self, series: S) -> Bounds: ...

    @abstractmethod
    def msq(self, smp: S) -> PublishedMsq | None:
        """Of that price's market run."""

    @abstractmethod
    def attribution(self, smp: S) -> Attribution | None: ...

    @abstractmethod
    def stacks(self, start: datetime, end: datetime) -> Stacks | None:
        """Of the periods that start within those times. None if none has any action."""

    @abstractmethod
    def auctions(self, series: S) -> list[AuctionDay]:
        """The auction that set a price, and then the same on the days before. Empty if unknown."""

    def history(self, series: S, *spans: Span) -> Readings:
        """The series on other days."""
        if (series, spans) not in self.consulted:
            self.consulted[series, spans] = self.read(series, spans)
        return self.consulted[series, spans]

    @cached_property
    def start(self) -> datetime:
        return self.market.day_start(self.trading_day)

    def having(self, role: str) -> list[S]:
        """The published series of a role, the most final first."""
        return [series for series in self.rows if series.role == role and not series.is_ours]

    def periods(self, minutes: int) -> int:
        """The last may be cut short."""
        return -(-periods_in(self.market, self.trading_day, 1) // minutes)

    def starts(self, minutes: int) -> Ints:
        return int(self.start.timestamp()) + 60 * minutes * np.arange(self.periods(minutes))

    def place_of(self, moment: datetime, minutes: int) -> int:
        return int((moment - self.start).total_seconds() // (minutes * 60))

    def values(self, series: S, minutes: int) -> Floats:
        """One for each period of that length, NaN where there is none."""
        return self.rows[series].over(self.starts(minutes), minutes)

    def value(self, series: S | None, moment: datetime, minutes: int) -> float | None:
        if series is None:
            return None
        [value] = self.rows[series].over([int(moment.timestamp())], minutes).tolist()
        return None if np.isnan(value) else value

    def period_at(self, series: S, seconds: float) -> datetime | None:
        """The start of the series' period that holds a time, if it has a value then."""
        starts = self.rows[series].starts
        within = starts[(starts <= seconds) & (seconds < starts + 60 * series.period_minutes)]
        return datetime.fromtimestamp(within.item(-1), self.start.tzinfo) if within.size else None
