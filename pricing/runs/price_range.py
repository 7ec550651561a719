"""The price range: how differently the schedules within the gap can price.

Three searches set out from the solvers' own schedules: away from each of the run's events, towards
the lowest payments, and towards the highest. Each step switches one unit that causes uplift or is
nearly marginal. Limits on effort are counts, so the result repeats unless time runs out.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, groupby, islice, zip_longest
from typing import NamedTuple

import numpy as np

from pricing.runs import payments
from pricing.runs.price_range_result import EventReach, PriceRange
from pricing.runs.recommitment import recommitments
from pricing.runs.run import EventKind, Run
from pricing.runs.solving import Market
from scheduler.alternatives.commitment_trials import Trials, key_of
from scheduler.alternatives.near_optimal import (
    Switch,
    every_commitment,
    marginal_switches,
    switched,
)
from scheduler.arrays import Floats
from scheduler.dispatch.to_schedule import commitment_of
from scheduler.errors import NoScheduleError
from scheduler.highs import Deadline
from scheduler.model.instance import Commitment
from scheduler.schedule import Schedule
from scheduler.scheduling import Scheduler
from scheduler.settings import Progress, SlackName, SolveOptions, SolverName, no_progress
from scheduler.solvers.mip import within_gap

# How many new schedules each search may price. It may try three times as many switches.
_FOR_PAYMENTS, _FOR_EVENTS, _TRIES_EACH = 11, 10, 3
_EVENTS_PURSUED = 3
_LOW_EVENTS = ("price_floor", "low_shadow_price")
_IN_SHADOW_PRICE = ("high_shadow_price", "low_shadow_price")


class _Event(NamedTuple):
    """Consecutive periods with the same kind of event."""

    kind: EventKind
    slack: SlackName | None
    periods: range

    def occurs_in(self, run: Run) -> bool:
        kinds = ("high_price", "price_cap") if self.kind == "high_price" else (self.kind,)
        return any(
            event.kind in kinds and event.slack == self.slack and event.period in self.periods
            for event in run.events
        )

    def extreme(self, run: Run) -> float:
        series = run.shadow_price if self.kind in _IN_SHADOW_PRICE else run.smp
        values = run.schedule.slack[self.slack] if self.slack else series
        return (min if self.kind in _LOW_EVENTS else max)(values[t - 1] for t in self.periods)

    def severity(self, run: Run) -> float:
        return -self.extreme(run) if self.kind in _LOW_EVENTS else self.extreme(run)


def price_range(
    market: Market,
    run: Run,
    options: SolveOptions | None = None,
    progress: Progress = no_progress,
) -> PriceRange:
    """The band of SMP and of payments over the schedules found within `options.gap` of the bound.

    `run` is one of the market's runs. It is a search and not a proof, unless the day is tiny.
    """
    search = _Search(market, run, options or SolveOptions(), progress)
    listed = every_commitment(search.trials, search.ceiling, search.deadline)
    for commitment in listed or ():
        if not search.deadline.passed():
            search.add(commitment)
    events = _events(run)
    if listed is None:
        everywhere = np.ones(market.day.trading_periods)
        pursued = events[:_EVENTS_PURSUED]
        for event in pursued:
            search.avoid(event, math.ceil(_FOR_EVENTS / len(pursued)))
        search.walk(search.payments, everywhere, _FOR_PAYMENTS)
        search.walk(lambda found: -search.payments(found), everywhere, _FOR_PAYMENTS, rising=True)
    return search.result(events, exhaustive=listed is not None and not search.deadline.intervened)


def _events(run: Run) -> list[_Event]:
    """Those in SMP first. An alarm is bad data, and the same in every schedule."""
    ordered = sorted(run.events, key=lambda event: (event.kind, event.slack or "", event.period))
    stretches = groupby(
        enumerate(ordered), lambda at: (at[1].kind, at[1].slack, at[1].period - at[0])
    )
    events = []
    for (kind, slack, _), stretch in stretches:
        periods = [event.period for _, event in stretch]
        if kind != "offer_data_alarm":
            events.append(_Event(kind, slack, range(periods[0], periods[-1] + 1)))
    rank = ("price_cap", "price_floor", "high_price", "slack", *_IN_SHADOW_PRICE)
    return sorted(events, key=lambda event: (rank.index(event.kind), -event.severity(run)))


class _Search:
    def __init__(self, market: Market, run: Run, options: SolveOptions, progress: Progress) -> None:
        self._market, self._run, self._options, self._progress = market, run, options, progress
        self.deadline = Deadline(options.time_limit_seconds)
        self.trials = Trials(market.scheduler.models, market.rules)
        own = [one.schedule for one in (run, run.superseded) if one]
        solved = [*own, *self._other_solvers(own)]
        self._like = min(solved, key=lambda schedule: schedule.objective)
        cheapest, gap = self._like.objective, options.gap
        bounds = [schedule.bound for schedule in solved if schedule.bound is not None]
        self._bound = bound = min(max(bounds, default=cheapest), cheapest)
        self._like = self._like.model_copy(update={"bound": bound})
        self._proven = bool(bounds) and within_gap(cheapest, bound, gap)
        # The dearest objective that is still within the gap, which is a share of that objective.
        limit = bound / max(1 - gap, 1e-9) if bound >= 0 else bound / (1 + gap)
        self.ceiling = max(limit, cheapest) + 1e-9 * abs(cheapest) + 1e-6
        self._found: dict[bytes, Run] = {}
        for schedule in solved:
            if schedule.objective <= self.ceiling:
                priced = run if schedule is run.schedule else self._price(schedule)
                self._found.setdefault(key_of(self._commitment(priced)), priced)

    def _price(self, schedule: Schedule) -> Run:
        return self._market.price(schedule, options=self._options)

    def _other_solvers(self, own: list[Schedule]) -> Iterator[Schedule]:
        """Each from a cold start, so that the range covers the runs that a user would get."""
        solvers: tuple[SolverName, ...] = ("mip", "lr")
        for solver in solvers:
            done = any(s.solver == solver and s.status != "time_limit" for s in own)
            if not done and not self.deadline.passed():
                self._progress(f"Price range: solving with {solver}")
                scheduler = Scheduler(self._market.day, self._market.rules)
                scheduler.models = self.trials.models
                update = {
                    "solver": solver,
                    "time_limit_seconds": self.deadline.remaining / 2 + 1e-3,
                }
                with suppress(NoScheduleError):
                    schedule = scheduler.solve(self._options.model_copy(update=update))
                    self.deadline.intervened |= schedule.status == "time_limit"
                    yield schedule

    def payments(self, run: Run) -> float:
        return sum(payments.payments_by_period(self._market.day, run))

    def add(self, commitment: Commitment) -> bool:
        """Price a commitment, if it is new and within the gap."""
        found = self.trials.dispatch(commitment)
        if key_of(commitment) in self._found or found is None or found.objective > self.ceiling:
            return False
        schedule = self.trials.schedule(commitment, self._like, self._options.gap)
        self._found[key_of(commitment)] = self._price(schedule)
        if len(self._found) < 100 or len(self._found) % 100 == 0:
            self._progress(f"Price range: {len(self._found):,} schedules found")
        return True

    def avoid(self, event: _Event, count: int) -> None:
        """Weaken the event until it goes. Then look for cheaper ways to be rid of it."""
        weight = np.zeros(self.trials.instance.periods)
        weight[event.periods.start - 1 : event.periods.stop - 1] = 1

        def score(run: Run) -> float:
            if not event.occurs_in(run):
                return math.inf
            gone = not all(map(event.occurs_in, self._found.values()))
            return run.schedule.objective if gone else event.severity(run)

        if any(map(event.occurs_in, self._found.values())):
            self.walk(score, weight, count, rising=event.kind in _LOW_EVENTS, cheaply=True)

    def walk(
        self,
        score: Callable[[Run], float],
        weight: Floats,
        count: int,
        *,
        rising: bool = False,
        cheaply: bool = False,
    ) -> None:
        """Try switches on whichever schedule has the lowest score so far."""
        weight = np.append(weight, np.zeros(self.trials.instance.periods - weight.size))
        tried: set[Switch] = set()
        base, switches = None, iter(list[Switch]())
        for _ in range(count * _TRIES_EACH):
            lowest = min(self._found.values(), key=lambda r: (score(r), r.schedule.objective))
            if lowest is not base:
                base, switches = lowest, self._switches(lowest, weight, rising)
            switch = next((each for each in switches if each not in tried), None)
            start = self.trials.dispatch(self._commitment(lowest))
            if not count or switch is None or start is None or self.deadline.passed():
                return
            tried.add(switch)
            enough = start.objective if cheaply else self.ceiling
            found = switched(self.trials, start, switch, enough, self.deadline)
            count -= bool(found and self.add(found.commitment))

    def _switches(self, run: Run, weight: Floats, rising: bool) -> Iterator[Switch]:
        """By turns: one that changes the uplift, and one that changes the margin."""
        start = self.trials.dispatch(self._commitment(run))
        assert start is not None
        index, size = self.trials.instance.index, len(run.smp)
        causes = sorted(
            (
                spell
                for spell in run.spells
                if weight[:size] @ (spell.uplift_caused or np.zeros(size))
            ),
            key=lambda spell: -weight[:size] @ spell.uplift_caused,
        )
        of_uplift = []
        for spell in causes:
            unit, first, end = index[spell.unit], spell.first_period - 1, spell.last_period
            if rising:  # A shorter spell has less energy over which to recover its start.
                of_uplift += [Switch(unit, t, t + 1, on=False) for t in (first, end - 1)]
            else:
                of_uplift.append(Switch(unit, first, end, on=False))
        # Where a period is dearest, a change is likeliest to move the price most.
        price = np.abs(np.append(run.smp, run.shadow_price[size:]))
        weight = weight * (1 + price / max(price.max(), 1e-9))
        marginal = marginal_switches(self.trials, start, weight, self.ceiling - start.objective)
        stops, starts = ([each for each in marginal if each.on is on] for on in (False, True))
        turns = zip_longest(islice(of_uplift, 6), *((stops, starts) if rising else (starts, stops)))
        return filter(None, chain.from_iterable(turns))

    def _commitment(self, run: Run) -> Commitment:
        return commitment_of(self.trials.instance, run.schedule)

    def result(self, events: list[_Event], *, exhaustive: bool) -> PriceRange:
        found = sorted(self._found.values(), key=lambda run: run.schedule.objective)
        smp, paid = np.array([run.smp for run in found]), [*map(self.payments, found)]
        alternatives: list[Run] = []
        reaches = [self._reach(event, found, alternatives) for event in events]
        return PriceRange(
            schedules=len(found),
            smp_low=smp.min(axis=0).tolist(),
            smp_high=smp.max(axis=0).tolist(),
            payments_low=min(paid),
            payments_high=max(paid),
            payments=self.payments(self._run),
            gap=self._options.gap,
            bound=self._bound,
            objective_low=found[0].schedule.objective,
            objective_high=found[-1].schedule.objective,
            includes_run=any(run is self._run for run in found),
            within_gap=self._proven,
            exhaustive=exhaustive,
            cut_short=self.deadline.intervened,
            events=tuple(reaches),
            alternatives=tuple(alternatives),
        )

    def _reach(self, event: _Event, found: list[Run], alternatives: list[Run]) -> EventReach:
        """`found` is in order of cost. The cheapest without the event joins `alternatives`."""
        without = [run for run in found if not event.occurs_in(run)]
        reach = EventReach(
            kind=event.kind,
            slack=event.slack,
            first_period=event.periods[0],
            last_period=event.periods[-1],
            schedules=len(found) - len(without),
            found_in="every" if not without else "none" if without == found else "some",
        )
        if not without:
            return reach
        cheapest, tpd = without[0], self._market.day.period_hours
        if cheapest not in alternatives:
            alternatives.append(cheapest)
        return reach.model_copy(
            update={
                "without": alternatives.index(cheapest),
                "extra_cost": cheapest.schedule.objective - self._run.schedule.objective,
                "price_without": None if event.slack else event.extreme(cheapest),
                "recommitted": tuple(recommitments(self._run, cheapest, tpd)),
            }
        )
