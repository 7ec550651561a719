"""A trading day's types and clock."""

from scheduler.day.trading_day import TABLE_KEYS, Day

__all__ = ["TABLE_KEYS", "Day"]
