"""Dispatch and price a day under one or several sets of MIO options."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from pricing.mio.intervals import Intervals
from pricing.mio.passes import Outcome, roll
from pricing.mio.plan import make_plan
from pricing.mio.price_setting import Margin, Price
from pricing.mio.result import FALLBACKS, Bar, MioResult, Relaxation, Totals
from pricing.mio.windows import Windows
from pricing.rules import Rules
from pricing.rules.mio import MioRules, intervals_per_period
from scheduler.arrays import TINY_MW, Floats
from scheduler.day import Day
from scheduler.schedule import Schedule, Series
from scheduler.settings import Progress, no_progress

# The constrained sequence: every constraint, at the units' real ramps.
_REAL = MioRules()


def run_mio(
    day: Day,
    rules: Rules | None = None,
    schedule: Schedule | None = None,
    progress: Progress = no_progress,
) -> MioResult:
    """Under `rules.mio`. A schedule of the same day gives the commitment."""
    rules = rules or Rules()
    return compare_mio(day, [rules.mio], rules, schedule, progress)[0]


def compare_mio(
    day: Day,
    variants: Sequence[MioRules],
    rules: Rules | None = None,
    schedule: Schedule | None = None,
    progress: Progress = no_progress,
) -> list[MioResult]:
    """A result for each variant. Those that differ only in pricing share one dispatch."""
    rules = rules or Rules()
    intervals_per_period(day)
    progress("Preparing the day")
    plan = make_plan(day, rules, schedule)
    sequences: dict[MioRules, _Dispatch] = {}
    # "Early" means sooner than single-interval dispatch would move, so that is needed too.
    wanted = [_REAL, *(each for v in variants for each in (v, v.single_interval()))]
    wanted = list(dict.fromkeys(options.dispatch_only() for options in wanted))
    for single in dict.fromkeys(options.single_interval() for options in wanted):
        intervals = Intervals(plan, rules, single)
        windows = Windows(intervals, rules.penalties)
        for options in (each for each in wanted if each.single_interval() == single):
            priced, length = (
                {v for v in variants if v.dispatch_only() == options},
                options.window_intervals,
            )
            sequences[options] = dispatch = _Dispatch(intervals, priced)
            for outcome in roll(intervals, windows, length):
                if outcome.t % 72 == 0:
                    progress(f"Window of {length}: interval {outcome.t + 1} of {intervals.count}")
                dispatch.add(outcome)
    return [
        sequences[shared := variant.dispatch_only()].result(
            variant, rules, sequences[shared.single_interval()].output_mw, sequences[_REAL]
        )
        for variant in variants
    ]


class _Dispatch:
    """Collects a day's intervals, and prices each under every variant that shares them."""

    def __init__(self, day: Intervals, variants: set[MioRules]) -> None:
        self.day = day
        self.output_mw = np.zeros(day.on.shape)
        self.early = np.zeros(day.on.shape, np.int64)  # UP, DOWN or 0.
        self.demand_mw, self.shortfall_mw, self.surplus_mw = np.zeros((3, day.count))
        self.relaxed: list[Relaxation] = []
        self.prices: dict[MioRules, list[Price]] = {variant: [] for variant in variants}
        self.bars: dict[MioRules, list[dict[int, Bar]]] = {variant: [] for variant in variants}

    def add(self, outcome: Outcome) -> None:
        t, second = outcome.t, outcome.second
        self.output_mw[:, t], self.demand_mw[t] = second.output_mw, outcome.demand_mw
        self.shortfall_mw[t] = second.window.first_slack_mw(second.x, "under_generation")
        self.surplus_mw[t] = second.window.first_slack_mw(second.x, "over_generation")
        self.relaxed += outcome.relaxed
        if not self.prices:
            return
        margins = {
            1: Margin(self.day, outcome, outcome.first),
            2: Margin(self.day, outcome, second),
        }
        for u, hold in margins[2].holds.items():
            self.early[u, t] = hold.way if hold.constraint == "reach_pass_1" else 0
        for variant, prices in self.prices.items():
            margin = margins[variant.price_pass]
            self.bars[variant].append(bars := margin.barred(variant))
            prices.append(margin.price(variant, bars, prices[-1] if prices else None))

    def result(
        self, options: MioRules, rules: Rules, unmoved_mw: Floats, real: "_Dispatch"
    ) -> MioResult:
        day, prices, bars = self.day, self.prices[options], self.bars[options]
        raw = np.array([price.raw for price in prices])
        price = raw.clip(rules.price_floor, rules.price_cap)
        moved_mw = self.output_mw - unmoved_mw
        moved_mw[moved_mw * self.early <= TINY_MW] = 0
        compensation = self._compensation(options, price, moved_mw)
        by_name = sorted(day.instance.index.items())
        gap_mw = (real.output_mw - self.output_mw).round(6)
        loss = real.loss(price, np.zeros_like(gap_mw))
        ever_barred = set().union(*bars)
        return MioResult(
            options=options,
            commitment_from=day.plan.source,
            interpolated=day.split > 1,
            trading_intervals=day.instance.day.trading_periods,
            demand_mw=_series(self.demand_mw),
            price=_series(price),
            raw_price=_series(raw),
            basis=tuple(price.basis for price in prices),
            setter=tuple(None if p.setter is None else day.names[p.setter] for p in prices),
            dispatch_mw={name: _series(self.output_mw[u]) for name, u in by_name},
            compensation={name: _series(compensation[u]) for name, u in by_name},
            moved_early_mw={name: _series(moved_mw[u]) for name, u in by_name if moved_mw[u].any()},
            barred={n: tuple(at.get(u) for at in bars) for n, u in by_name if u in ever_barred},
            shortfall_mw=_series(self.shortfall_mw),
            surplus_mw=_series(self.surplus_mw),
            relaxed=tuple(self.relaxed),
            totals=self._totals(prices, price, compensation, real, loss),
            constrained_mw={name: _series(real.output_mw[u]) for name, u in by_name},
            gap_mw={name: _series(gap_mw[u]) for name, u in by_name if gap_mw[u].any()},
            loss={name: _series(loss[u]) for name, u in by_name},
        )

    def _compensation(self, options: MioRules, price: Floats, moved_mw: Floats) -> Floats:
        if options.rule != "incremental":
            return np.zeros_like(moved_mw)
        paid = np.where(
            moved_mw > 0, options.compensate_constrained_on, options.compensate_constrained_off
        )
        return self.loss(price, self.output_mw - moved_mw) * paid

    def loss(self, price: Floats, base_mw: Floats) -> Floats:
        """|offer - price| x MW x TPD, over the slices beyond a base on which the unit loses."""
        lost, instance = np.zeros_like(base_mw), self.day.instance
        steps = instance.steps
        cells, top = (steps.unit, steps.period), steps.from_mw + steps.width_mw
        now, base = (mw[cells].clip(steps.from_mw, top) for mw in (self.output_mw, base_mw))
        per_hour = np.maximum((steps.price - price[steps.period]) * (now - base), 0)
        np.add.at(lost, cells, instance.tpd * per_hour)
        return lost

    def _totals(
        self,
        prices: list[Price],
        price: Floats,
        compensation: Floats,
        real: "_Dispatch",
        loss: Floats,
    ) -> Totals:
        instance = self.day.instance
        end, tpd = instance.day.trading_periods, instance.tpd
        price_taker_mw = np.array([row.price_taker_mw for row in instance.day.demand])
        load_mw = instance.demand_mw + price_taker_mw - self.shortfall_mw
        generation_mw = self.output_mw.sum(axis=0) + price_taker_mw
        owed = compensation[:, :end].sum()
        changes = [abs(after - before) for before, after in pairwise(price[:end])]
        return Totals(
            loads_pay=tpd * (price * load_mw)[:end].sum() + owed,
            generators_earn=tpd * (price * generation_mw)[:end].sum() + owed,
            compensation=owed,
            production_cost=self.day.production_cost(self.output_mw),
            mean_price=price[:end].mean(),
            volatility=sum(changes) / max(len(changes), 1),
            shortfall_mwh=tpd * self.shortfall_mw[:end].sum(),
            surplus_mwh=tpd * self.surplus_mw[:end].sum(),
            fallback_intervals=sum(price.basis in FALLBACKS for price in prices[:end]),
            constrained_production_cost=real.day.production_cost(real.output_mw),
            sequence_gap_mwh=tpd * abs(real.output_mw - self.output_mw)[:, :end].sum().round(6),
            loss=loss[:, :end].sum(),
        )


def _series(values: Floats) -> Series:
    return tuple((values.round(7) + 0.0).tolist())
