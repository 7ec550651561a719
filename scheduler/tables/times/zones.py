"""Time zones as headers and cells name them."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo

from scheduler.day.clock import zone_in_words, zone_key

# Hours ahead of UTC.
_OFFSETS = {
    **{"z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "ist": 1, "west": 1},
    **{"cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3},
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"aest": 10, "aedt": 11, "awst": 8, "nzst": 12, "nzdt": 13, "jst": 9},
}
OFFSET = rf"(?:utc|gmt)? ?[-+]\d\d?(?::?\d\d)?|{'|'.join(sorted(_OFFSETS, key=len, reverse=True))}"
# Over a column, these stand for a clock that changes in summer: "CET" is written all year round.
_CLOCKS = {
    "Europe/Dublin": r"bst|ist|irish|ireland|dublin|gmt ?/ ?(bst|ist)",
    "Europe/London": r"uk|london|british",
    "Europe/Lisbon": r"wet",
    "CET": r"ces?t|mes?z|central european|dk",
    "EET": r"ees?t|eastern european",
    "America/New_York": r"ept|edt|eastern|(?<=[(\[])et",
    "America/Chicago": r"cpt|cdt|central|(?<=[(\[])ct",
    "America/Denver": r"mpt|mdt|mountain",
    "America/Los_Angeles": r"ppt|pdt|pacific|(?<=[(\[])pt",
    "Australia/Sydney": r"aedt",
    "Pacific/Auckland": r"nzdt|nzt",
}


def fixed_offset(text: str) -> timezone:
    """What a single time says of itself, as "+01:00" or "CEST" does. Raises ValueError."""
    text = text.strip().lower()
    if not re.fullmatch(OFFSET, text, re.ASCII):
        raise ValueError(text)
    if match := re.search(r"([-+])(\d\d?):?(\d\d)?$", text):
        if len(digits := match[2] + (match[3] or "")) < 3:
            digits += "00"
        offset = timedelta(hours=int(digits[:-2]), minutes=int(digits[-2:]))
        return timezone(-offset if match[1] == "-" else offset)
    return timezone(timedelta(hours=_OFFSETS[text]))


@lru_cache(maxsize=4096)
def zone_in(text: str) -> tzinfo | None:
    """The zone that a header or title mentions."""
    for name in re.findall(r"[A-Za-z]+/[A-Za-z_/]+", text[:300]):
        try:
            return ZoneInfo(zone_key(name))
        except ValueError:
            continue
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{3})(?=[A-Z][a-z])|_", " ", text[:300]).lower()
    if match := re.search(r"\b(eastern|central|mountain|pacific) standard\b", spaced):
        return fixed_offset(f"{match[1][0]}st")
    for key, names in _CLOCKS.items():
        if re.search(rf"\b({names})\b", spaced):
            return ZoneInfo(key)
    pattern = (
        r"\b(utc|gmt) ?[-+](0?\d|1[0-4])(:?[0-5]\d)?\b|\b(utc|gmt|[ecmp]st|a[ew]st|nzst|jst)\b"
    )
    if match := re.search(pattern, spaced, re.ASCII):
        return fixed_offset(match[0])
    return UTC if re.search(r"(time|date|hour|start|end)(utc|gmt)\b", spaced) else None


def zone_named(name: str) -> tzinfo:
    """A zone as a user gives it: Europe/Dublin, UTC, CET or UTC-05:00. Raises ValueError."""
    if name.strip().lower() in ("utc", "z"):
        return UTC
    try:
        return ZoneInfo(zone_key(name.strip()))
    except ValueError:
        if re.fullmatch("[a-z]{2,4}", name.strip().lower()) and (zone := zone_in(name)):
            return zone
        return fixed_offset(name)


def zone_name(zone: tzinfo) -> str:
    """The name that `zone_named` reads back."""
    return zone.key if isinstance(zone, ZoneInfo) else str(zone.tzname(None))


def zone_words(zone: tzinfo) -> str:
    return zone_in_words(zone_name(zone))
