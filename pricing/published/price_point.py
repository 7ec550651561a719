"""One published value, and when it applies."""

from datetime import date, datetime
from typing import NamedTuple

from pricing.markets import PriceMarket


class PricePoint(NamedTuple):
    start_time: datetime  # At the fixed offset from UTC at which it was written.
    trading_day: date
    market: PriceMarket
    price: float
    never_occurred: bool = False  # The clocks skipped this time.
    conflict: bool = False  # Another row gives this time a different price.
    backup: bool = False  # Pricing failed, and the period took the back-up price.
