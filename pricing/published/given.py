"""Series that were read from files, in the form in which prices are explained."""

from collections.abc import Iterable
from dataclasses import dataclass

from pricing.markets import PriceMarket
from pricing.published.readings import Readings
from pricing.published.roles import PRICE_ROLES, rank_of
from pricing.published.series import PriceSeries


@dataclass(frozen=True, eq=False)
class GivenSeries:
    name: str
    label: str
    role: str
    run_type: str
    detail: str
    readings: Readings
    is_ours: bool = False  # Worked out from stacks, and not published.

    @property
    def period_minutes(self) -> int:
        return self.readings.period_minutes

    @property
    def makes_events(self) -> bool:
        return self.role in PRICE_ROLES

    def shares_days_with(self, market: PriceMarket) -> bool:
        """Whether it is of the same place, and has the same trading days."""
        own = self.readings.market
        return (own.name, own.area) == (market.name, market.area)


def given_series(history: Iterable[PriceSeries]) -> list[GivenSeries]:
    """The main price first. A series that spans two markets becomes two."""
    return [
        GivenSeries(
            *(series.name, series.label, series.role, series.run_type, series.detail),
            Readings.of(market, series.period_minutes, points),
        )
        for series in sorted(history, key=lambda series: rank_of(series.role, series.run_type))
        for market, points in series.packed.by_market()
    ]
