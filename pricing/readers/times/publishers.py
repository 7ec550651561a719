"""What publishers' files leave unsaid about their times, known from their own words."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from scheduler.tables.headers import name_key


class Publisher(NamedTuple):
    name: str
    signs: tuple[str, ...]  # Patterns, each of which some header or title matches.
    zone: str
    times: str = ""  # "end" where a plain time or hour is the end of its period.
    day_first: bool = True

    @property
    def prices_in_euro(self) -> bool:
        return self.zone in ("UTC", "CET")  # Ireland's and the continent's.


_EASTERN = "America/New_York"
_PUBLISHERS = (
    Publisher("SEMO", (r"^pub\d+min",), "UTC"),
    Publisher("IESO", ("^hoep|^ontario(demand|price|zonal)",), "UTC-05:00", "end"),
    Publisher("AEMO", ("^settlementdate$", "rrp$"), "UTC+10:00", "end"),
    Publisher("Elexon", ("^settlementda(te|y)$", "^(settlementperiod|sp)$"), "Europe/London"),
    Publisher("ERCOT", ("^settlementpoint|^(hb|lz)houston$",), "America/Chicago", day_first=False),
    Publisher("NYISO", ("^lbmp|^ptid$",), _EASTERN, day_first=False),
    Publisher("PJM", ("^pnode(id|name)$|^totallmp",), _EASTERN, day_first=False),
    Publisher("ISO New England", ("^hrend$|^locationalmarginalprice$",), _EASTERN, day_first=False),
    Publisher("CAISO", ("^oprdt$|^oprhr$",), "America/Los_Angeles", "end", day_first=False),
    Publisher("Nord Pool", ("elspot|nordpool|^(se[1-4]|no[1-5]|dk[12])(price.*)?$",), "CET"),
    Publisher("GME", ("^pun$",), "CET"),
    Publisher("SMARD", ("^(deutschlandluxemburg|germanyluxembourg)",), "CET"),
)


def publisher_of(texts: Iterable[str]) -> Publisher | None:
    keys = list(map(name_key, texts))
    for publisher in _PUBLISHERS:
        if all(any(re.search(sign, key) for key in keys) for sign in publisher.signs):
            return publisher
    return None
