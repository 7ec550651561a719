"""A run as pandas frames."""

from typing import NamedTuple

import pandas as pd

from pricing.runs.run import Event, Run, Spell
from scheduler.day import Day


class Frames(NamedTuple):
    """The first five are indexed by period, counted from 1, over the horizon."""

    prices: pd.DataFrame
    slack: pd.DataFrame
    msq_mw: pd.DataFrame
    committed: pd.DataFrame
    reservoir_mwh: pd.DataFrame
    events: pd.DataFrame
    spells: pd.DataFrame


def frames(day: Day, run: Run) -> Frames:
    """The run's tables. Uplift and SMP are missing in the overlap, which is not priced."""
    schedule = run.schedule
    periods = pd.RangeIndex(1, day.periods + 1, name="period")
    trading = periods[: day.trading_periods]
    prices = {
        "start_time": [day.period_start(period) for period in periods],
        "schedule_demand_mw": [row.schedule_demand_mw for row in day.demand],
        "raw_shadow_price": schedule.raw_shadow_price,
        "shadow_price": run.shadow_price,
        "uplift": pd.Series(run.uplift, trading),
        "smp": pd.Series(run.smp, trading),
    }
    spell_columns = [name for name in Spell.model_fields if name != "uplift_caused"]
    return Frames(
        prices=pd.DataFrame(prices, periods),
        slack=pd.DataFrame(schedule.slack, periods),
        msq_mw=pd.DataFrame(schedule.msq_mw, periods),
        committed=pd.DataFrame(schedule.committed, periods),
        reservoir_mwh=pd.DataFrame(schedule.reservoir_mwh, periods),
        events=pd.DataFrame([dict(e) for e in run.events], columns=list(Event.model_fields)),
        spells=pd.DataFrame([dict(spell) for spell in run.spells], columns=spell_columns),
    )
