"""One five-minute period, priced and explained."""

from collections.abc import Mapping
from datetime import datetime
from functools import cached_property
from typing import Any

import pandas as pd

from pricing.events.kinds import kind_of
from pricing.imbalance.explain import Explanation, explain
from pricing.imbalance.output import records, timed_records
from pricing.imbalance.prices import ImbalancePrices, price_stacks
from pricing.imbalance.rules_by_date import rules_of
from pricing.imbalance.stacks import Stacks, half_hour
from pricing.imbalance.what_if import StackChanges
from pricing.rules import Rules
from pricing.rules.imbalance import ImbalanceRules
from scheduler.errors import InputError

Row = dict[str, Any]


def with_event(period: Row, rules: Rules) -> Row:
    limits = period["price_cap"], rules.imbalance.price_floor, rules.high_price
    return period | {
        "event": None if period["price"] is None else kind_of(period["price"], *limits)
    }


class PricedPeriod:
    """Priced with the rest of its half hour, on which its price can depend."""

    def __init__(
        self,
        stacks: Stacks,
        start_time: datetime,
        rules: Rules,
        prices: ImbalancePrices | None = None,
    ) -> None:
        """`prices` are those of the stacks under the rules, if they are at hand."""
        self.stacks, self.start_time, self._rules = stacks, start_time, rules
        self.rules: ImbalanceRules = rules.imbalance
        self.prices = prices or price_stacks(stacks, self.rules)
        self.figures = with_event(timed_records(self.prices.periods.loc[[start_time]])[0], rules)
        self.applied = rules_of(self.figures, self.rules)

    @cached_property
    def settlement(self) -> Row:
        return timed_records(self.prices.settlement.loc[half_hour([self.start_time])])[0]

    @cached_property
    def actions(self) -> list[Row]:
        return self._own(self.prices.actions)

    @cached_property
    def dropped(self) -> list[Row]:
        return self._own(self.prices.dropped)

    def _own(self, actions: pd.DataFrame) -> list[Row]:
        own = actions[actions["start_time"] == self.start_time]
        return records(own.drop(columns="start_time").reset_index(names="id"))

    @cached_property
    def explanation(self) -> Explanation:
        return explain(self.prices, self.start_time, self.rules)

    def what_if(self, changes: StackChanges, parameters: Mapping[str, Any]) -> "PricedPeriod":
        """`parameters` replace those of the imbalance rules."""
        own = {action["id"] for action in self.actions + self.dropped}
        if strangers := sorted(changes.actions - own):
            raise InputError(f"This period has no action {strangers[0]}.")
        rules = self._rules.changed({"imbalance": dict(parameters)})
        return PricedPeriod(changes.apply(self.stacks), self.start_time, rules)
