"""The System Marginal Price, and the events in a run."""

from collections import defaultdict

import numpy as np

from pricing.market.run import Event, EventKind, Run
from pricing.market.uplift import uplift
from pricing.rules import Rules
from scheduler.arrays import TINY_MW
from scheduler.day import Day
from scheduler.model.instance import Instance
from scheduler.schedule import Schedule
from scheduler.settings import SlackName


def price(day: Day, schedule: Schedule, rules: Rules | None = None) -> Run:
    """Price a schedule without solving again: shadow price, uplift, SMP and events."""
    rules = rules or Rules()
    return price_instance(Instance(day, rules), schedule, rules)


def price_instance(instance: Instance, schedule: Schedule, rules: Rules) -> Run:
    shadow = np.clip(schedule.raw_shadow_price, rules.price_floor, rules.price_cap)
    added, spells = uplift(instance, schedule, shadow, rules)
    smp = np.clip(shadow[: added.size] + added, rules.price_floor, rules.price_cap).round(7)
    events = [*_price_events(smp.tolist(), shadow.tolist(), rules), *_slack_events(schedule)]
    return Run(
        schedule=schedule,
        shadow_price=shadow.tolist(),
        uplift=added.round(7).tolist(),
        smp=smp.tolist(),
        spells=spells,
        events=tuple(sorted(events, key=lambda event: event.period)),
    )


def _price_events(smp: list[float], shadow: list[float], rules: Rules) -> list[Event]:
    events = []
    for period, (paid, marginal) in enumerate(zip(smp, shadow, strict=False), 1):
        tests: tuple[tuple[EventKind, bool, float], ...] = (
            ("price_cap", paid >= rules.price_cap, paid),
            ("price_floor", paid <= rules.price_floor, paid),
            ("high_price", rules.high_price < paid < rules.price_cap, paid),
            ("high_shadow_price", marginal > rules.high_shadow_price, marginal),
            ("low_shadow_price", marginal < rules.low_shadow_price, marginal),
        )
        events += [
            Event(kind=kind, period=period, value=value) for kind, met, value in tests if met
        ]
    return events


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
