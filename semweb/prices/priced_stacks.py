"""A stored day or period, priced. Pages and the API both read from these."""

from datetime import datetime
from functools import cached_property

from django.http import Http404

from pricing.findings.finding import Finding
from pricing.findings.imbalance import periods_finding
from pricing.imbalance.output import timed_records
from pricing.imbalance.period import PricedPeriod, Row, with_event
from pricing.imbalance.prices import ImbalancePrices, price_stacks
from pricing.imbalance.stacks import HALF_HOUR, Stacks, half_hour
from pricing.rules import Rules
from semweb.prices.models import ImbalanceDay
from semweb.prices.stack_periods import stacks_of
from semweb.runs.rules import rules_in_force

_EDITION = 2  # Of the calculation. Raise it when the same rules can give another price.


def summary_rules(rules: Rules) -> Row:
    """All that a day's summary depends on."""
    return rules.model_dump(mode="json", include={"imbalance", "high_price"}) | {
        "edition": _EDITION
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
        return [with_event(row, self.rules) for row in rows]

    @cached_property
    def half_hours(self) -> list[Row]:
        return self.numbered(timed_records(self.prices.settlement))

    @property
    def finding(self) -> Finding:
        published = int(self.stacks.periods["published_price"].count())
        return periods_finding(self.prices, self.rules, published)

    def half_hour_of(self, period: Row) -> Row:
        return next(h for h in self.half_hours if 0 <= period["number"] - h["number"] < 6)

    def numbered(self, rows: list[Row]) -> list[Row]:
        for row in rows:
            row["start_time"] = datetime.fromisoformat(row["start_time"])
            row["number"] = self.day.number_of(row["start_time"])
        return rows


def stored_period(day: ImbalanceDay, number: int) -> PricedPeriod:
    start = day.start_of(min(number, day.length + 1))
    first = half_hour([start])[0]
    rows = day.periods.filter(current=True, start_time__gte=first, start_time__lt=first + HALF_HOUR)
    # This period first, so that its actions' ids stay put when other periods arrive.
    ordered = sorted(rows, key=lambda row: row.start_time != start)
    own = ordered[0].facts if ordered and ordered[0].start_time == start else {}
    on_backup = own.get("backup_used") and any(row.has_stack for row in ordered)
    if "actions" not in own and not on_backup:
        raise Http404(f"No actions are stored for period {number} of {day}.")
    return PricedPeriod(stacks_of(ordered), start, rules_in_force(day.trading_day))
