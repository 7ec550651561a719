"""Synthetic auction files in SEMOpx's layouts. No member, unit or price in them is real."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta

import numpy as np

from pricing.markets import DAY_AHEAD

Order = tuple[str, str, Sequence[float]]  # Member, unit, and MW by half hour. Negative is sold.
Points = Iterable[tuple[float, float]]  # Prices, each with its cumulative MW.


def half_hours(trading_day: date) -> list[str]:
    start, end = (DAY_AHEAD.day_start(trading_day + timedelta(days)) for days in (0, 1))
    step = timedelta(minutes=30)
    return [f"{start + step * n:%Y-%m-%dT%H:%M:%SZ}" for n in range((end - start) // step)]


def result_csv(
    trading_day: date, prices: Sequence[float], orders: Iterable[Order], auction: str = "DA"
) -> str:
    """A market result (EA-001), for as many of the day's first half hours as there are prices."""
    times = ";".join(half_hours(trading_day)[: len(prices)])
    lines = [f"Auction;SEM-{auction}", "Auction name;SYNTHETIC"]
    for area in "NI", "ROI":
        lines += [f"Market;{area}-{auction}", "Index prices;30;EUR", times, _row(prices, 2)]
    for number, (member, unit, mw) in enumerate(orders):
        first = 4 * 10**14 + 10**6 * trading_day.toordinal() + 100 * number
        ids = ";".join(map(str, range(first, first + len(mw))))
        lines += [f"Portfolio;{member};{unit};30;EUR;N", f"Linear order;{member}01", times]
        lines += [_row(mw, 1), ids, ids]
    return "\r\n".join([*lines, ""])


def full_result_csv(trading_day: date, units: int = 380) -> str:
    """As large as a real one, and harder to compress: every unit trades in every period."""
    random, periods = np.random.default_rng(trading_day.toordinal()), len(half_hours(trading_day))
    size_mw = np.random.default_rng(0).lognormal(2, 1.5, (units, 1)).clip(max=450)
    mw = (size_mw * random.random((units, periods))).round(1)
    mw[units // 5 :] *= -1
    mw[0] -= mw.sum(axis=0)
    orders = [(f"SYNTH{k % 60}", f"GU_9{k:05}", mw[k].tolist()) for k in range(units)]
    return result_csv(trading_day, random.normal(120, 25, periods).tolist(), orders)


def curves_xml(
    trading_day: date, steps: Mapping[str, tuple[Points, Points]], area: str = "SEM-DA"
) -> str:
    """Bid and ask curves (EA-004). Each time step's id has its supply and then its demand."""
    body = "".join(
        f"<TimeStep><TimeStepID>{label}</TimeStepID>"
        f"{_points('Purchase', demand)}{_points('Sell', supply)}</TimeStep>\n"
        for label, (supply, demand) in steps.items()
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<!-- Synthetic. -->\n'
        f"<BidAskCurves><MarketArea><MarketAreaName>{area}</MarketAreaName><DeliveryDay>"
        f"<Day>{trading_day:%d/%m/%Y}</Day>\n{body}</DeliveryDay></MarketArea></BidAskCurves>\n"
    )


def _row(values: Sequence[float], decimals: int) -> str:
    return ";".join(f"{value:.{decimals}f}" for value in values).replace(".", ",")


def _points(side: str, points: Points) -> str:
    return "".join(f"<{side}><Price>{p}</Price><Volume>{mw}</Volume></{side}>" for p, mw in points)
