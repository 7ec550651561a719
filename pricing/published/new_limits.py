"""A cap or floor tried on published prices. It assumes that nobody would have bid otherwise."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from math import inf

import numpy as np

from pricing.published.market_prices import Priced
from pricing.published.period_figures import known_sum
from scheduler.arrays import Flags, Floats
from scheduler.errors import InputError
from scheduler.immutable import Record

LARGEST = 50
_HALF_CENT = 0.005


class ChangedPrice(Record):
    start_time: datetime
    trading_day: date
    series: str  # In the market's words.
    published: float
    proposed: float
    cost_change: float | None


class Repriced(Record):
    cap: float | None
    floor: float | None
    periods: int = 0  # That change.
    periods_tried: int = 0
    mean_change: float | None = None
    cost_change: float | None = None  # None where none of the periods that change has a volume.
    uncosted_periods: int = 0  # That change, and have no volume.
    # Published at a cap that is raised, or a floor that is lowered: their new price is not known.
    at_old_limit: int = 0
    # Settlement prices that were clipped as they stand, for want of their five-minute prices.
    without_five_minute: int = 0
    largest: tuple[ChangedPrice, ...] = ()


def reprice(parts: Sequence[Priced], cap: float | None, floor: float | None) -> Repriced:
    """Of one price, or of several that cover different days of one market."""
    top, bottom = inf if cap is None else cap, -inf if floor is None else floor
    if bottom >= top:
        raise InputError("The floor must be below the cap.")
    counts = dict.fromkeys(("periods", "uncosted_periods", "at_old_limit"), 0)
    counts |= {"periods_tried": 0, "without_five_minute": 0}
    costs, largest, moved, hours = [np.empty(0)], list[ChangedPrice](), 0.0, 0.0
    has_volume = False
    for part in parts:
        price = part.price
        new, at_limit, recomputed = _new_prices(part, cap, floor)
        change = new - price.values
        cost = change * part.volume_mwh * price.shares
        marked = {
            "periods": change != 0,
            "uncosted_periods": (change != 0) & np.isnan(cost),
            "at_old_limit": at_limit,
            "without_five_minute": ~recomputed & part.is_settlement,
        }
        for name, rows in marked.items():
            counts[name] += np.unique(price.periods[rows]).size
        counts["periods_tried"] += round(price.shares.sum())
        costs.append(cost[change != 0])
        has_volume = has_volume or bool(part.volume_labels)
        moved += float(change @ price.shares) * price.minutes
        hours += price.shares.sum() * price.minutes
        largest += _largest(part, new, cost)
    largest.sort(key=lambda one: -abs(one.proposed - one.published))
    return Repriced(
        cap=cap,
        floor=floor,
        mean_change=moved / hours if hours else None,
        cost_change=0 if has_volume and not counts["periods"] else known_sum(np.hstack(costs)),
        largest=tuple(largest[:LARGEST]),
        **counts,
    )


def _new_prices(
    part: Priced, cap: float | None, floor: float | None
) -> tuple[Floats, Flags, Flags]:
    """And which rows stood at a limit that is widened, and which came from five-minute prices."""
    price, (old_cap, old_floor) = part.price, part.limits
    new = price.values.clip(-inf if floor is None else floor, inf if cap is None else cap)
    at_limit = np.zeros(new.size, bool)
    if cap is not None:
        at_limit |= (price.values >= old_cap) & (cap > np.maximum(old_cap, price.values))
    if floor is not None:
        at_limit |= (price.values <= old_floor) & (floor < np.minimum(old_floor, price.values))
    if not (fine := part.five_minute):
        return new, at_limit, np.zeros(new.size, bool)
    clipped, fine_at_limit, _ = _new_prices(Priced(fine), cap, floor)
    mean, count = fine.mean_in(price, clipped)
    whole = np.isclose(count, price.minutes / fine.minutes)
    # The published mean is rounded, so it stands unless one of its prices moves it.
    moves = np.abs(fine.mean_in(price, clipped - fine.values)[0]) >= _HALF_CENT
    at_limit |= fine.mean_in(price, fine_at_limit.astype(float))[0] > 0
    return np.where(whole & moves, mean, new), at_limit, whole


def _largest(part: Priced, new: Floats, cost: Floats) -> Iterator[ChangedPrice]:
    price = part.price
    changed = np.flatnonzero(new != price.values)
    for row in changed[np.argsort(-np.abs(new - price.values)[changed], kind="stable")][:LARGEST]:
        yield ChangedPrice(
            start_time=datetime.fromtimestamp(price.starts[row], price.market.clock),
            trading_day=price.days[price.day_of[row]],
            series=part.label,
            published=price.values[row],
            proposed=new[row],
            cost_change=None if np.isnan(cost[row]) else cost[row],
        )
