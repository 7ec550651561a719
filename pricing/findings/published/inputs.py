"""All that an answer was made from, as JSON, so that it can be made again elsewhere."""

from datetime import UTC, date, datetime
from math import isfinite
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from pricing.findings.finding import Finding
from pricing.findings.published.answer import PriceAnswer
from pricing.findings.published.auction import AuctionInputs
from pricing.findings.published.given import GivenDay
from pricing.imbalance.output import records, timed_records
from pricing.imbalance.stacks import Stacks
from pricing.markets import irish_market, market_abroad
from pricing.published.given import GivenSeries
from pricing.published.msq import PublishedMsq
from pricing.published.points import READING
from pricing.published.readings import Readings
from pricing.rules import Rules
from scheduler.immutable import Record

Rows = list[dict[str, Any]]


class _Series(Record):
    label: str
    role: str
    run_type: str
    detail: str
    is_ours: bool
    period_minutes: int
    points: list[tuple[int, float, bool, bool, bool]]  # As READING.


class _Msq(Record):
    run_type: str
    period_minutes: int
    msq_mw: dict[str, list[float | None]]


class PriceInputs(Record):
    trading_day: date
    start_time: datetime
    threshold: float | None
    market: str
    area: str
    currency: str
    clock: str
    cap: float | None
    floor: float | None
    rules: Rules
    subject: int  # The price's place in `series`.
    series: list[_Series]
    msq: _Msq | None
    stacks: tuple[Rows, Rows] | None  # The actions, and each period's published figures.
    auctions: list[AuctionInputs] = []  # The price's own, and then the days before.

    @classmethod
    def of(cls, answer: PriceAnswer[Any]) -> "PriceInputs":
        _ = answer.finding  # The day now knows what was consulted.
        day, market, msq = answer.day, answer.market, answer.msq
        stacks = answer.stack.period.stacks if answer.stack else None

        def described(series: Any) -> _Series:
            read = [one.points for (key, _), one in day.consulted.items() if key == series]
            points = np.unique(np.concatenate([day.rows[series].points, *read])).tolist()
            names = _Series.model_fields.keys() - {"points"}
            return _Series(points=points, **{name: getattr(series, name) for name in names})

        return cls(
            trading_day=day.trading_day,
            start_time=answer.start_time,
            threshold=answer.threshold,
            market=market.name,
            area=market.area,
            currency=market.currency,
            clock=market.clock.key,
            cap=answer.limits.cap if isfinite(answer.limits.cap) else None,
            floor=answer.limits.floor if isfinite(answer.limits.floor) else None,
            rules=day.rules,
            subject=list(day.rows).index(answer.series),
            series=list(map(described, day.rows)),
            auctions=AuctionInputs.of(answer.auction) if answer.auction else [],
            msq=_dumped(msq) if msq else None,
            stacks=stacks
            and (
                timed_records(stacks.actions.set_index("start_time")),
                timed_records(stacks.periods),
            ),
        )

    @property
    def finding(self) -> Finding:
        market = irish_market(self.market, self.series[self.subject].role)
        if self.area:
            market = market_abroad(self.area, self.currency, ZoneInfo(self.clock))
        market = market.held_to(self.cap, self.floor)
        given = [
            GivenSeries(
                *(one.label, one.label, one.role, one.run_type, one.detail),
                Readings(market, one.period_minutes, np.array(one.points, READING)),
                one.is_ours,
            )
            for one in self.series
        ]
        day = GivenDay(self.trading_day, market, given_rules=self.rules).add(given)
        day.given_stacks = self.stacks and Stacks.of(*self.stacks)
        day.given_auctions = [each.day(market) for each in self.auctions]
        if msq := self.msq:
            msq_mw = {unit: np.array(mw, float) for unit, mw in msq.msq_mw.items()}
            day.schedules = [
                PublishedMsq(self.trading_day, market, msq.run_type, msq.period_minutes, msq_mw)
            ]
        start = self.start_time.astimezone(UTC)
        return PriceAnswer(day, given[self.subject], start, self.threshold).finding


def _dumped(msq: PublishedMsq) -> _Msq:
    rows = records(pd.DataFrame(dict(msq.msq_mw)))
    msq_mw = {unit: [row[unit] for row in rows] for unit in msq.msq_mw}
    return _Msq(run_type=msq.run_type, period_minutes=msq.period_minutes, msq_mw=msq_mw)
