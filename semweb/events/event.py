"""An event as the browser lists it, in a published price or in one of our runs."""

from datetime import UTC, date, datetime, tzinfo
from functools import cache
from typing import NamedTuple, cast

from django.urls import reverse

from pricing.wording import formats
from pricing.wording.labels import label
from semweb.events.selection import (
    RunRow,
)
from semweb.prices.models import Series
from semweb.published.stored import published_target


@cache
def _days_root() -> str:
    return reverse("events:day", args=[date.min]).removesuffix(f"{date.min}/")


def day_url(trading_day: date) -> str:
    """A page links to thousands of days, and reversing each would take most of its time."""
    return f"{_days_root()}{trading_day}/"


class Event(NamedTuple):
    """Times are seconds since 1970. It has either a series or a run."""

    trading_day: date
    kind: str
    start: float
    end: float
    peak: float  # When the value occurred.
    value: float  # The most extreme price, or the most slack.
    series: Series | None = None
    run: RunRow | None = None
    slack: str = ""
    conflict: bool = False
    threshold: float | None = None  # Above which it was found, if one was chosen.
    cause: str = ""  # At its peak: uplift, shadow_price or unknown. Slack and alarms have none.
    is_low: bool = False  # The price fell.
    passed: float | None = None  # The cap or floor, if the price went beyond it.
    joined: tuple[str, ...] = ()  # An episode's kinds, where it is made of several events.

    @property
    def kinds(self) -> tuple[str, ...]:
        """The gravest first."""
        return self.joined or (self.kind,)

    @property
    def currency(self) -> str:
        return self.run.market.currency if self.run else cast(Series, self.series).currency

    @property
    def zone(self) -> tzinfo:
        """Its times are shown on its own market's clock. An Irish series' are exported in UTC."""
        if self.run:
            return self.run.market.clock
        return self.series.clock if self.series and self.series.area else UTC

    @property
    def start_time(self) -> datetime:
        return datetime.fromtimestamp(self.start, self.zone)

    @property
    def end_time(self) -> datetime:
        return datetime.fromtimestamp(self.end, self.zone)

    @property
    def peak_time(self) -> datetime:
        return datetime.fromtimestamp(self.peak, self.zone)

    @property
    def owner(self) -> Series | RunRow:
        owner = self.series or self.run
        assert owner is not None
        return owner

    @property
    def is_published(self) -> bool:
        return self.series is not None and not self.series.is_ours

    @property
    def periods(self) -> int:
        return round((self.end - self.start) / 60 / self.owner.period_minutes)

    @property
    def peak_period(self) -> int:
        """Of a run's event."""
        assert self.run is not None
        return round((self.peak - self.run.start_seconds) / 60 / self.run.period_minutes) + 1

    @property
    def source(self) -> str:
        return f"{label(self.run.solver)} run {self.run.id}" if self.run else str(self.series)

    @property
    def unit(self) -> str:
        if self.slack or self.kind == "offer_data_alarm":
            return "MWh" if self.slack in ("energy_limit", "") else "MW"
        return formats.price_unit(self.currency)

    @property
    def amount(self) -> str:
        if self.unit in ("MW", "MWh"):
            return formats.quantity(self.value, self.unit)
        return formats.price(self.value, self.currency)

    @property
    def target(self) -> str:
        """What investigating it would look at."""
        if self.run:
            return f"run:{self.run.id}"
        return published_target(self.owner.id, self.peak, self.threshold)

    @property
    def url(self) -> str:
        owner = "run" if self.run else "series"
        chosen = "" if self.threshold is None else f"&threshold={self.threshold:f}"
        at = self.peak if self.joined else self.start
        query = f"{owner}={self.owner.id}&kind={self.kind}&at={at:.0f}{chosen}"
        return f"{day_url(self.trading_day)}?{query}"
