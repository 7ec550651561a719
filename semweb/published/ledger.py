"""Uplift by unit and month: what each unit recovered, and what the market paid for it."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, TypeVar

from pricing.markets import SEM
from pricing.published.attribution import AttributedSpell, Attribution
from semweb.prices.models import MsqDay, Series, between
from semweb.prices.published_day import DayInStore, published_days

_DAYS_AT_ONCE = 200
Key = TypeVar("Key")


class Entry(NamedTuple):
    day: DayInStore
    smp: Series
    spell: AttributedSpell

    @property
    def month(self) -> date:
        return self.day.trading_day.replace(day=1)


@dataclass
class Account:
    spells: int = 0
    shortfall: float = 0
    market_paid: float = 0
    doubtful: int = 0  # Spells that another unit fits as well.

    @property
    def multiple(self) -> float | None:
        """What the market paid for each euro recovered."""
        return self.market_paid / self.shortfall if self.shortfall else None


@dataclass
class Ledger:
    days: list[Attribution] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    unpriced: int = 0  # Days that have MSQ, but no SMP and shadow price to go with it.
    pending: int = 0  # Days that there was no time to work out.

    @property
    def unexplained(self) -> list[Attribution]:
        return [day for day in self.days if not day.explained]

    def accounts(self, key: Callable[[Entry], Key]) -> dict[Key, Account]:
        """The dearest to the market first."""
        found: dict[Key, Account] = defaultdict(Account)
        for entry in self.entries:
            account = found[key(entry)]
            account.spells += 1
            account.shortfall += entry.spell.shortfall
            account.market_paid += entry.spell.market_paid
            account.doubtful += bool(entry.spell.alternatives)
        return dict(sorted(found.items(), key=lambda item: -item[1].market_paid))

    def by_month_and_unit(self) -> list[tuple[date, str, Account]]:
        accounts = self.accounts(lambda entry: (entry.month, entry.spell.unit))
        return sorted(((*key, one) for key, one in accounts.items()), key=lambda row: row[0])


def uplift_ledger(
    first: date | None = None,
    last: date | None = None,
    *,
    synthetic: bool = False,
    unit: str = "",
    seconds: float = math.inf,
) -> Ledger:
    """Of each day's most final run that has MSQ. After `seconds`, no new day is worked out."""
    stored = MsqDay.objects.filter(between(first, last), synthetic=synthetic)
    dates = sorted(set(stored.values_list("trading_day", flat=True)))
    ledger, deadline = Ledger(), time.monotonic() + seconds
    for day in _days(dates):
        smp = min(day.schedules(), key=lambda series: series.rank, default=None)
        if smp is None or day.synthetic != synthetic or smp.currency != SEM.currency:
            continue
        if time.monotonic() > deadline and not day.is_attributed(smp):
            ledger.pending += 1
        elif found := day.attribution(smp):
            ledger.days.append(found)
            ledger.entries += (Entry(day, smp, s) for s in found.spells if unit in ("", s.unit))
    ledger.unpriced = len(dates) - len(ledger.days) - ledger.pending
    return ledger


def _days(dates: list[date]) -> Iterator[DayInStore]:
    for start in range(0, len(dates), _DAYS_AT_ONCE):
        yield from published_days(dates[start:][:_DAYS_AT_ONCE], ("smp", "price", "shadow_price"))
