"""Ten synthetic years of prices, days and runs. Import this only once Django is set up."""

from datetime import UTC, date, datetime, timedelta

import numpy as np
from django.db import transaction

import pricing
from pricing.markets import SEM
from pricing.published.series import PricePoint, PriceSeries
from scheduler.settings import SolveOptions, SolverName
from semweb.days.store import store_day
from semweb.investigations.models import StoredInvestigation
from semweb.prices.store import store_prices
from semweb.runs.running import store_run
from semweb.runs.store import set_verdict

FIRST_DAY, DAYS, RUNS = date(2008, 1, 1), 3653, 5000
# One day in this many is short of capacity: far more than in the market's history.
EVENT_EVERY = 5


@transaction.atomic
def store_history() -> None:
    random = np.random.default_rng(2008)
    start = datetime(2008, 1, 1, 6, tzinfo=UTC)
    times = [start + timedelta(minutes=30 * n) for n in range(48 * DAYS)]
    for name in "SMPEA", "SMPEP2":
        spikes = random.pareto(2, len(times)) * 20
        prices = np.minimum(random.normal(45, 10, len(times)) + spikes, SEM.price_cap).round(2)
        pairs = zip(times, prices.tolist(), strict=True)
        points = tuple(PricePoint(time, SEM.trading_day(time), SEM, price) for time, price in pairs)
        store_prices(PriceSeries(name, 30, points), user=None, synthetic=True)

    days = [_day(peak) for peak in (900, 1100)]
    solvers: tuple[SolverName, ...] = ("lr-classic", "mip")
    options = [SolveOptions(solver=solver) for solver in solvers]
    results = [[pricing.solve(day, options=chosen) for chosen in options] for day in days]
    for number in range(DAYS):
        is_short = number % EVENT_EVERY == 0
        header = days[is_short].day.model_copy(
            update={"trading_day": FIRST_DAY + timedelta(number)}
        )
        version = store_day(days[is_short].model_copy(update={"day": header}), user=None).version
        for which in range(2 if number < RUNS - DAYS else 1):
            result = results[is_short][which]
            run = store_run(version, result, user=None, options=options[which], study=False)
            if is_short:
                set_verdict(run, "infeasible")
                StoredInvestigation.objects.create(
                    trading_day=run.day.trading_day,
                    run=run,
                    options_json=run.options_json,
                    verdict="infeasible",
                    finished=True,
                )


def _day(peak_mw: float) -> pricing.Day:
    """Lists never read a day's tables, so a small fleet serves."""
    demand = 500 + (peak_mw - 500) * np.sin(np.linspace(0, np.pi, 48)) ** 8
    return pricing.day_from_tables(
        {
            "day": {"trading_day": FIRST_DAY, "trading_periods": 48, "synthetic": True},
            "demand": [{"period": t, "schedule_demand_mw": mw} for t, mw in enumerate(demand, 1)],
            "units": [{"unit": f"U{n}", "max_mw": 200} for n in range(5)],
            "offers": [
                {"unit": f"U{n}", "quantity_mw": 200, "price": 30 + 17.25 * n} for n in range(5)
            ],
        }
    )
