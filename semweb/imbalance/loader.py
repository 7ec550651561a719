"""Finding imbalance reports and tables of actions among the files that are loaded or uploaded."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.urls import reverse

from pricing.imbalance.stacks import Stacks
from pricing.readers import semo_reports
from pricing.readers.imbalance.files import is_action_table, stacks_from_sources
from pricing.readers.imbalance.rows import ActionRow
from pricing.wording import formats
from pricing.wording.phrases import counted
from scheduler.tables import find_table
from semweb.accounts.models import User
from semweb.prices.stack_store import Changes, changes_from, store_stacks
from semweb.records.sources import STACKS, note_sources
from semweb.uploads.items import File, Item, Outcome, Reading


@dataclass
class StacksItem(Item):
    kind = "imbalance"

    stacks: Stacks

    @property
    def title(self) -> str:
        return "Imbalance actions" if len(self.stacks.actions) else "Published imbalance figures"

    @cached_property
    def changes(self) -> Changes:
        return changes_from(self.stacks)

    @property
    def summary(self) -> str:
        times = self.stacks.actions["start_time"]
        if times.empty:
            return f"To stand beside the stacks of the same periods. {self._change}"
        return (
            f"{counted(len(times), 'accepted action')} in {counted(times.nunique(), 'period')}, "
            f"from {formats.moment(times.min())} to {formats.moment(times.max())}. {self._change}"
        )

    @property
    def _change(self) -> str:
        if not self.changes.periods:
            return "All were stored before."
        corrected = self.changes.corrected
        replaced = f" Periods whose stored data this replaces: {corrected:,}." if corrected else ""
        return f"Periods with new data: {self.changes.added:,}.{replaced}"

    @property
    def basis(self) -> str:
        return f"{self.changes.added} {self.changes.outdated}"

    def details(self) -> dict[str, Any]:
        counts = {"added": self.changes.added, "corrected": self.changes.corrected}
        return counts | {"actions": len(self.stacks.actions)}

    def store(self, user: User | None) -> Outcome:
        message, changed = self._change, bool(self.changes.periods)
        days = store_stacks(self.stacks, user=user)
        note_sources(self.sources, STACKS, [day.trading_day for day in days])
        url = days[0].get_absolute_url() if len(days) == 1 else reverse("imbalance:list")
        return Outcome(self.title, message, url, changed)


def read_imbalance(reading: Reading) -> None:
    files = [file for file in reading.files if _is_ours(file)]
    for file in files:
        file.claimed = True
    if files:
        # A report of its own, since the shared one may hold errors from other kinds of file.
        report = reading.report.apart()
        stacks = stacks_from_sources((file.source for file in files), report)
        if len(stacks.actions) or len(stacks.periods) or len(stacks.settlement_prices):
            reading.add(StacksItem(stacks), files)


def _is_ours(file: File) -> bool:
    if semo_reports.report_name(file.source.data) in semo_reports.REPORTS:
        return True
    return not file.claimed and any(
        is_action_table(find_table(sheet, ActionRow).headers) for sheet in file.sheets
    )
