"""Whose prices a file says that it holds: the island's, or another country's."""

import re
from functools import lru_cache
from typing import NamedTuple

from scheduler.tables.vocabulary import words


class Area(NamedTuple):
    name: str  # A bidding zone's code, such as DK2, or a market's name.
    # On which its market counts days. The continent's coupled auctions all use the same.
    clock: str = "CET"

    @property
    def local_zone(self) -> str:
        return _LOCAL_ZONES.get(self.name[:2], self.clock) if self.clock == "CET" else self.clock


_COUNTRIES = {
    **{"AT": "austria", "BE": "belgium", "BG": "bulgaria", "CH": "switzerland"},
    **{"CZ": "czech(ia| republic)", "DE": "germany|deutschland", "DK": "denmark", "EE": "estonia"},
    **{"ES": "spain", "FI": "finland", "FR": "france", "GB": "great britain|united kingdom"},
    **{"GR": "greece", "HR": "croatia", "HU": "hungary", "IT": "italy", "LT": "lithuania"},
    **{"LU": "luxembourg", "LV": "latvia", "ME": "montenegro", "MK": "macedonia"},
    **{"NL": "netherlands", "NO": "norway", "PL": "poland", "PT": "portugal", "RO": "romania"},
    **{"RS": "serbia", "SE": "sweden", "SI": "slovenia", "SK": "slovakia"},
}
_LOCAL_ZONES = dict.fromkeys(("BG", "EE", "FI", "GR", "LT", "LV", "RO"), "EET") | {"PT": "WET"}
_CODE = re.compile(rf"(?<![A-Za-z])(?:{'|'.join(_COUNTRIES)}|UK)\d?(?:-[A-Z]\w+)?(?![A-Za-z])")
_ALSO_WORDS = ("AT", "BE", "IT", "ME", "NO", "PT", "SE", "SI", "HR", "DE")
# ENTSO-E's marks for a bidding zone, a control area and the like.
_MARKED = re.compile(r"\b(?:BZN|CTA|CTY|MBA|SCA|IPA|IBA)\|(.+)", re.I)
_IRISH = re.compile(r"\b(ie|i?sem|roi|nir?|ireland|irish|island)\b")


def is_irish(text: str) -> bool:
    return bool(_IRISH.search(words(text)))


def is_marked(text: str) -> bool:
    """Whether a header or title is there to name the area of a whole table."""
    return bool(_MARKED.search(text))


@lru_cache(maxsize=4096)
def area_in(text: str) -> Area | None:
    """The place abroad that a label or a column's name mentions."""
    text = text[:200].strip()
    if is_irish(text):
        return None
    if marked := _MARKED.search(text):
        return _area(marked[1].strip().upper())
    codes = [code for code in _CODE.findall(text) if code == text or code not in _ALSO_WORDS]
    codes += [code for code, name in _COUNTRIES.items() if re.search(rf"\b({name})\b", words(text))]
    return _area(codes[0].replace("UK", "GB")) if codes else None


def _area(code: str) -> Area:
    return Area(code, "Europe/London") if code == "GB" else Area(code)
