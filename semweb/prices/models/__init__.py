from semweb.prices.models.auctions import StoredAuction
from semweb.prices.models.msq import MsqDay
from semweb.prices.models.series import OURS, POINT, PriceDay, Series, between, bounds_on
from semweb.prices.models.stacks import ImbalanceDay, StoredPeriod

__all__ = [
    "OURS",
    "POINT",
    "ImbalanceDay",
    "MsqDay",
    "PriceDay",
    "Series",
    "StoredAuction",
    "StoredPeriod",
    "between",
    "bounds_on",
]
