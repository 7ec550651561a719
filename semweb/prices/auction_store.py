"""Storing auctions' curves and trades. A later file replaces what an earlier one gave."""

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta

import numpy as np
from django.db import transaction
from django.urls import reverse

from pricing.events.usual import DAYS_BEFORE
from pricing.published.auctions.curves import Curve, Curves
from pricing.published.auctions.day import AuctionDay, auction_of
from pricing.published.auctions.periods import auction_periods
from pricing.published.auctions.trades import Trades, Unit
from pricing.published.roles import AUCTION_ROLES
from pricing.wording.phrases import counted
from scheduler.arrays import Floats
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.prices.models import PriceDay, Series, StoredAuction
from semweb.units.register import Origin, register


@dataclass(frozen=True)
class AuctionMerge:
    """What storing some auctions changes."""

    changed: list[tuple[StoredAuction, AuctionDay]]  # Each row, with what is new for it.
    added: int
    replaced: int  # Auctions for which other curves or trades were stored before.


def merge_auctions(days: Iterable[AuctionDay], *, synthetic: bool = False) -> AuctionMerge:
    changed, added, replaced = [], 0, 0
    for day in (day for day in days if day.curves or day.trades):
        identity = dict(zip(("trading_day", "auction", "area"), day.key, strict=True))
        row = StoredAuction.objects.filter(**identity, synthetic=synthetic).first()
        if row:
            old = unpacked(row)
            replaced += day.replaces(old)
            is_changed = _pack(row, day.laid_over(old))
        else:
            place = {"currency": day.market.currency, "timezone": day.market.clock.key}
            row, added = StoredAuction(**identity, **place, synthetic=synthetic), added + 1
            is_changed = _pack(row, day)
        changed += [(row, day)] * is_changed
    return AuctionMerge(changed, added, replaced)


@transaction.atomic
def store_auctions(
    days: Iterable[AuctionDay],
    *,
    user: User | None,
    source: str = "",
    synthetic: bool = False,
) -> AuctionMerge:
    """Their curves and trades. A result's prices go to `store_prices`."""
    merge = merge_auctions(days, synthetic=synthetic)
    for row, day in merge.changed:
        row.source = source
        _summarise(row, day)
        row.save()
        members = (
            {u.name[:200]: {"owner": u.member[:200]} for u in day.trades.units}
            if day.trades
            else {}
        )
        register(members, Origin.SYNTHETIC if synthetic else Origin.SEMOPX, row.trading_day)
    if merge.changed:
        summary = f"Stored the curves or trades of {counted(len(merge.changed), 'auction')}"
        url = reverse("auctions:list")
        record(user, "auctions.stored", summary, url=url, replaced=merge.replaced)
    return merge


@transaction.atomic
def remove_auction(row: StoredAuction, *, user: User | None) -> None:
    """For a file that was loaded by mistake. Its published prices stay."""
    record(user, "auctions.removed", f"Removed the curves and trades of {row}")
    row.delete()


def auction_behind(series: Series, trading_day: date) -> StoredAuction | None:
    """The auction that set a series' prices, if its curves or trades are stored."""
    if (auction := auction_of(series.role, series.detail)) is None:
        return None
    found = StoredAuction.objects.filter(trading_day=trading_day, auction=auction, area=series.area)
    return found.filter(synthetic=series.synthetic).first()


def opened(row: StoredAuction) -> AuctionDay:
    """With its published prices, and any cap and floor that a user gave their series."""
    day = unpacked(row)
    for prices in PriceDay.objects.select_related("series").filter(
        trading_day=row.trading_day,
        series__role__in=AUCTION_ROLES,
        series__area=row.area,
        series__synthetic=row.synthetic,
    ):
        series = prices.series
        if auction_of(series.role, series.detail) == row.auction:
            market = day.market.held_to(series.price_cap, series.price_floor)
            day = replace(day.with_prices(prices.points), market=market)
    return day


def days_before(row: StoredAuction) -> list[AuctionDay]:
    """The same auction's trades, on the days by which a unit's usual sales are judged."""
    if not row.unit_count:
        return []
    span = row.trading_day - timedelta(DAYS_BEFORE), row.trading_day - timedelta(1)
    same = StoredAuction.objects.filter(auction=row.auction, area=row.area, synthetic=row.synthetic)
    found = same.filter(trading_day__range=span, unit_count__gt=0)
    return [
        AuctionDay(each.auction, each.market, each.trading_day, trades=trades_of(each))
        for each in found.defer("curve_index", "packed_curves")
    ]


def unpacked(row: StoredAuction) -> AuctionDay:
    values, at, curves = _floats(row.packed_curves), 0, {}
    for second, jurisdiction, minutes, is_stepped, offers, bids in row.curve_index:
        ends = at + np.cumsum([0, offers, offers, bids, bids])
        _, sell_price, sell_mw, buy_price, buy_mw, _ = np.split(values, ends)
        supply, demand = Curve("sell", sell_price, sell_mw), Curve("buy", buy_price, buy_mw)
        key, at = (datetime.fromtimestamp(second, UTC), jurisdiction), ends[-1]
        curves[key] = Curves(supply, demand, minutes, row.currency, is_stepped)
    return AuctionDay(row.auction, row.market, row.trading_day, curves, trades_of(row))


def trades_of(row: StoredAuction) -> Trades | None:
    if not (index := row.trade_index):
        return None
    units = tuple(map(Unit._make, index["units"]))
    traded_mw = _floats(row.packed_trades).reshape(len(units), -1)
    return Trades(units, datetime.fromtimestamp(index["start"], UTC), index["minutes"], traded_mw)


def _pack(row: StoredAuction, day: AuctionDay) -> bool:
    """Put the values into the row, and say whether that changes it."""
    before, trades = _content(row), day.trades
    curves = sorted(day.curves.items(), key=lambda item: item[0])
    row.curve_index = [
        [int(start.timestamp()), place, c.minutes, c.is_stepped, len(c.supply), len(c.demand)]
        for (start, place), c in curves
    ]
    sides = [side for _, c in curves for side in (c.supply, c.demand)]
    row.packed_curves = _deflated([part for side in sides for part in (side.price, side.mw)])
    row.trade_index = trades and {
        "start": int(trades.start.timestamp()),
        "minutes": trades.minutes,
        "units": list(map(list, trades.units)),
    }
    row.packed_trades = _deflated([trades.traded_mw.ravel()] if trades else [])
    return _content(row) != before


def _content(row: StoredAuction) -> tuple[object, ...]:
    return row.curve_index, bytes(row.packed_curves), row.trade_index, bytes(row.packed_trades)


def _summarise(row: StoredAuction, new: AuctionDay) -> None:
    """A result's own prices may not be in their series yet."""
    day = opened(row)
    periods = auction_periods(replace(day, published={**day.published, **new.published}))
    row.curve_count = len({start for start, _ in day.curves})
    row.unit_count = len(day.trades.units) if day.trades else 0
    row.outline = [period.known_price for period in periods if period.known_price is not None]
    row.unpriced_count = sum(bool(period.problem) and period.price is None for period in periods)
    spare = [period.mw_to_cap for period in periods if period.mw_to_cap is not None]
    row.least_mw_to_cap = min(spare, default=None)
    row.highest_hhi = max((period.hhi for period in periods if period.hhi), default=None)


def _deflated(parts: Sequence[Floats]) -> bytes:
    return zlib.compress(np.concatenate([[], *parts]).astype("<f8").tobytes())


def _floats(packed: bytes | memoryview) -> Floats:
    return np.frombuffer(zlib.decompress(packed), "<f8")
