"""The System Marginal Price, and the events in a run."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pricing.market.run import ConvexHull, Event, EventKind, Run, Spell
from pricing.market.uplift import uplift
from pricing.rules import Rules
from scheduler.arrays import TINY_MW, Floats
from scheduler.day import Day
from scheduler.model.instance import Instance
from scheduler.schedule import Schedule
from scheduler.settings import SlackName

if TYPE_CHECKING:
    from pricing.market.convex_hull import HullPricer


def price(day: Day, schedule: Schedule, rules: Rules | None = None) -> Run:
    """Price a schedule without solving again: shadow price, uplift, SMP and events."""
    rules = rules or Rules()
    return price_instance(Instance(day, rules), schedule, rules)


def price_instance(
    instance: Instance, schedule: Schedule, rules: Rules, hull: "HullPricer | None" = None
) -> Run:
    """Under the convex-hull scheme, a `hull` that is given saves finding those prices again."""
    run = with_uplift(instance, schedule, rules)
    if rules.price_scheme == "uplift":
        return run
    from pricing.market.convex_hull import HullPricer

    found = (hull or HullPricer.of(instance, rules)).beside(run)
    smp = np.clip(found.price[: len(run.smp)], rules.price_floor, rules.price_cap)
    added = (smp - run.shadow_price[: smp.size]).round(7)
    spells = []
    for spell in run.spells:
        periods = slice(spell.first_period - 1, spell.last_period)
        revenue = instance.tpd * float(added[periods] @ schedule.msq_mw[spell.unit][periods])
        update = {"uplift_revenue": revenue, "uplift_caused": (), "left_out": False}
        spells.append(spell.model_copy(update=update))
    return _run(schedule, np.array(run.shadow_price), added, spells, rules, found)


def with_uplift(instance: Instance, schedule: Schedule, rules: Rules) -> Run:
    """Priced as the Code prices it, whatever the rules' scheme."""
    shadow = np.clip(schedule.raw_shadow_price, rules.price_floor, rules.price_cap)
    added, spells = uplift(instance, schedule, shadow, rules)
    return _run(schedule, shadow, added, spells, rules)


def _run(
    schedule: Schedule,
    shadow: Floats,
    added: Floats,
    spells: Sequence[Spell],
    rules: Rules,
    hull: ConvexHull | None = None,
) -> Run:
    smp = np.clip(shadow[: added.size] + added, rules.price_floor, rules.price_cap).round(7)
    events = [*_price_events(smp.tolist(), shadow.tolist(), rules), *_slack_events(schedule)]
    return Run(
        schedule=schedule,
        shadow_price=shadow.tolist(),
        uplift=added.round(7).tolist(),
        smp=smp.tolist(),
        spells=tuple(spells),
        convex_hull=hull,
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
