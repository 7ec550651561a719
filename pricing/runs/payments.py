"""What a run pays for energy over its trading day: TPD x MSQ x SMP."""

from collections.abc import Sequence

from pricing.runs.run import Run
from scheduler.day import Day


def energy_mwh(day: Day, output_mw: Sequence[float]) -> float:
    return day.period_hours * sum(output_mw[: day.trading_periods])


def paid_for(day: Day, output_mw: Sequence[float], prices: Sequence[float]) -> float:
    """`prices` has one value per trading period, so the overlap earns nothing."""
    return day.period_hours * sum(mw * price for mw, price in zip(output_mw, prices, strict=False))


def price_taker_mw(day: Day) -> list[float]:
    return [row.price_taker_mw for row in day.demand]


def load_mw(day: Day) -> list[float]:
    """System load: Schedule Demand and what the price takers serve."""
    return [row.schedule_demand_mw + row.price_taker_mw for row in day.demand]


def generation_mw(day: Day, run: Run) -> list[float]:
    """The MSQ of every generator unit together, price takers included."""
    outputs = (price_taker_mw(day), *run.schedule.msq_mw.values())
    return [sum(period) for period in zip(*outputs, strict=True)]


def payments_by_period(day: Day, run: Run) -> list[float]:
    paid = zip(generation_mw(day, run), run.smp, strict=False)
    return [day.period_hours * mw * smp for mw, smp in paid]


def unserved_mwh(day: Day, run: Run) -> float:
    """Over the horizon, as production cost is."""
    return day.period_hours * run.schedule.slack_totals.get("under_generation", 0)
