"""Screens on a day of offers. They are reasons to look, and never findings of abuse."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from statistics import median
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.day import Day
from scheduler.errors import InputError
from scheduler.immutable import Record
from scheduler.model.instance import Instance
from scheduler.model.offers import curve_by_period, offer_curves
from scheduler.settings import SchedulingRules

if TYPE_CHECKING:
    import pandas as pd

_NOISE = 1e-6
JUMP = 5  # Half of a slipped decimal point, so that one shows beside an ordinary move.
ChangeKind = Literal["availability", "offer"]


class UnitChange(Record):
    """Availability that was withdrawn, in MWh, or a rise in the cost of an offer, in money."""

    unit: str
    owner: str | None
    kind: ChangeKind
    amount: float
    share: float | None  # Of what it was. None for an offer that cost nothing or less.
    fleet_share: float | None  # The median of all units' changes, up and down.
    per_mwh: float | None = None  # Of an offer.
    absent: bool = False
    like: int = 0  # The place, among the earlier days, of the one nearest to the median.


class Jump(Record):
    """A figure that is at least `JUMP` times what it was, or at most that part of it."""

    unit: str
    figure: str
    before: float
    after: float


class Screens(Record):
    """The first five have an entry for each trading period."""

    residual_supply_index: tuple[float | None, ...]  # None where demand is not above 0.
    largest_owner: tuple[str, ...]
    largest_owner_mw: tuple[float, ...]
    available_mw: tuple[float, ...]
    demand_mw: tuple[float, ...]
    units_without_owner: int  # Each counts as its own owner.
    against: tuple[date | None, ...] = ()
    changes: tuple[UnitChange, ...] = ()  # Each kind largest first.
    jumps: tuple[Jump, ...] = ()  # The furthest first.

    @property
    def pivotal_periods(self) -> list[int]:
        by_period = enumerate(self.residual_supply_index, 1)
        return [period for period, index in by_period if index is not None and index < 1]

    @property
    def tightest_period(self) -> int | None:
        known = [(i, p) for p, i in enumerate(self.residual_supply_index, 1) if i is not None]
        return min(known)[1] if known else None

    def changes_of(self, kind: ChangeKind) -> list[UnitChange]:
        return [change for change in self.changes if change.kind == kind]

    def frames(self) -> tuple["pd.DataFrame", "pd.DataFrame"]:
        """The periods, counted from 1, and the changes."""
        import pandas as pd

        index = pd.RangeIndex(1, len(self.demand_mw) + 1, name="period")
        by_period = {name: getattr(self, name) for name in list(Screens.model_fields)[:5]}
        changes = pd.DataFrame(map(dict, self.changes), columns=list(UnitChange.model_fields))
        return pd.DataFrame(by_period, index), changes


def matching_periods(day: Day, earlier: Day) -> Ints:
    """For each period of the horizon, the place of the earlier day's at the same time of day."""

    def minutes(one: Day) -> Floats:
        times = [one.period_start(p).replace(tzinfo=None) for p in range(1, one.periods + 1)]
        return np.array([(time - times[0]).total_seconds() / 60 for time in times])

    own, theirs = minutes(day), np.maximum.accumulate(minutes(earlier))
    starts = [one.day.start_time.hour * 60 + one.day.start_time.minute for one in (day, earlier)]
    own += (starts[0] - starts[1]) % 1440
    own = np.where(own >= theirs[-1] + earlier.day.period_minutes, own % 1440, own)
    places = np.searchsorted(theirs, own, "right") - 1
    is_same = earlier.periods == day.periods and np.array_equal(minutes(earlier), own)
    return np.arange(day.periods) if is_same else places


class _Offered:
    """A day's units, at the trading periods of the day that is screened."""

    def __init__(self, day: Day, periods: Ints) -> None:
        self.day, self.periods = day, periods
        self.instance = instance = Instance(day, SchedulingRules())
        self.mw = dict(zip(instance.names, instance.upper_mw[:, periods].clip(0), strict=True))
        self.units = {unit.unit: unit for unit in day.units}
        curves = offer_curves(day)
        self.curves = {unit: curve_by_period(own, day.periods) for unit, own in curves.items()}

    def cost(self, unit: str, mw: Floats) -> float:
        """An hour of each period, from 0 up to that output."""
        tops, prices = (each[self.periods] for each in self.curves[unit])
        widths = np.diff(tops.clip(0, mw[:, None]), axis=1, prepend=0)
        return float((widths * prices).sum())


class _Rise(NamedTuple):
    money: float
    cost_before: float
    mwh: float
    like: int


def screen(
    day: Day, against: Sequence[Day] = (), owners: Mapping[str, str] | None = None
) -> Screens:
    """Residual supply, and what changed from an earlier day or from the median of several.

    `owners` gives each unit's owner, in place of the day's own `owner` column.
    """
    for other in against:
        if other.day.currency != day.day.currency:
            raise InputError(
                f"A day in {day.day.currency} cannot be compared with one in {other.day.currency}."
            )
    count = day.trading_periods
    now = _Offered(day, np.arange(count))
    earlier = [_Offered(other, matching_periods(day, other)[:count]) for other in against]
    owner_of = {u.unit: u.owner for each in (*against, day) for u in each.units if u.owner}
    owner_of |= owners or {}

    available = now.instance.available_mw[:, :count].clip(0)
    # Keyed apart, in case an owner has the name of a unit that has none.
    held: dict[tuple[str, bool], Floats] = defaultdict(lambda: np.zeros(count))
    for unit, mw in zip(now.instance.names, available, strict=True):
        held[owner_of.get(unit, unit), unit in owner_of] += mw
    names, by_owner = [name for name, _ in held], np.array(list(held.values()))
    total, largest, demand = available.sum(axis=0), by_owner.max(axis=0), now.instance.demand_mw
    rises = _rises(now, earlier)
    return Screens(
        residual_supply_index=tuple(
            rest / mw if mw > 0 else None for rest, mw in zip(total - largest, demand, strict=False)
        ),
        largest_owner=tuple(names[place] for place in by_owner.argmax(axis=0)),
        largest_owner_mw=tuple(largest),
        available_mw=tuple(total),
        demand_mw=tuple(demand[:count]),
        units_without_owner=sum(unit not in owner_of for unit in now.units),
        against=tuple(other.trading_day for other in against),
        changes=(
            *_largest_first(_withdrawals(now, earlier, owner_of)),
            *_largest_first(_dearer_offers(rises, owner_of)),
        ),
        jumps=_jumps(now, earlier, rises),
    )


def _largest_first(changes: Iterator[UnitChange]) -> list[UnitChange]:
    return sorted(changes, key=lambda change: (-change.amount, change.unit))


def _withdrawals(
    now: _Offered, earlier: list[_Offered], owner_of: Mapping[str, str]
) -> Iterator[UnitChange]:
    if not (units := sorted({unit for each in earlier for unit in each.mw})):
        return
    none = np.zeros(now.periods.size)  # A unit that is absent has withdrawn everything.
    today, *before = (np.array([each.mw.get(u, none) for u in units]) for each in (now, *earlier))
    usual = np.median(before, axis=0)
    withdrawn, had = (usual - today).clip(0).sum(axis=1), usual.sum(axis=1)
    moves = (had - today.sum(axis=1))[had > 0] / had[had > 0]
    fleet = float(np.median(moves)) if moves.size else None
    distance = np.abs(np.array(before) - usual).sum(axis=2)
    for u in np.flatnonzero(withdrawn > _NOISE):
        having = [place for place, each in enumerate(earlier) if units[u] in each.mw]
        yield UnitChange(
            unit=units[u],
            owner=owner_of.get(units[u]),
            kind="availability",
            amount=withdrawn[u] * now.day.period_hours,
            share=withdrawn[u] / had[u],
            fleet_share=fleet,
            absent=units[u] not in now.mw,
            like=having[int(distance[having, u].argmin())],
        )


def _rises(now: _Offered, earlier: list[_Offered]) -> dict[str, _Rise]:
    """Against each earlier day over the MW that both offer, and then the median of those."""
    found, hours = {}, now.day.period_hours
    for unit in now.curves:
        own = []
        for place, each in enumerate(earlier):
            if unit in each.curves and (both := np.minimum(now.mw[unit], each.mw[unit])).any():
                was = each.cost(unit, both) * hours
                own.append(
                    _Rise(now.cost(unit, both) * hours - was, was, both.sum() * hours, place)
                )
        if own:
            own.sort()
            low, high = own[(len(own) - 1) // 2], own[len(own) // 2]
            middle = ((a + b) / 2 for a, b in zip(low[:3], high[:3], strict=True))
            found[unit] = _Rise._make((*middle, high.like))
    return found


def _dearer_offers(rises: Mapping[str, _Rise], owner_of: Mapping[str, str]) -> Iterator[UnitChange]:
    shares = {u: rise.money / rise.cost_before for u, rise in rises.items() if rise.cost_before > 0}
    fleet = median(shares.values()) if shares else None
    for unit, rise in rises.items():
        if rise.money > _NOISE:
            yield UnitChange(
                unit=unit,
                owner=owner_of.get(unit),
                kind="offer",
                amount=rise.money,
                share=shares.get(unit),
                fleet_share=fleet,
                per_mwh=rise.money / rise.mwh,
                like=rise.like,
            )


def _jumps(now: _Offered, earlier: list[_Offered], rises: Mapping[str, _Rise]) -> tuple[Jump, ...]:
    """Up or down, since a slipped decimal point goes either way and may be a small unit's."""

    def figures(each: _Offered, unit: str) -> dict[str, float]:
        row = each.units[unit]
        costs = {"No-load cost": row.no_load_cost, "Cold start cost": row.start_cost_cold}
        offered = each.curves.get(unit)
        costs["Highest offer price"] = float(offered[1].max()) if offered else 0
        # Wind and sun come and go by more than that.
        return costs | {"Most MW available": each.mw[unit].max() * (row.kind != "variable")}

    pairs = [
        (unit, "Mean offer price", rise.cost_before / rise.mwh, sum(rise[:2]) / rise.mwh)
        for unit, rise in rises.items()
    ]
    for unit in now.units:
        if before := [figures(each, unit) for each in earlier if unit in each.units]:
            pairs += (
                (unit, name, median(one[name] for one in before), value)
                for name, value in figures(now, unit).items()
            )
    folds = [(max(a / b, b / a), unit, name, a, b) for unit, name, a, b in pairs if a * b > _NOISE]
    return tuple(
        Jump(unit=unit, figure=name, before=before, after=after)
        for fold, unit, name, before, after in sorted(folds, key=lambda one: (-one[0], *one[1:3]))
        if fold >= JUMP
    )
