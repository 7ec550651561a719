"""The events in a run."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pricing.events.kinds import kind_of
from pricing.rules import Rules
from pricing.runs.run import Event, EventKind
from scheduler.arrays import TINY_MW, Floats
from scheduler.model.instance import Instance
from scheduler.schedule import Move, Schedule
from scheduler.settings import SlackName


class Prices(NamedTuple):
    smp: Sequence[float]
    shadow: Sequence[float]


def events_of(
    schedule: Schedule, published: Prices, judged: Prices, rules: Rules
) -> tuple[Event, ...]:
    """`judged` decides where there is an event, and `published` gives its value."""
    events: list[Event] = []
    for t, (smp, shadow) in enumerate(zip(*judged, strict=False)):
        price = kind_of(smp, rules.price_cap, rules.price_floor, rules.high_price)
        tests: tuple[tuple[EventKind, bool, float], ...] = (
            ("price_cap", price == "price_cap", rules.price_cap),
            # Uplift can lift SMP off a floor that the shadow price is on.
            (
                "price_floor",
                price == "price_floor" or shadow <= rules.price_floor,
                rules.price_floor,
            ),
            ("high_price", price == "high_price", published.smp[t]),
            ("high_shadow_price", shadow > rules.high_shadow_price, published.shadow[t]),
            ("low_shadow_price", shadow < rules.low_shadow_price, published.shadow[t]),
        )
        events += [Event(kind=kind, period=t + 1, value=x) for kind, met, x in tests if met]
    return tuple(sorted([*events, *_slack_events(schedule)], key=lambda event: event.period))


def adder_in_prices(instance: Instance, schedule: Schedule) -> Floats:
    """How much of each raw shadow price is the tie-breaking adder."""

    def adder(move: Move) -> float:
        if move.slack or move.unit is None:
            return 0.0
        for k in instance.steps.of(instance.index[move.unit], move.period - 1):
            if abs(instance.steps.price[k] + instance.tie_break[k] - move.price) < 1e-8:
                return float(instance.tie_break[k])
        return 0.0

    parts = np.zeros(instance.periods)
    for t, moves in enumerate(schedule.redispatch):
        sign = -1 if schedule.price_basis[t] == "less" else 1
        parts[t] = sign * sum(move.mw * adder(move) for move in moves)
    return parts


def _slack_events(schedule: Schedule) -> list[Event]:
    amounts: dict[tuple[EventKind, int, SlackName], float] = defaultdict(float)
    for breach in schedule.breaches:
        amounts["slack", breach.period, breach.slack] += breach.amount - breach.alarm
        amounts["offer_data_alarm", breach.period, breach.slack] += breach.alarm
    return [
        Event(kind=kind, period=period, value=amount, slack=slack)
        for (kind, period, slack), amount in amounts.items()
        if amount > TINY_MW
    ]
