"""The System Marginal Price."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from pricing.rules import Rules
from pricing.runs.events import Prices, adder_in_prices, events_of
from pricing.runs.run import ConvexHull, Run, Spell
from pricing.runs.uplift import uplift
from scheduler.arrays import Floats
from scheduler.day import Day
from scheduler.model.instance import Instance
from scheduler.schedule import Schedule

if TYPE_CHECKING:
    from pricing.runs.convex_hull import HullPricer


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
    from pricing.runs.convex_hull import HullPricer

    found = (hull or HullPricer.of(instance, rules)).beside(run)
    smp = np.clip(found.price[: len(run.smp)], rules.price_floor, rules.price_cap)
    added = (smp - run.shadow_price[: smp.size]).round(7)
    spells = []
    for spell in run.spells:
        periods = slice(spell.first_period - 1, spell.last_period)
        revenue = instance.tpd * float(added[periods] @ schedule.msq_mw[spell.unit][periods])
        update = {"uplift_revenue": revenue, "uplift_caused": (), "left_out": False}
        update["unrecovered_cost"] = 0  # This scheme settles it as lost opportunity.
        spells.append(spell.model_copy(update=update))
    return _run(instance, schedule, np.array(run.shadow_price), added, spells, rules, found)


def with_uplift(instance: Instance, schedule: Schedule, rules: Rules) -> Run:
    """Priced as the Code prices it, whatever the rules' scheme."""
    shadow = np.clip(schedule.raw_shadow_price, rules.price_floor, rules.price_cap)
    added, spells = uplift(instance, schedule, shadow, rules)
    return _run(instance, schedule, shadow, added, spells, rules)


def _run(
    instance: Instance,
    schedule: Schedule,
    shadow: Floats,
    added: Floats,
    spells: Sequence[Spell],
    rules: Rules,
    hull: ConvexHull | None = None,
) -> Run:
    smp = np.clip(shadow[: added.size] + added, rules.price_floor, rules.price_cap).round(7)
    # The adder is in the prices, but must neither make nor hide an event.
    adder, plain_shadow, plain_smp = adder_in_prices(instance, schedule), shadow, smp
    if adder[: smp.size].any():
        raw = np.subtract(schedule.raw_shadow_price, adder)
        plain_shadow = np.clip(raw, rules.price_floor, rules.price_cap).round(7)
        if hull is None:
            plain_smp = (
                plain_shadow[: smp.size] + uplift(instance, schedule, plain_shadow, rules)[0]
            )
    plain = Prices(plain_smp.round(6).tolist(), plain_shadow.round(6).tolist())
    return Run(
        schedule=schedule,
        shadow_price=shadow.tolist(),
        uplift=added.round(7).tolist(),
        smp=smp.tolist(),
        spells=tuple(spells),
        convex_hull=hull,
        events=events_of(schedule, Prices(smp.tolist(), shadow.tolist()), plain, rules),
    )
