"""Published price histories, and the events in them."""

from pricing.history.events import PriceEvent, find_events
from pricing.history.markets import MARKETS, Market
from pricing.history.reading import HistoryOptions, read_history
from pricing.history.series import PricePoint, PriceSeries

__all__ = [
    "MARKETS",
    "HistoryOptions",
    "Market",
    "PriceEvent",
    "PricePoint",
    "PriceSeries",
    "find_events",
    "read_history",
]
