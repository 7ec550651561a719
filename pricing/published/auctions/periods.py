"""The figures of each period of an auction, as the command, the API and the pages give them."""

from dataclasses import dataclass, field, replace
from datetime import datetime

from pricing.events.kinds import HIGH_PRICE
from pricing.published.auctions.curves import Curves, NoCrossingError
from pricing.published.auctions.day import AuctionDay
from pricing.wording import formats
from scheduler.errors import InputError

MOST_SHIFT_MW = 1_000_000


@dataclass(frozen=True)
class AuctionPeriod:
    """A figure is None where the curves or the result that it needs are missing."""

    start_time: datetime  # On the market's clock.
    auction: str
    published_price: float | None = None
    price: float | None = None  # The middle of the range in which the curves cross.
    price_low: float | None = None
    price_high: float | None = None
    volume_mw: float | None = None
    curtailed_mw: float | None = None
    shifted_price: float | None = None
    shifted_volume_mw: float | None = None
    # The supply that could go before the price reached the cap, or passed the threshold, and that
    # could be added before it reached the floor. Each is negative where the price is there already.
    mw_to_cap: float | None = None
    mw_to_threshold: float | None = None
    mw_to_floor: float | None = None
    sold_mw: float | None = None
    sold_mw_by_owner: dict[str, float] = field(default_factory=dict)
    hhi: float | None = None
    problem: str = ""  # Why a price is missing, or was set by curtailment.

    @property
    def known_price(self) -> float | None:
        """The published price, or failing that, where the curves cross."""
        return self.price if self.published_price is None else self.published_price


def auction_periods(
    day: AuctionDay, shift_mw: float | None = None, threshold: float = HIGH_PRICE
) -> list[AuctionPeriod]:
    return [auction_period(day, start, shift_mw, threshold) for start in day.starts]


def auction_period(
    day: AuctionDay, start: datetime, shift_mw: float | None = None, threshold: float = HIGH_PRICE
) -> AuctionPeriod:
    """`shift_mw` of supply is added at any price, or withdrawn if it is negative."""
    if shift_mw is not None and not abs(shift_mw) <= MOST_SHIFT_MW:
        raise InputError(f"The shift must be a number of MW, within {MOST_SHIFT_MW:,} either way.")
    period = AuctionPeriod(day.local(start), day.auction, day.published.get(start))
    if sales := day.sales_at(start):
        period = replace(
            period, sold_mw=sales.sold_mw, sold_mw_by_owner=sales.by_member, hhi=sales.hhi
        )
    if (curves := day.curves_at(start)) is None:
        return period
    when = formats.moment(period.start_time)
    try:
        period = _crossed(period, day, curves, threshold)
    except NoCrossingError as error:
        return replace(period, problem=f"The curves of {when} give no price: {error}.")
    if shift_mw is None:
        return period
    try:
        shifted = curves.cross(day.limits, shift_mw)
    except NoCrossingError as error:
        problem = f"{period.problem} With the shift, the curves of {when} give no price: {error}."
        return replace(period, problem=problem.strip())
    return replace(period, shifted_price=shifted.price, shifted_volume_mw=shifted.volume_mw)


def _crossed(
    period: AuctionPeriod, day: AuctionDay, curves: Curves, threshold: float
) -> AuctionPeriod:
    crossing, reach, problem = curves.cross(day.limits), curves.reach(day.limits), ""
    if crossing.curtailed_mw and crossing.price in (day.limits.cap, day.limits.floor):
        side, limit = ("demand", "cap") if crossing.curtailed_mw > 0 else ("supply", "floor")
        problem = (
            f"In the period from {formats.moment(period.start_time)} the curves do not cross "
            f"short of the {limit}, so that is the price, and "
            f"{formats.mw(abs(crossing.curtailed_mw))} of {side} is curtailed."
        )
    return replace(
        period,
        **crossing._asdict(),
        price=crossing.price,
        mw_to_cap=curves.spare_mw(reach.cap)[0],
        mw_to_threshold=curves.spare_mw(threshold)[1] if threshold < reach.cap else None,
        mw_to_floor=0 - curves.spare_mw(reach.floor)[1],
        problem=problem,
    )
