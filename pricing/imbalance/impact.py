"""What other rules would have done to some periods. Impacts add up over days."""

from collections.abc import Iterable
from typing import Self

import pandas as pd

from pricing.imbalance.prices import BACKUP_BASES, ROUNDING, ImbalancePrices, price_stacks
from pricing.imbalance.stacks import Stacks
from pricing.rules.imbalance import ImbalanceRules
from scheduler.immutable import Record


class Side(Record):
    """Under one set of rules. Sums are over what has a price under both."""

    all_flagged: int = 0
    on_backup: int = 0  # Periods that call for the back-up price, whether or not there is one.
    unpriced: int = 0
    spikes: int = 0
    price_sum: float = 0
    settlement_sum: float = 0


class Impact(Record):
    periods: int = 0
    compared: int = 0  # Periods with a price under both rules.
    changed: int = 0
    half_hours: int = 0  # With a settlement price under both.
    half_hours_changed: int = 0
    baseline: Side
    proposed: Side

    @classmethod
    def total(cls, impacts: Iterable["Impact"]) -> Self:
        rows = [impact.model_dump() for impact in impacts]
        counts = {k: sum(row[k] for row in rows) for k in cls.model_fields if k not in _SIDES}
        sides = {s: {k: sum(row[s][k] for row in rows) for k in Side.model_fields} for s in _SIDES}
        return cls.model_validate(counts | sides)


_SIDES = ("baseline", "proposed")


def compare(
    stacks: Stacks,
    baseline: ImbalanceRules,
    proposed: ImbalanceRules,
    high_prices: tuple[float, float],
) -> tuple[Impact, pd.DataFrame]:
    """The impact, and both prices of each period whose price differs or is lost or gained."""
    both = price_stacks(stacks, baseline), price_stacks(stacks, proposed)
    prices = pd.DataFrame({s: one.periods["price"] for s, one in zip(_SIDES, both, strict=True)})
    halves = pd.DataFrame({s: one.settlement["price"] for s, one in zip(_SIDES, both, strict=True)})

    def side(name: str, one: ImbalancePrices, rules: ImbalanceRules, high_price: float) -> Side:
        price = prices[name]
        extreme = (price >= one.periods["price_cap"]) | (price <= rules.price_floor)
        return Side(
            all_flagged=int(one.periods["all_flagged"].sum()),
            on_backup=int(one.periods["basis"].isin(BACKUP_BASES).sum()),
            unpriced=int(price.isna().sum()),
            spikes=int((extreme | (price > high_price)).sum()),
            price_sum=prices.dropna()[name].sum(),
            settlement_sum=halves.dropna()[name].sum(),
        )

    impact = Impact(
        periods=len(prices),
        compared=len(prices.dropna()),
        changed=int(_moved(prices).sum()),
        half_hours=len(halves.dropna()),
        half_hours_changed=int(_moved(halves).sum()),
        baseline=side("baseline", both[0], baseline, high_prices[0]),
        proposed=side("proposed", both[1], proposed, high_prices[1]),
    )
    return impact, prices[_moved(prices) | (prices.count(axis=1) == 1)]


def _moved(prices: pd.DataFrame) -> "pd.Series[bool]":
    return (prices["proposed"] - prices["baseline"]).abs() >= ROUNDING["price"]
