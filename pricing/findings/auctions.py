"""What an auction's curves and result show, for one period or for a day."""

from collections.abc import Sequence
from datetime import UTC, datetime
from math import isfinite
from statistics import fmean, median

from pricing.events.kinds import HIGH_PRICE
from pricing.events.usual import DAYS_BEFORE, LEAST_DAYS
from pricing.findings.finding import Evidence, Figure, Finding
from pricing.published.auctions.day import WHOLE, AuctionDay
from pricing.published.auctions.periods import AuctionPeriod, auction_period, auction_periods
from pricing.published.auctions.trades import LEAST_CHANGE_MW, Departure, Sales, departures
from pricing.published.roles import JURISDICTIONS
from pricing.wording import formats
from pricing.wording.phrases import counted, listed
from scheduler.errors import InputError

_SHIFT_LIMIT = (
    "The shift holds complex orders and trade over the links as they were. Both would have "
    "responded, so it overstates the move."
)
_SELLERS_LIMIT = (
    "A unit may sell less because of the wind, an outage or its costs. A result does not show what "
    "it offered, so this is a reason to look and no more."
)
_MEMBERS_LIMIT = "Shares are by member of the exchange, which may trade for several owners."
_NO_CURVES = "Without the auction's curves, nothing shows what more or less supply would have done."
_TRIAL_MW = 400  # About one large unit.
_NAMED = 3  # How many members or units a sentence names.
_CENT = 0.011  # Published prices are rounded.


def explain_auction(
    day: AuctionDay,
    start_time: datetime | None = None,
    *,
    shift_mw: float | None = None,
    earlier: Sequence[AuctionDay] = (),
    threshold: float = HIGH_PRICE,
) -> Finding:
    """Of the period that starts at `start_time`, or else of the whole day.

    A time with no zone is on the market's clock. `earlier` days show what each unit usually sells.
    """
    if start_time is None:
        return day_finding(day, auction_periods(day, shift_mw or None, threshold), shift_mw)
    start = start_time.replace(tzinfo=start_time.tzinfo or day.market.clock).astimezone(UTC)
    if start not in day.starts:
        raise InputError(f"No period of this auction starts at {formats.moment(day.local(start))}.")
    period = auction_period(day, start, shift_mw or None, threshold)
    sales = day.sales_at(start)
    found = _of_curves(day, period, shift_mw, threshold) if day.curves_at(start) else None
    if sales is None:
        return found or _of_nothing(day, period)
    evidence = sellers_evidence(sales, day.sales_before(start, earlier))
    found = found or _of_sales(day, period, sales)
    figures = (*found.figures, *_hhi(period))
    return found.model_copy(update={"figures": figures, "evidence": evidence})


def sellers_evidence(sales: Sales, earlier: Sequence[Sales]) -> tuple[Evidence, ...]:
    """Who sold, and who sold less or more than on the `earlier` days."""
    if (hhi := sales.hhi) is None:
        return (Evidence(title="Who sold", sentences=("Nothing was sold in this period.",)),)
    members = sales.by_member
    largest = [
        f"{name} ({formats.percent(mw / sales.sold_mw, 1)})"
        for name, mw in list(members.items())[:_NAMED]
    ]
    is_known = len(earlier) >= LEAST_DAYS
    hhis = [one.hhi for one in earlier if one.hhi] if is_known else []
    usual = f" It is usually {formats.number(median(hhis), 0)} at this time." if hhis else ""
    sold = (
        f"{counted(len(sales.by_unit), 'unit')} of {counted(len(members), 'member')} sold "
        f"{formats.mw(sales.sold_mw)}. The most was sold by {listed(largest)}.",
        f"The HHI was {formats.number(hhi, 0)}, as it would be with "
        f"{formats.number(10_000 / hhi, 1).removesuffix('.0')} sellers of equal size.{usual}",
        _MEMBERS_LIMIT,
    )
    missing = (
        f"Results are known for {len(earlier)} of the {DAYS_BEFORE} days before. It takes "
        f"{LEAST_DAYS} to say what a unit usually sells.",
    )
    changed = _departed(departures(sales, earlier), len(earlier)) if is_known else missing
    return (
        Evidence(title="Who sold", sentences=sold, term="hhi"),
        Evidence(title="Who sold less than usual", sentences=changed),
    )


def curves_evidence(day: AuctionDay, period: AuctionPeriod, threshold: float) -> Evidence:
    """The period's own finding in brief, with a trial shift towards ordinary prices."""
    found = _of_curves(day, period, None, threshold)
    said = [found.headline, *found.reasons, *found.limits]
    shift_mw = -_TRIAL_MW if (period.price or 0) < 0 else _TRIAL_MW
    trial = auction_period(day, period.start_time.astimezone(UTC), shift_mw, threshold)
    if trial.shifted_price is not None:
        said += [_of_curves(day, trial, shift_mw, threshold).headline, _SHIFT_LIMIT]
    return Evidence(title="Supply and demand", sentences=tuple(said), term="auction_curves")


def _headroom(day: AuctionDay, period: AuctionPeriod, threshold: float) -> tuple[str, ...]:
    """How many MW stood between the price and the cap, the threshold and the floor."""
    curves = day.curves_at(period.start_time.astimezone(UTC))
    if curves is None or period.mw_to_cap is None or period.mw_to_floor is None:
        return ()
    reach, limits = curves.reach(day.limits), day.limits
    cap = "the cap" if reach.cap == limits.cap else "the top of the curves"
    floor = "the floor" if reach.floor == limits.floor else "the bottom of the curves"
    cap, floor, high = (
        f"{name}, {formats.money(price, day.market.currency, 0)}"
        for name, price in ((cap, reach.cap), (floor, reach.floor), ("the threshold", threshold))
    )
    to_cap, to_high, to_floor = period.mw_to_cap, period.mw_to_threshold, period.mw_to_floor
    if to_floor <= 0:
        return (f"It would have taken over {formats.mw(-to_floor)} less supply to leave {floor}.",)
    sentences = [
        f"{formats.mw(to_cap)} of supply stood between the price and {cap}."
        if to_cap > 0
        else f"It would have taken over {formats.mw(-to_cap)} more supply to leave {cap}."
    ]
    if to_high is not None:
        sentences.append(
            f"With over {formats.mw(to_high)} less, the price would have passed {high}."
            if to_high >= 0
            else f"With {formats.mw(-to_high)} more, it would not have passed {high}."
        )
    return tuple(sentences)


def day_finding(
    day: AuctionDay, periods: Sequence[AuctionPeriod], shift_mw: float | None = None
) -> Finding:
    """`periods` are the day's, at that shift."""
    currency, title = day.market.currency, f"{day.title}, {formats.calendar_date(day.trading_day)}"
    prices = {at: p.known_price for at, p in enumerate(periods) if p.known_price is not None}
    problems = tuple(period.problem for period in periods if period.problem)
    evidence = (Evidence(title="Periods to check", sentences=problems),) if problems else ()
    if not prices:
        headline = "No period of this auction has a price."
        return Finding(headline=headline, title=title, tone="warning", evidence=evidence)
    top = max(prices, key=prices.__getitem__)
    peak, at = periods[top], f"at {formats.clock(periods[top].start_time)}"
    which = "price" if peak.published_price is None else "published price"
    headline = f"The {which} peaked at {formats.amount(prices[top], currency)} {at}."
    figures = [Figure.price("Peak price", prices[top], currency, note=at)]
    reasons, limits = _agreement(periods), []
    if spare := [(p.mw_to_cap, p.start_time) for p in periods if p.mw_to_cap is not None]:
        least_mw, start = min(spare)
        tightest = next(period for period in periods if period.start_time is start)
        when, said = formats.clock(start), _headroom(day, tightest, HIGH_PRICE)[0]
        reasons.append(f"Supply was tightest at {when}, when {said[0].lower()}{said[1:]}")
        figures.append(_mw_figure("Least spare supply", least_mw, f"at {when}"))
    if peak.hhi is not None:
        name, mw = next(iter(peak.sold_mw_by_owner.items()))
        reasons.append(f"At the peak, {_sold(peak.sold_mw or mw, name, mw)}.")
        figures += [_mw_figure("Sold", peak.sold_mw, at), *_hhi(peak, at)]
    if shift_mw and (moved := _moved(day, periods, shift_mw)):
        reasons.insert(0, headline)
        headline, more, left_out = moved
        figures, limits = [*more, *figures], [_SHIFT_LIMIT, *left_out]
    elif not day.curves:
        limits.append(_NO_CURVES)
    return Finding(
        headline=headline,
        title=title,
        tone="info",
        reasons=tuple(reasons),
        figures=tuple(figures),
        evidence=evidence,
        limits=tuple(limits),
    )


def _moved(
    day: AuctionDay, periods: Sequence[AuctionPeriod], shift_mw: float
) -> tuple[str, list[Figure], list[str]] | None:
    """Before and after are both where the curves cross, in the periods that have both."""
    before, after, cost = [], [], 0.0
    for period in periods:
        curves = day.curves_at(period.start_time.astimezone(UTC))
        if curves and period.price is not None and period.shifted_price is not None:
            before.append(period.price)
            after.append(period.shifted_price)
            cost += (after[-1] - before[-1]) * (period.volume_mw or 0) * curves.minutes / 60
    if not before:
        return None
    currency = day.market.currency
    mean, old_mean, peak, old_peak = (
        formats.amount(value, currency)
        for value in (fmean(after), fmean(before), max(after), max(before))
    )
    headline = (
        f"{_with(shift_mw)} in every period, the curves give a mean price of {mean} against "
        f"{old_mean}, and a peak of {peak} against {old_peak}."
    )
    figures = [
        Figure.price(
            "Change in mean price", fmean(after) - fmean(before), currency, is_change=True
        ),
        Figure(
            name="Change in what buyers pay",
            value=cost,
            currency=currency,
            is_change=True,
            note="for the volume that traded",
        ),
    ]
    count = len(periods) - len(before)
    return headline, figures, [f"Periods left out for want of a price: {count}."] * bool(count)


def _agreement(periods: Sequence[AuctionPeriod]) -> list[str]:
    both = [p for p in periods if p.price is not None and p.published_price is not None]
    agreeing = sum(map(_is_in_range, both))
    share = f"{agreeing} of {counted(len(both), 'period')}"
    return [f"The curves cross at the published price in {share}."] * bool(both)


def _is_in_range(period: AuctionPeriod) -> bool:
    low, published, high = period.price_low, period.published_price, period.price_high
    assert low is not None and published is not None and high is not None
    return low - _CENT <= published <= high + _CENT


def _of_curves(
    day: AuctionDay, period: AuctionPeriod, shift_mw: float | None, threshold: float
) -> Finding:
    currency, title = day.market.currency, _title(day, period)
    published = [Figure.price("Published price", period.published_price, currency)]
    published *= period.published_price is not None
    if period.price is None:
        return Finding(
            headline=period.problem, title=title, tone="warning", figures=tuple(published)
        )
    price, low, high = (
        formats.amount(value, currency)
        for value in (period.price, period.price_low, period.price_high)
    )
    where = f"at {price}" if low == high else f"at {price}, in a range of {low} to {high}"
    headline = f"Supply and demand cross {where}, and {formats.mw(period.volume_mw)} trade."
    reasons = [period.problem] * bool(period.problem)
    figures = [*published, Figure.price("Curves cross at", period.price, currency)]
    limits = []
    if shift_mw and period.shifted_price is not None:
        reasons.insert(0, f"As bid, {headline[0].lower()}{headline[1:]}")
        shifted, change = period.shifted_price, period.shifted_price - period.price
        way = f"{formats.amount(abs(change), currency)} {'higher' if change > 0 else 'lower'}"
        headline = f"{_with(shift_mw)}, the curves cross at {formats.amount(shifted, currency)}, "
        headline += f"which is {way}." if abs(change) >= 0.005 else "as they did."
        figures.append(Figure.price("With the shift", shifted, currency))
        limits.append(_SHIFT_LIMIT)
    if period.published_price is not None and not _is_in_range(period):
        reasons.append(
            f"The published price, {formats.amount(period.published_price, currency)}, is not "
            "where they cross. Check that the curves are of this auction and period."
        )
    if (known := day.jurisdictions_at(period.start_time.astimezone(UTC))) in (["ROI"], ["NI"]):
        limits.append(
            f"These are the curves of {JURISDICTIONS[known[0]]} alone. The price of "
            f"{JURISDICTIONS[WHOLE]} would move less."
        )
    has_cap, has_floor = map(isfinite, (day.limits.cap, day.limits.floor))
    figures.append(_mw_figure("To the cap" if has_cap else "To the top", period.mw_to_cap))
    figures.append(_mw_figure("To the floor" if has_floor else "To the bottom", period.mw_to_floor))
    return Finding(
        headline=headline,
        title=title,
        tone="info",
        reasons=(*reasons, " ".join(_headroom(day, period, threshold))),
        figures=tuple(figures),
        limits=tuple(limits),
    )


def _of_sales(day: AuctionDay, period: AuctionPeriod, sales: Sales) -> Finding:
    found = _of_nothing(day, period)
    if not sales.by_member:
        return found
    sold = _sold(sales.sold_mw, *next(iter(sales.by_member.items())))
    price = formats.amount(period.published_price, day.market.currency)
    headline = f"{sold}." if period.published_price is None else f"At a price of {price}, {sold}."
    figures = (*found.figures, _mw_figure("Sold", sales.sold_mw))
    return found.model_copy(update={"headline": headline, "figures": figures, "tone": "info"})


def _of_nothing(day: AuctionDay, period: AuctionPeriod) -> Finding:
    price, currency = period.published_price, day.market.currency
    said = f"The price was {formats.amount(price, currency)}. " * (price is not None)
    return Finding(
        headline=f"{said}No sales by unit are known for this period.",
        title=_title(day, period),
        figures=(Figure.price("Published price", price, currency),) * (price is not None),
        limits=(_NO_CURVES,),
    )


def _departed(found: Sequence[Departure], days: int) -> tuple[str, ...]:
    less = [each for each in found if each.change_mw < 0]
    more = [each for each in reversed(found) if each.change_mw > 0]
    sentences = [
        f"{each.unit.name} ({each.unit.member}) sold {formats.mw(each.sold_mw)}, against a usual "
        f"{formats.mw(each.usual_mw)}. It sold as little on {each.days_as_far or 'none'} of the "
        f"{days} days before."
        for each in less[:_NAMED]
    ]
    if len(less) > _NAMED:
        total = formats.mw(-sum(each.change_mw for each in less))
        sentences.append(f"In all, {len(less)} units sold less than usual, by {total}.")
    if not less:
        sentences.append(f"No unit sold {formats.mw(LEAST_CHANGE_MW)} less than its usual amount.")
    if more:
        names = [f"{each.unit.name} (+{formats.mw(each.change_mw)})" for each in more[:_NAMED]]
        sentences.append(f"Sales rose most above usual for {listed(names)}.")
    return (*sentences, *[_SELLERS_LIMIT] * bool(less))


def _sold(total_mw: float, member: str, mw: float) -> str:
    share = formats.percent(mw / total_mw, 1)
    return f"{formats.mw(total_mw)} were sold, {share} of them by {member}"


def _with(shift_mw: float) -> str:
    return f"With {formats.mw(abs(shift_mw))} {'more' if shift_mw > 0 else 'less'} offered"


def _title(day: AuctionDay, period: AuctionPeriod) -> str:
    return f"{day.title}, {formats.moment(period.start_time)}"


def _mw_figure(name: str, mw: float | None, note: str = "") -> Figure:
    return Figure(name=name, value=mw, unit="MW", note=note)


def _hhi(period: AuctionPeriod, note: str = "") -> list[Figure]:
    hhi = Figure(name="HHI", value=period.hhi, decimals=0, note=note, term="hhi")
    return [hhi] * (period.hhi is not None)
