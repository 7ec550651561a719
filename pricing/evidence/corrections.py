"""Evidence that the first pricing method made: checked by its rules, and set beside today's."""

from collections.abc import Iterator

import numpy as np

from pricing.rules import Rules
from pricing.runs.events import Prices, events_of
from pricing.runs.run import Run
from pricing.runs.smp import price_instance
from pricing.runs.uplift import uplift
from scheduler.arrays import TINY_MW
from scheduler.day import Day
from scheduler.model.instance import Instance
from scheduler.schedule import Schedule

HALF_CENT = 0.005


def priced_as_then(day: Day, schedule: Schedule, rules: Rules) -> Run:
    """No uplift at the floor, and events judged on prices that include the adder."""
    shadow = np.clip(schedule.raw_shadow_price, rules.price_floor, rules.price_cap)
    added, spells = uplift(Instance(day, rules), schedule, shadow, rules, at_floor=False)
    smp = np.minimum(shadow[: added.size] + added, rules.price_cap).round(7)
    prices = Prices(smp.tolist(), shadow.tolist())
    return Run(
        schedule=schedule,
        shadow_price=shadow.tolist(),
        uplift=added.tolist(),
        smp=smp.tolist(),
        spells=spells,
        events=events_of(schedule, prices, prices, rules),
    )


def corrected(day: Day, stored: Run, fresh: Run | None, rules: Rules) -> tuple[Run, list[str]]:
    """The stored schedule as it is priced today, and the reason for each difference.

    `fresh` has the same dispatch. It lends its shadow price only to the periods that the
    corrected rule can reach, so that any other difference stays one.
    """
    old, schedule = stored.schedule, stored.schedule
    if fresh and (periods := _priced_by_unused_slack(old, fresh.schedule)):
        fields = {
            name: tuple(
                getattr(fresh.schedule if t in periods else old, name)[t]
                for t in range(day.periods)
            )
            for name in ("raw_shadow_price", "price_basis", "redispatch")
        }
        schedule = old.model_copy(update=fields)
    today = price_instance(Instance(day, rules), schedule, rules)
    return today, list(_reasons(day, stored, today, rules))


def _priced_by_unused_slack(old: Schedule, new: Schedule) -> set[int]:
    """Where the first method took a slack that is not in use, or gave up on meeting one."""
    broken = {(b.slack, b.source, b.period) for b in old.breaches if b.amount - b.alarm > TINY_MW}

    def widens_a_breach(schedule: Schedule, t: int) -> list[bool]:
        moves = (move for move in schedule.redispatch[t] if move.slack and move.mw > 0)
        return [(move.slack, move.unit, move.period) in broken for move in moves]

    return {
        t
        for t in range(len(old.redispatch))
        if not all(widens_a_breach(old, t))
        or (old.price_basis[t] != "more" and old.price_basis[t] != new.price_basis[t])
    }


def _reasons(day: Day, stored: Run, today: Run, rules: Rules) -> Iterator[str]:
    def change(name: str, was: tuple[float, ...], now: tuple[float, ...]) -> str:
        sizes = np.abs(np.subtract(now, was))
        t, count = int(sizes.argmax()), int((sizes > HALF_CENT).sum())
        others = f" It differs in {count} periods." * (count > 1)
        text = f"{name} in period {t + 1} was {was[t]:,.2f} and is now {now[t]:,.2f}.{others}"
        return text if count else ""

    between = priced_as_then(day, today.schedule, rules)
    raw = stored.schedule.raw_shadow_price, today.schedule.raw_shadow_price
    if text := change("The raw shadow price", *raw):
        text += " A price may now use more of a slack only where the run already uses it."
        smp = change("SMP", stored.smp, between.smp)
        yield f"{text} {smp}".strip()
    if text := change("Uplift", between.uplift, today.uplift):
        yield f"{text} A period at the floor now carries uplift."
    was, now = ({(e.kind, e.period) for e in run.events} for run in (between, today))
    if not text and (changed := sorted(was ^ now)):
        kind, period = changed[0]
        yield (
            f"Period {period} {'now has a' if changed[0] in now else 'no longer has a'} {kind} "
            "event. The tie-breaking adder no longer makes or hides one."
        )
    if lost := sum(spell.unrecovered_cost for spell in today.spells if not spell.left_out):
        yield f"The cap cuts off {lost:,.2f} of uplift. That is now unrecovered, and not paid."
