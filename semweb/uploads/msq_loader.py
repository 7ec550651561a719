"""Finding published MSQ among files."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.urls import reverse

from pricing.published.msq import PublishedMsq
from pricing.published.roles import RUN_TYPES
from pricing.readers.msq import msq_from_tables
from pricing.readers.msq_table import MsqTable, msq_table
from pricing.readers.prices import sheet_table
from pricing.wording import formats
from pricing.wording.phrases import counted
from scheduler.files.schema import table_named
from scheduler.tables import Report
from scheduler.tables.problems import listed
from semweb.accounts.models import User
from semweb.prices.msq_store import MsqMerge, merge_msq, store_msq
from semweb.records.sources import MSQ, note_sources
from semweb.uploads.items import Item, Outcome, Reading


@dataclass
class MsqItem(Item):
    kind = "msq"

    schedules: list[PublishedMsq]  # Of one run type, in order of date.
    note: str

    @property
    def title(self) -> str:
        run = RUN_TYPES[self.schedules[0].run_type]
        return f"Published MSQ, {run}" if run else "Published MSQ"

    @cached_property
    def merge(self) -> MsqMerge:
        return merge_msq(self.schedules)

    @property
    def units(self) -> int:
        return len({unit for msq in self.schedules for unit in msq.msq_mw})

    @property
    def summary(self) -> str:
        first, last = (formats.calendar_date(self.schedules[at].trading_day) for at in (0, -1))
        unnamed = " No run is named, so it goes with each day's most final SMP and shadow price."
        return (
            f"{counted(self.units, 'unit')} on {counted(len(self.schedules), 'trading day')} from "
            f"{first} to {last}.{'' if self.schedules[0].run_type else unnamed} {self._change}"
        )

    @property
    def _change(self) -> str:
        if not self.merge.days:
            return "All were stored before."
        replaced = self.merge.replaced
        return f"New days: {self.merge.added:,}." + (
            f" Stored values that this replaces: {replaced:,}." if replaced else ""
        )

    def details(self) -> dict[str, Any]:
        counts = {"added": self.merge.added, "replaced": self.merge.replaced}
        return counts | {"trading_days": len(self.schedules), "units": self.units}

    def store(self, user: User | None) -> Outcome:
        message = self._change
        merge = store_msq(self.schedules, user=user, source=self.note)
        note_sources(self.sources, MSQ, [msq.trading_day for msq in self.schedules])
        return Outcome(self.title, message, reverse("events:uplift"), bool(merge.days))


def read_published_msq(reading: Reading) -> None:
    """A day's own `published` table is left to the day, even if it has dates."""
    names = {table_named(sheet.name) for file in reading.files for sheet in file.sheets}
    is_for_a_day = reading.answers.day is not None or "units" in names
    tables: list[MsqTable] = []
    files = []
    for file in reading.files:
        found = [
            (sheet, table)
            for sheet in file.sheets
            if not (is_for_a_day and table_named(sheet.name)) and (table := msq_table(sheet))
        ]
        tables += (table for _, table in found)
        files += [file] * bool(found)
        # A workbook's other sheets, and prices beside the MSQ, are left to the other loaders.
        for sheet, table in found:
            if not table.layout.obvious:
                file.sheets.remove(sheet)
        if found and not any(map(sheet_table, file.sheets)):
            file.claimed = True
    if not tables:
        return
    schedules = msq_from_tables(tables, Report(reading.report.warn))
    note = listed(dict.fromkeys(table.layout.table.file for table in tables), 3)
    for run_type in RUN_TYPES:
        if of_run := [msq for msq in schedules if msq.run_type == run_type]:
            reading.add(MsqItem(of_run, note), files)
