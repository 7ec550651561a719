"""Small stacks, written as (unit, price, quantity, unflagged) by minutes after 17:00."""

from datetime import UTC, datetime, timedelta

from pricing.imbalance.prices import price_stacks
from pricing.imbalance.rules import ImbalanceRules
from pricing.imbalance.stacks import Stacks

START = datetime(2024, 1, 15, 17, tzinfo=UTC)

# QNIV 12, PMEA 80. B and C give 9, so 3 of D come back, at 80. The dearest 10 MWh are those 3,
# 4 of C and 3 of B: (7 x 80 + 3 x 50) / 10 = 71.
SHORT = [("A", 30, -2, 1), ("B", 50, 5, 1), ("C", 80, 4, 1), ("D", 300, 5, 0)]
ALL_FLAGGED = [("A", 40, 6, 0), ("B", 90, 6, 0)]  # (6 x 90 + 4 x 40) / 10 = 70.
BALANCED = [("A", 30, -0.3, 1), ("B", 50, 0.1 + 0.2, 1)]


def at(minutes):
    return START + timedelta(minutes=minutes)


def stacks_of(by_minute, **figures):
    """`figures` are those of the first period, such as backup_price."""
    actions = [
        {
            "start_time": at(minutes),
            "unit": unit,
            "price": price,
            "quantity_mwh": quantity,
            "so_flag": unflagged,
            "non_marginal_flag": 1,
        }
        for minutes, stack in by_minute.items()
        for unit, price, quantity, unflagged in stack
    ]
    return Stacks.of(actions, [{"start_time": at(min(by_minute)), **figures}])


def priced(stack, **rules):
    """One period's row, and its actions."""
    prices = price_stacks(stacks_of({0: stack}), ImbalanceRules(**rules))
    return prices.periods.iloc[0], prices.actions
