"""What a run's uplift recovered for each spell, and what the market paid for that."""

import numpy as np

from pricing.published.attribution import AttributedSpell
from pricing.runs.payments import generation_mw
from pricing.runs.run import Run, Spell
from scheduler.arrays import TINY_MW
from scheduler.day import Day


def uplift_spells(day: Day, run: Run) -> tuple[AttributedSpell, ...]:
    """The spells that cause uplift, the dearest to the market first.

    What the cap cuts off is paid by nobody, so it is in no share, `shortfall` or `market_paid`.
    """
    asked = np.array(run.uplift)
    paid = np.maximum(np.array(run.smp) - run.shadow_price[: asked.size], 0)
    kept = np.minimum(paid / np.maximum(asked, 1e-300), 1)
    total_mwh = np.array(generation_mw(day, run)[: asked.size]) * day.period_hours
    spells = (
        AttributedSpell(
            unit=spell.unit,
            first_period=running[0],
            last_period=running[-1],
            shortfall=spell.to_recover - spell.unrecovered_cost,
            cost=spell.start_cost + spell.running_cost,
            market_paid=share @ total_mwh,
            uplift=share.tolist(),
        )
        for spell in run.spells
        if spell.uplift_caused
        for share, running in [(kept * spell.uplift_caused, _with_output(run, spell))]
    )
    return tuple(sorted(spells, key=lambda spell: -spell.market_paid))


def _with_output(run: Run, spell: Spell) -> list[int]:
    """A unit with no lower limit may be on at 0 MW, which published MSQ would not show either."""
    output_mw = run.schedule.msq_mw[spell.unit]
    periods = list(range(spell.first_period, spell.last_period + 1))
    return [period for period in periods if output_mw[period - 1] > TINY_MW] or periods
