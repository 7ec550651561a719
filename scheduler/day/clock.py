"""A day's clock and currency, which are Irish unless the day says not."""

from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

IRISH_TIME = ZoneInfo("Europe/Dublin")
SEM_START = time(6)
EURO = "EUR"

_ZONE_WORDS = {
    "irish": IRISH_TIME.key,
    "ireland": IRISH_TIME.key,
    "uk": "Europe/London",
    "central european": "CET",
    "eastern": "America/New_York",
    "central": "America/Chicago",
    "mountain": "America/Denver",
    "pacific": "America/Los_Angeles",
}


def day_start(trading_day: date, start: time = SEM_START, zone: ZoneInfo = IRISH_TIME) -> datetime:
    """The day's first instant as UTC, in which arithmetic is right across a clock change."""
    return datetime.combine(trading_day, start, zone).astimezone(UTC)


def day_minutes(
    trading_day: date | None, start: time = SEM_START, zone: ZoneInfo = IRISH_TIME
) -> float:
    """The trading day's length: 23, 24 or 25 hours."""
    if trading_day is None:
        return 24 * 60
    end = day_start(trading_day + timedelta(days=1), start, zone)
    return (end - day_start(trading_day, start, zone)).total_seconds() / 60


def zone_key(name: str) -> str:
    """The database's name for a zone that is written in any case, or as "Eastern time"."""
    if name in (IRISH_TIME.key, "UTC"):
        return name
    words = name.casefold().replace("_", " ").removesuffix(" time")
    if key := _ZONE_WORDS.get(words) or zone_keys().get(words):
        return key
    raise ValueError(f"{name[:60]!r} is no time zone. Use a name such as America/New_York")


@cache
def zone_keys() -> dict[str, str]:
    # "localtime" would mean another zone on every machine.
    keys = sorted(available_timezones() - {"localtime", "Factory"})
    return {key.casefold().replace("_", " "): key for key in keys}


def zone_in_words(key: str) -> str:
    """Such as "Irish time", "New York time" or "UTC"."""
    if key == IRISH_TIME.key:
        return "Irish time"
    is_place = "/" in key and not key.startswith("Etc/")
    return f"{key.rpartition('/')[2].replace('_', ' ')} time" if is_place else key
