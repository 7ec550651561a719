"""A stored day or period, priced. Pages and the API both read from these."""

from collections.abc import Mapping
from datetime import datetime
from functools import cached_property
from typing import Any

from django.http import Http404

from pricing.events.kinds import kind_of
from pricing.imbalance.explain import Explanation, explain
from pricing.imbalance.output import records, timed_records
from pricing.imbalance.prices import ImbalancePrices, price_stacks
from pricing.imbalance.rules_by_date import rules_of
from pricing.imbalance.stacks import HALF_HOUR, Stacks, half_hour
from pricing.imbalance.what_if import StackChanges
from pricing.rules import Rules
from pricing.rules.imbalance import ImbalanceRules
from scheduler.errors import InputError
from semweb.prices.models import ImbalanceDay
from semweb.prices.stack_periods import stacks_of
from semweb.runs.rules import rules_in_force

Row = dict[str, Any]
_EDITION = 2  # Of the calculation. Raise it when the same rules can give another price.


def summary_rules(rules: Rules) -> Row:
    """All that a day's summary depends on."""
    return rules.model_dump(mode="json", include={"imbalance", "high_price"}) | {
        "edition": _EDITION
    }


def _with_event(period: Row, rules: Rules) -> Row:
    limits = period["price_cap"], rules.imbalance.price_floor, rules.high_price
    return period | {
        "event": None if period["price"] is None else kind_of(period["price"], *limits)
    }


class PricedDay:
    """Under the rules in force on the day, unless others are given."""

    def __init__(self, day: ImbalanceDay, rules: Rules | None = None) -> None:
        self.day = day
        self.rules = rules or rules_in_force(day.trading_day)
        self.summary_rules = summary_rules(self.rules)

    @cached_property
    def stacks(self) -> Stacks:
        return stacks_of(self.day.periods.filter(current=True))

    @cached_property
    def prices(self) -> ImbalancePrices:
        return price_stacks(self.stacks, self.rules.imbalance)

    @cached_property
    def periods(self) -> list[Row]:
        rows = self.numbered(timed_records(self.prices.periods))
        return [_with_event(row, self.rules) for row in rows]

    @cached_property
    def half_hours(self) -> list[Row]:
        return self.numbered(timed_records(self.prices.settlement))

    def half_hour_of(self, period: Row) -> Row:
        return next(h for h in self.half_hours if 0 <= period["number"] - h["number"] < 6)

    def numbered(self, rows: list[Row]) -> list[Row]:
        for row in rows:
            row["start_time"] = datetime.fromisoformat(row["start_time"])
            row["number"] = self.day.number_of(row["start_time"])
        return rows


class PricedPeriod:
    """One period, priced with the rest of its half hour, on which its price can depend."""

    def __init__(self, stacks: Stacks, start_time: datetime, rules: Rules) -> None:
        self.stacks, self.start_time, self._rules = stacks, start_time, rules
        self.rules: ImbalanceRules = rules.imbalance
        self.prices = prices = price_stacks(stacks, self.rules)
        self.figures = _with_event(timed_records(prices.periods.loc[[start_time]])[0], rules)
        self.applied = rules_of(self.figures, self.rules)
        self.settlement: Row = timed_records(prices.settlement)[0]
        self.actions, self.dropped = (
            records(
                frame[frame["start_time"] == start_time]
                .drop(columns="start_time")
                .reset_index(names="id")
            )
            for frame in (prices.actions, prices.dropped)
        )

    @classmethod
    def stored(cls, day: ImbalanceDay, number: int) -> "PricedPeriod":
        start = day.start_of(min(number, day.length + 1))
        first = half_hour([start])[0]
        rows = day.periods.filter(
            current=True, start_time__gte=first, start_time__lt=first + HALF_HOUR
        )
        # This period first, so that its actions' ids stay put when other periods arrive.
        ordered = sorted(rows, key=lambda row: row.start_time != start)
        own = ordered[0].facts if ordered and ordered[0].start_time == start else {}
        on_backup = own.get("backup_used") and any(row.has_stack for row in ordered)
        if "actions" not in own and not on_backup:
            raise Http404(f"No actions are stored for period {number} of {day}.")
        return cls(stacks_of(ordered), start, rules_in_force(day.trading_day))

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
