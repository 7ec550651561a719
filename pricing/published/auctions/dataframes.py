"""Auctions as pandas frames."""

from collections.abc import Iterable
from dataclasses import fields
from typing import NamedTuple

import pandas as pd

from pricing.events.kinds import HIGH_PRICE
from pricing.published.auctions.day import AuctionDay
from pricing.published.auctions.periods import AuctionPeriod, auction_periods


class AuctionFrames(NamedTuple):
    """Each has the columns `start_time`, in UTC, and `auction`."""

    periods: pd.DataFrame  # A row for each period.
    trades: pd.DataFrame  # A row for each unit and period. A negative quantity is sold.
    curves: pd.DataFrame  # A row for each point, with cumulative MW.


def auction_frames(
    days: Iterable[AuctionDay], shift_mw: float | None = None, threshold: float = HIGH_PRICE
) -> AuctionFrames:
    """With `shift_mw`, each period is also priced with that much more supply, or less."""
    days = list(days)
    names = [each.name for each in fields(AuctionPeriod) if each.name != "sold_mw_by_owner"]
    rows = [vars(period) for day in days for period in auction_periods(day, shift_mw, threshold)]
    figures = dict.fromkeys(set(names) - {"start_time", "auction", "problem"}, float)
    periods = pd.DataFrame(rows, columns=names).astype(figures)
    periods["start_time"] = pd.to_datetime([row["start_time"] for row in rows], utc=True)
    trades = _joined(map(_trades, days), "member", "unit", "traded_mw")
    return AuctionFrames(periods, trades, _joined(map(_curves, days), "side", "price", "mw"))


def _trades(day: AuctionDay) -> list[pd.DataFrame]:
    if day.trades is None:
        return []
    units = pd.DataFrame(day.trades.units, columns=["member", "unit"])
    periods = pd.DataFrame({"start_time": day.trades.starts, "auction": day.auction})
    return [periods.merge(units, how="cross").assign(traded_mw=day.trades.traded_mw.T.ravel())]


def _curves(day: AuctionDay) -> list[pd.DataFrame]:
    return [
        pd.DataFrame({"price": curve.price, "mw": curve.mw}).assign(
            start_time=start, auction=day.auction, side=curve.side
        )
        for start in day.starts
        if (curves := day.curves_at(start))
        for curve in (curves.supply, curves.demand)
    ]


def _joined(by_day: Iterable[list[pd.DataFrame]], *names: str) -> pd.DataFrame:
    parts, columns = [part for day in by_day for part in day], ["start_time", "auction", *names]
    return pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)
