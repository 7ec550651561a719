"""A trading day's types and clock."""

from scheduler.day.trading_day import Day

__all__ = ["Day"]
