"""What publishers' files leave unsaid, known from their own words."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pricing.readers.areas import Area
from scheduler.day.clock import EURO, IRISH_TIME
from scheduler.tables.headers import name_key
from scheduler.tables.times.customs import Publisher


class Known(NamedTuple):
    customs: Publisher
    signs: str  # Patterns with spaces between, each of which some header or title matches.
    area: Area | None = None  # None for the island.
    currency: str = EURO


def _american(name: str, signs: str, zone: str, times: str = "") -> Known:
    return Known(Publisher(name, zone, times, day_first=False), signs, Area(name, zone), "USD")


_EIRGRID = Publisher("EirGrid", IRISH_TIME.key)
_EASTERN, _LONDON = "America/New_York", "Europe/London"
_PUBLISHERS = (
    Known(Publisher("SEMO", "UTC"), r"^pub(\d+min|daily)"),
    Known(_EIRGRID, "^effectivetime$ ^fieldname$"),
    Known(_EIRGRID, "^date(and)?time$ ^region$ ^actual.*mw$"),
    Known(
        Publisher("IESO", "UTC-05:00", "end"),
        "^hoep|^ontario(demand|price|zonal)",
        Area("Ontario", "EST"),
        "CAD",
    ),
    Known(
        Publisher("AEMO", "UTC+10:00", "end"),
        "^settlementdate$ rrp$",
        Area("Australia", "Australia/Brisbane"),
        "AUD",
    ),
    Known(
        Publisher("Elexon", _LONDON),
        "^settlementda(te|y)$ ^(settlementperiod|sp)$",
        Area("GB", _LONDON),
        "GBP",
    ),
    _american("ERCOT", "^settlementpoint|^(hb|lz)houston$", "America/Chicago"),
    _american("NYISO", "^lbmp|^ptid$", _EASTERN),
    _american("PJM", "^pnode(id|name)$|^totallmp", _EASTERN),
    _american("ISO New England", "^hrend$|^locationalmarginalprice$", _EASTERN),
    _american("CAISO", "^oprdt$|^oprhr$", "America/Los_Angeles", "end"),
    Known(
        Publisher("Nord Pool", "CET"),
        "elspot|nordpool|^(se[1-4]|no[1-5]|dk[12])(price.*)?$",
        Area("Nord Pool"),
    ),
    Known(Publisher("GME", "CET"), "^pun$", Area("IT")),
    Known(Publisher("SMARD", "CET"), "^(deutschlandluxemburg|germanyluxembourg)", Area("DE")),
)


def publisher_of(texts: Iterable[str]) -> Known | None:
    keys = list(map(name_key, texts))
    for publisher in _PUBLISHERS:
        if all(any(re.search(sign, key) for key in keys) for sign in publisher.signs.split()):
            return publisher
    return None
