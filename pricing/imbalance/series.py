"""The prices that stacks give, as a series."""

from typing import Any

from pricing.imbalance.prices import ImbalancePrices
from pricing.markets import IMBALANCE
from pricing.published.series import PricePoint, PriceSeries

SERIES_NAME = "Imbalance price, recomputed"


def recomputed_series(prices: ImbalancePrices) -> PriceSeries:
    known: Any = prices.periods["price"].dropna()
    points = tuple(
        PricePoint(time, IMBALANCE.trading_day(time), IMBALANCE, price)
        for time, price in zip(known.index.to_pydatetime(), known.tolist(), strict=True)
    )
    return PriceSeries(SERIES_NAME, 5, points)
