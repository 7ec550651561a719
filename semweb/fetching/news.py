"""The events on fetched days, each with its cause, and which of them a user has seen."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import pandas as pd
from django.db.models import Max, QuerySet

from pricing.events.kinds import kind_of
from pricing.imbalance.explain import explain
from pricing.imbalance.prices import differs
from pricing.imbalance.rules_by_date import with_rules
from pricing.imbalance.stacks import HALF_HOUR, PERIOD, half_hour
from pricing.wording import formats
from semweb.accounts.models import User
from semweb.fetching.models import FetchedEvent, Reader
from semweb.prices.models import ImbalanceDay
from semweb.prices.priced_stacks import PricedDay


class _Spike(NamedTuple):
    start: datetime
    length: timedelta
    kind: str
    price: float


def note_events(day: ImbalanceDay) -> None:
    """Bring the day's events up to date with what is stored."""
    priced = PricedDay(day)
    known = list(FetchedEvent.objects.filter(trading_day=day.trading_day))
    for stretch in _stretches(sorted(_spikes(priced))):
        event = _event(priced, stretch)
        for old in known:
            overlaps = old.start_time < event.end_time and event.start_time < old.end_time
            if overlaps and old.kind == event.kind and abs(event.price) <= abs(old.price) + 0.01:
                event.pk = old.pk
                known.remove(old)
                break
        event.save()
    FetchedEvent.objects.filter(pk__in=[old.pk for old in known]).delete()


def _spikes(priced: PricedDay) -> Iterator[_Spike]:
    """By the published price, else by ours. A half hour with neither has its settlement price."""
    rules, stacks = priced.rules, priced.stacks
    ours = priced.prices.periods["price"]
    prices = stacks.periods["published_price"].combine_first(ours).dropna()
    settled = stacks.settlement_prices
    alone = settled[~settled.index.isin(half_hour(prices.index))]
    for series, length in (prices, PERIOD), (alone, HALF_HOUR):
        caps = with_rules(stacks.figures(series.index), rules.imbalance)["price_cap"]
        for start, price, cap in zip(series.index, series, caps, strict=True):
            if kind := kind_of(price, cap, rules.imbalance.price_floor, rules.high_price):
                yield _Spike(start.to_pydatetime(), length, kind, price)


def _stretches(spikes: list[_Spike]) -> list[list[_Spike]]:
    stretches: list[list[_Spike]] = []
    for spike in spikes:
        last = stretches[-1][-1] if stretches else None
        if last and (last.start + last.length, last.kind) == (spike.start, spike.kind):
            stretches[-1].append(spike)
        else:
            stretches.append([spike])
    return stretches


def _event(priced: PricedDay, stretch: list[_Spike]) -> FetchedEvent:
    peak, day = max(stretch, key=lambda spike: abs(spike.price)), priced.day
    has_stack = peak.length == PERIOD and peak.start in priced.prices.periods.index
    return FetchedEvent(
        trading_day=day.trading_day,
        kind=peak.kind,
        start_time=stretch[0].start,
        end_time=stretch[-1].start + stretch[-1].length,
        peak_time=peak.start,
        price=peak.price,
        cause=_cause_in_stack(priced, peak) if has_stack else _published_cause(priced, peak),
        has_stack=has_stack,
        url=day.period_url(peak.start) if has_stack else day.get_absolute_url(),
    )


def _cause_in_stack(priced: PricedDay, peak: _Spike) -> str:
    ours: Any = priced.prices.periods["price"][peak.start]
    if pd.isna(ours):
        return "Not explained: the stack gives no price."
    if differs(ours, peak.price, "price"):
        return f"Not explained: the stack gives {formats.price(ours)}, unlike the published price."
    return explain(priced.prices, peak.start, priced.rules.imbalance).cause


def _published_cause(priced: PricedDay, peak: _Spike) -> str:
    if peak.length == HALF_HOUR:
        return "Only the half hour's settlement price is stored."
    figures: Any = priced.stacks.periods.loc[peak.start]
    if 0 < peak.price <= figures.scarcity_price:
        return "The administered scarcity price applied."
    qniv = figures.published_qniv
    length = f"The system was {formats.mwh(abs(qniv))} {'short' if qniv > 0 else 'long'}. "
    return f"{length if abs(qniv) > 0 else ''}The stack that would say why is not stored."


def reader_of(user: User) -> Reader:
    return Reader.objects.filter(user=user).first() or Reader(user=user)


def latest_id() -> int:
    return int(FetchedEvent.objects.aggregate(latest=Max("pk", default=0))["latest"])


def unseen(user: User) -> QuerySet[FetchedEvent]:
    return FetchedEvent.objects.filter(pk__gt=reader_of(user).seen_through)


def mark_seen(user: User, through: int) -> None:
    """Up to the last that was shown, since more may have arrived."""
    through = min(through, latest_id())
    Reader.objects.get_or_create(user=user)
    Reader.objects.filter(user=user, seen_through__lt=through).update(seen_through=through)
