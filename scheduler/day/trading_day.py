"""A trading day: its tables, immutable and in an order that does not depend on the file's."""

import hashlib
import json
import math
from datetime import date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from pydantic import ValidationInfo, field_validator

from scheduler.day import rows
from scheduler.day.clock import day_minutes, day_start
from scheduler.immutable import Record

# The columns that tell one row of a table from another.
TABLE_KEYS: dict[str, tuple[str, ...]] = {
    "demand": ("period",),
    "units": ("unit",),
    "offers": ("unit", "period", "quantity_mw"),
    "availability": ("unit", "period"),
    "reservoirs": ("reservoir",),
    "interconnectors": ("interconnector",),
    "transfer_capacity": ("interconnector", "period"),
    "forbidden_regions": ("unit", "from_mw"),
    "published": ("unit", "period"),
}


class Day(Record):
    """The inputs of one market run.

    `read_day` and `day_from_tables` make one and check the tables against each other.
    `Day.model_validate` checks cells only, and is for tables that passed those checks before.
    """

    day: rows.DayRow
    demand: tuple[rows.DemandRow, ...]
    units: tuple[rows.UnitRow, ...]
    offers: tuple[rows.OfferRow, ...] = ()
    availability: tuple[rows.AvailabilityRow, ...] = ()
    reservoirs: tuple[rows.ReservoirRow, ...] = ()
    interconnectors: tuple[rows.InterconnectorRow, ...] = ()
    transfer_capacity: tuple[rows.TransferCapacityRow, ...] = ()
    forbidden_regions: tuple[rows.ForbiddenRegionRow, ...] = ()
    published: tuple[rows.PublishedRow, ...] = ()

    @field_validator(*TABLE_KEYS)
    @classmethod
    def _sort(cls, table: tuple[Record, ...], info: ValidationInfo) -> tuple[Record, ...]:
        keys = TABLE_KEYS[str(info.field_name)]
        return tuple(sorted(table, key=lambda row: [getattr(row, key) or 0 for key in keys]))

    @property
    def trading_day(self) -> date | None:
        return self.day.trading_day

    @property
    def _first_date(self) -> date | None:
        return self.trading_day and self.trading_day - timedelta(days=self.day.starts_day_before)

    @property
    def periods(self) -> int:
        """Periods in the horizon: the trading day and its overlap."""
        return len(self.demand)

    @property
    def period_hours(self) -> float:
        """TPD, the Trading Period Duration."""
        return self.day.period_minutes / 60

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.day.timezone)

    @property
    def trading_periods(self) -> int:
        minutes = day_minutes(self._first_date, self.day.start_time, self.zone)
        whole_day = math.ceil(minutes / self.day.period_minutes - 1e-9)
        return min(self.day.trading_periods or whole_day, self.periods)

    def period_start(self, period: int) -> datetime:
        """When a period, counted from 1, starts on the day's clock. Undated: on 1 Jan 2000."""
        start = day_start(self._first_date or date(2000, 1, 1), self.day.start_time, self.zone)
        return (start + timedelta(hours=self.period_hours * (period - 1))).astimezone(self.zone)

    def to_tables(self) -> dict[str, Any]:
        """The JSON form of the day, without the cells and tables that hold their default."""
        return self.model_dump(mode="json", exclude_defaults=True)

    def content_hash(self) -> str:
        """SHA-256 of the content: the same for any container and row order."""
        text = json.dumps(self.to_tables(), sort_keys=True, separators=(",", ":"))
        return hashlib.sha256(text.encode()).hexdigest()
