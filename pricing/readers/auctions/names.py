"""Which auction a file is about, and whose curves it holds."""

import re
from typing import NamedTuple
from zoneinfo import ZoneInfo

from pricing.markets import PriceMarket, market_abroad
from pricing.published.auctions.day import auction_market
from pricing.published.roles import jurisdiction_in
from pricing.readers.areas import Area, area_in, is_irish
from scheduler.day.clock import EURO
from scheduler.tables.vocabulary import words

_AUCTION = re.compile(r"\b(?:(?:ida|intra ?day) ?([123])|dam?|day ?ahead)\b")


class Named(NamedTuple):
    auction: str
    jurisdiction: str
    abroad: Area | None

    @property
    def market(self) -> PriceMarket:
        if self.abroad:
            return market_abroad(self.abroad.name, EURO, ZoneInfo(self.abroad.clock))
        return auction_market(self.auction)


def named_by(*names: str) -> Named:
    """From names such as ROI-IDA2, the most trusted first. By default, the island's day-ahead."""
    found = next(filter(None, (_AUCTION.search(words(name)) for name in names)), None)
    auction = f"IDA{found[1]}" if found and found[1] else "DA"
    place = next((name for name in names if is_irish(name) or area_in(name)), "")
    # A file called Ireland holds the island's.
    jurisdiction = jurisdiction_in(re.sub(r"(?i)(?<!northern.)(?<!of.)ireland", "", place))
    return Named(auction, jurisdiction, area_in(place))
