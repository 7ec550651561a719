"""A day that has been read, and how it compares with the stored one."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from pricing.wording import formats
from pricing.wording.phrases import counted
from scheduler.day import Day
from scheduler.files import Change, diff_days
from scheduler.settings import SolveOptions
from semweb.accounts.models import User
from semweb.days.models import DayVersion, StoredDay
from semweb.days.store import name_for, store_day
from semweb.days.supply import Supply
from semweb.days.unit_table import units_table
from semweb.records.sources import note_sources
from semweb.runs.running import queue_run
from semweb.studies.screens import Screened
from semweb.ui.charts import Chart
from semweb.ui.tables import Table
from semweb.uploads.changes import MOST_SHOWN, changes_in_words, changes_table
from semweb.uploads.charts import day_charts
from semweb.uploads.items import Item, Outcome


@dataclass
class DayItem(Item):
    kind = "day"
    template = "uploads/day_preview.html"

    day: Day
    name: str
    note: str
    queue_run: bool

    @cached_property
    def title(self) -> str:
        return name_for(self.day, self.name)

    @cached_property
    def current(self) -> DayVersion | None:
        return DayVersion.objects.filter(current_of__name=self.title).first()

    @cached_property
    def changes(self) -> list[Change]:
        return diff_days(self.current.inputs, self.day) if self.current else []

    @cached_property
    def screened(self) -> Screened:
        """Against the data that it corrects, or else against the days before."""
        is_alike = self.current and self.current.currency == self.day.day.currency
        return Screened.of(self.day, [self.current] if self.current and is_alike else None)

    @property
    def same_date(self) -> list[StoredDay]:
        """Stored days that this might have been meant as a new version of."""
        if self.current or self.day.trading_day is None:
            return []
        days = StoredDay.objects.filter(trading_day=self.day.trading_day)
        return list(days.filter(run_type=self.day.day.run_type)[:5])

    @property
    def summary(self) -> str:
        day = self.day
        what = (
            f"{formats.calendar_date(day.trading_day)}, {day.day.run_type}: "
            f"{counted(len(day.units), 'unit')} and {counted(day.periods, 'period')}."
        )
        if self.current is None:
            return f"{what} A new day."
        if not self.changes:
            return f"{what} The same as {self.current.label}, so there will be no new version."
        return f"{what} Against {self.current.label}: {changes_in_words(self.changes)}."

    @property
    def charts(self) -> list[Chart]:
        return day_charts(self.day)

    @property
    def units(self) -> Table:
        return units_table(Supply(self.day))

    @property
    def changes_shown(self) -> Table:
        return changes_table(self.changes[:MOST_SHOWN])

    @property
    def peak_demand_mw(self) -> float:
        return max(row.schedule_demand_mw for row in self.day.demand)

    @property
    def basis(self) -> str:
        return self.current.content_hash if self.current else ""

    def details(self) -> dict[str, Any]:
        return {
            "trading_day": str(self.day.trading_day),
            "run_type": self.day.day.run_type,
            "units": len(self.day.units),
            "periods": self.day.periods,
            "stored_version": self.current.pk if self.current else None,
            "jumps": [jump.model_dump() for jump in self.screened.screens.jumps],
            "change_count": len(self.changes),
            "changes": [asdict(change) for change in self.changes[:MOST_SHOWN]],
        }

    def store(self, user: User | None) -> Outcome:
        version, created = store_day(self.day, self.name, user=user, note=self.note)
        note_sources(self.sources, version, [version.day.trading_day])
        message = f"Stored as {version.label}." if created else f"The same as {version.label}."
        if self.queue_run:
            run = queue_run(version, user=user, options=SolveOptions(solver="policy"), batch=True)
            message += f" Run {run.pk} is queued." if run.is_pending else f" See run {run.pk}."
        return Outcome(version.day.name, message, version.day.get_absolute_url(), created)
