"""What publishers' files leave unsaid about their times, known from their own words."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pricing.readers.areas import Area
from scheduler.day.clock import EURO, IRISH_TIME
from scheduler.tables.headers import name_key


class Publisher(NamedTuple):
    name: str
    signs: tuple[str, ...]  # Patterns, each of which some header or title matches.
    zone: str
    area: Area | None = None  # None for the island.
    currency: str = EURO
    times: str = ""  # "end" where a plain time or hour is the end of its period.
    day_first: bool = True


def _american(name: str, signs: str, zone: str, times: str = "") -> Publisher:
    return Publisher(name, (signs,), zone, Area(name, zone), "USD", times, day_first=False)


_EASTERN, _LONDON = "America/New_York", "Europe/London"
_ONTARIO, _AUSTRALIA = Area("Ontario", "EST"), Area("Australia", "Australia/Brisbane")
_ELEXON = "^settlementda(te|y)$", "^(settlementperiod|sp)$"
_NORD_POOL = "elspot|nordpool|^(se[1-4]|no[1-5]|dk[12])(price.*)?$"
_PUBLISHERS = (
    Publisher("SEMO", (r"^pub(\d+min|daily)",), "UTC"),
    Publisher("EirGrid", ("^effectivetime$", "^fieldname$"), IRISH_TIME.key),
    Publisher("EirGrid", ("^dateandtime$|^datetime$", "^region$", "^actual.*mw$"), IRISH_TIME.key),
    Publisher("IESO", ("^hoep|^ontario(demand|price|zonal)",), "UTC-05:00", _ONTARIO, "CAD", "end"),
    Publisher("AEMO", ("^settlementdate$", "rrp$"), "UTC+10:00", _AUSTRALIA, "AUD", "end"),
    Publisher("Elexon", _ELEXON, _LONDON, Area("GB", _LONDON), "GBP"),
    _american("ERCOT", "^settlementpoint|^(hb|lz)houston$", "America/Chicago"),
    _american("NYISO", "^lbmp|^ptid$", _EASTERN),
    _american("PJM", "^pnode(id|name)$|^totallmp", _EASTERN),
    _american("ISO New England", "^hrend$|^locationalmarginalprice$", _EASTERN),
    _american("CAISO", "^oprdt$|^oprhr$", "America/Los_Angeles", "end"),
    Publisher("Nord Pool", (_NORD_POOL,), "CET", Area("Nord Pool", "CET")),
    Publisher("GME", ("^pun$",), "CET", Area("IT", "CET")),
    Publisher("SMARD", ("^(deutschlandluxemburg|germanyluxembourg)",), "CET", Area("DE", "CET")),
)


def publisher_of(texts: Iterable[str]) -> Publisher | None:
    keys = list(map(name_key, texts))
    for publisher in _PUBLISHERS:
        if all(any(re.search(sign, key) for key in keys) for sign in publisher.signs):
            return publisher
    return None
