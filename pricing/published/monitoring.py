"""The period figures of every price in a history, with a cap or floor tried on each."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import TYPE_CHECKING

from pricing.events.kinds import HIGH_PRICE
from pricing.published.date_range import DateRange
from pricing.published.market_prices import prices_in
from pricing.published.named_readings import NamedReadings
from pricing.published.new_limits import Repriced, reprice
from pricing.published.period_figures import PeriodFigures, period_figures
from pricing.published.roles import PRICE_ROLES
from pricing.published.series import PriceSeries
from pricing.wording.formats import calendar_date
from scheduler.errors import InputError
from scheduler.immutable import Record

if TYPE_CHECKING:
    import pandas as pd


class MonitoredSeries(PeriodFigures):
    repriced: Repriced | None = None


class Monitored(Record):
    first_day: date
    last_day: date
    series: tuple[MonitoredSeries, ...]

    def frame(self) -> "pd.DataFrame":
        """A row for each series. What a cap or floor does is in the columns `repriced_...`."""
        import pandas as pd

        rows = [one.model_dump(exclude={"repriced": {"largest"}}) for one in self.series]
        frame = pd.json_normalize(rows, sep="_").drop(columns="repriced", errors="ignore")
        return frame.set_index("series")


def monitor(
    history: Iterable[PriceSeries],
    first_day: date,
    last_day: date,
    *,
    cap: float | None = None,
    floor: float | None = None,
) -> Monitored:
    """The dates are trading days. A cost needs a history that was read with its context."""
    days, given = DateRange.checked(first_day, last_day), list(history)
    found = monitored(
        [one for series in given for one in NamedReadings.of(series)], days, cap, floor
    )
    if not any(series.periods for series in found.series):
        held = [
            s.points[end].trading_day
            for s in given
            if s.makes_events and s.points
            for end in (0, -1)
        ]
        ends = f"{calendar_date(min(held))} to {calendar_date(max(held))}" if held else ""
        there = f"The prices run from {ends}." if held else "The files hold no price."
        raise InputError(f"There are no prices for {days}. {there}")
    return found


def monitored(
    history: Sequence[NamedReadings],
    days: DateRange,
    cap: float | None = None,
    floor: float | None = None,
    high_price_on: Callable[[date], float] = lambda _: HIGH_PRICE,
) -> Monitored:
    """A price that has none on those days is listed, with no periods."""
    prices, found = prices_in(history, days), []
    for one in {id(one.series): one for one in history if one.series.role in PRICE_ROLES}.values():
        series, currency = one.series, one.market.currency
        figures = PeriodFigures(series=series.name, label=series.label, currency=currency)
        if parts := [part for part in prices if part.series is series]:
            figures = period_figures(parts, days, high_price_on)
        repriced = None if cap is None and floor is None else reprice(parts, cap, floor)
        found.append(MonitoredSeries(**dict(figures), repriced=repriced))
    return Monitored(first_day=days.first, last_day=days.last, series=tuple(found))
