"""The estimated account of every period of stored prices."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Any

import pandas as pd

from pricing.published.accounts import account_rows, accounts_frame
from pricing.published.drivers import drivers_of
from pricing.published.estimate import WINDOW_DAYS, Estimator
from semweb.prices.models import Series, between
from semweb.prices.published_day import read_series


def stored_accounts(prices: Iterable[Series], first: date, last: date) -> pd.DataFrame:
    """As `pricing.price_accounts` gives them."""
    stored = sorted(Series.objects.all(), key=lambda series: series.rank)
    spans = [(first - timedelta(WINDOW_DAYS), last)]

    def rows(price: Series, market: str) -> Iterator[dict[str, Any]]:
        readings = read_series(price, market, spans)
        same = price.area, price.synthetic, False
        others = [one for one in stored if (one.area, one.synthetic, one.is_ours) == same]
        drivers = drivers_of(
            price, readings.starts, others, lambda s: read_series(s, market, spans)
        )
        return account_rows(price.name, price.label, Estimator(readings, drivers), first, last)

    return accounts_frame(
        row
        for price in sorted(prices, key=stored.index)
        for market in dict.fromkeys(
            price.days.filter(between(first, last)).values_list("market", flat=True)
        )
        for row in rows(price, market)
    )
