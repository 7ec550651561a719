"""Small stacks, written as (unit, price, quantity, unflagged) by minutes after 17:00."""

import json
from datetime import UTC, datetime, timedelta

from pricing.imbalance.output import period_texts
from pricing.imbalance.prices import price_stacks
from pricing.imbalance.stacks import Stacks
from pricing.rules.imbalance import ImbalanceRules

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


def period_records(prices):
    return [json.loads(text) for text in period_texts(prices)]


def actions_csv(by_minute):
    return "unit,start_time,price,quantity_mwh,so_flag,non_marginal_flag\n" + "".join(
        f"{unit},{at(minutes).isoformat()},{price},{quantity},{unflagged},1\n"
        for minutes, stack in by_minute.items()
        for unit, price, quantity, unflagged in stack
    )


def _report(name, rows, published="2024-01-15T17:40:00"):
    body = "".join(f"<{name} {row}/>\n" for row in rows)
    return f'<OutboundData DatasetName="{name}" PublishTime="{published}">{body}</OutboundData>'


def actions_xml(by_minute, **report):
    rows = [
        f'StartTime="{at(minutes):%Y-%m-%dT%H:%M:%S}" ResourceName="{unit}" PBOA="{price}" '
        f'QBOA="{quantity}" Rank="{rank}" SoFlag="{unflagged}" NonMarginalFlag="1"'
        for minutes, stack in by_minute.items()
        for rank, (unit, price, quantity, unflagged) in enumerate(stack, 1)
    ]
    return _report("PUB_5MinImbalPrcSuppInfo", rows, **report)


_FIRST = 'StartTime="2024-01-15T17:00:00"'
PRICE_XML = _report(
    "PUB_5MinImbalPrc", [f'{_FIRST} ImbalancePrice="80" PMEA="80" QPAR="1" MarketBackupPrice="55"']
)
SETTLEMENT_XML = _report("PUB_30MinAvgImbalPrc", [f'{_FIRST} ImbalanceSettlementPrice="75.5"'])
