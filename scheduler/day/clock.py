"""Irish clock time: when a trading day and its periods start."""

from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

IRISH_TIME = ZoneInfo("Europe/Dublin")


def day_start(trading_day: date) -> datetime:
    """06:00 Irish time as UTC, in which arithmetic is right across a clock change."""
    return datetime.combine(trading_day, time(6), IRISH_TIME).astimezone(UTC)


def day_minutes(trading_day: date | None) -> float:
    """The trading day's length: 23, 24 or 25 hours."""
    if trading_day is None:
        return 24 * 60
    length = day_start(trading_day + timedelta(days=1)) - day_start(trading_day)
    return length.total_seconds() / 60
