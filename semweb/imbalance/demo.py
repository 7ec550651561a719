"""A synthetic balancing day: a trip at the evening peak, and a night period with all flagged."""

import math
import random
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

from pricing.imbalance.stacks import PERIOD, Stacks
from pricing.markets import IMBALANCE
from semweb.prices.stack_store import store_stacks

TRADING_DAY = date(2019, 1, 16)
_TRIP = 222  # 17:30
_ALL_FLAGGED = 51  # 03:15

# Unit, price, and the most that it gives in five minutes, in MWh.
_OFFERS = [
    *((f"Gas {n}", 52 + 7 * n, 5.5) for n in range(1, 7)),
    ("Storage", 128, 6),
    ("Peaker 1", 215, 4.5),
    ("Peaker 2", 340, 4.5),
    ("Demand response", 890, 3),
    ("Oil reserve", 3200, 12),
]
_BIDS = [
    *((f"Gas {n}", 8 + 5 * n, 5) for n in range(7, 1, -1)),
    ("Coal 1", 9, 8),
    ("Wind", -35, 30),
]


def add_imbalance_day(days: Mapping[str, object]) -> None:
    store_stacks(synthetic_stacks(), user=None, synthetic=True)


def synthetic_stacks() -> Stacks:
    draw = random.Random(2019)
    start, actions, figures, drift = IMBALANCE.day_start(TRADING_DAY), [], [], 0.0
    for t in range(288):
        drift = 0.88 * drift + draw.gauss(0, 2.2)
        evening = math.exp(-(((t - 220) / 30) ** 2))
        trip = 33 * math.exp(-(t - _TRIP) / 7) if t >= _TRIP else 0
        wanted_mwh = 22 * evening - 16 * math.exp(-(((t - 55) / 35) ** 2)) + trip
        wanted_mwh += drift * (1 - evening)
        time = start + PERIOD * t
        actions += [
            {"start_time": time, **a} for a in _actions(draw, wanted_mwh, t == _ALL_FLAGGED)
        ]
        backup = 58 + 40 * math.exp(-(((t // 6 - 37) / 6) ** 2))
        figures.append({"start_time": time, "backup_price": round(backup, 2)})
    return Stacks.of(actions, figures)


def _actions(draw: random.Random, wanted_mwh: float, all_flagged: bool) -> Iterator[dict[str, Any]]:
    """Two actions for the network's sake, and then energy in merit order. The last is marginal."""
    for unit, price, way in ("Northern gas", 145, 1), ("Western wind", -20, -1):
        yield _action(unit, price, way * draw.uniform(4, 5), so_flag=0, marginal=False)
    left, sign = abs(wanted_mwh), math.copysign(1, wanted_mwh)
    for unit, price, most_mwh in _OFFERS if sign > 0 else _BIDS:
        if left <= 0:
            break
        mwh = min(left, most_mwh)
        left -= mwh
        if left <= 0 and all_flagged:
            # As in Mod_06_18: the one unflagged action falls below DMAT.
            yield _action(unit, price, sign * mwh, so_flag=0, marginal=False)
            mwh = 0.1
        else:
            mwh = max(mwh, 0.2)
        yield _action(unit, price * draw.uniform(0.98, 1.02), sign * mwh, 1, marginal=left <= 0)


def _action(unit: str, price: float, mwh: float, so_flag: int, marginal: bool) -> dict[str, Any]:
    flags = {"so_flag": so_flag, "non_marginal_flag": int(marginal)}
    return {"unit": unit, "price": round(price, 2), "quantity_mwh": round(mwh, 3), **flags}
