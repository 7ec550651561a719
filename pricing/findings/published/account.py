"""The estimated account of a price in today's market, and its words."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from pricing.findings.causes import Lead
from pricing.findings.finding import Figure
from pricing.findings.published.price import Price
from pricing.published.drivers import PARTS, Part, drivers_of, parts_for
from pricing.published.estimate import FEWEST_DAYS, WINDOW_DAYS, Account, DayEstimate, Estimator
from pricing.published.track_record import Similar, TrackRecord, similar_periods, track_record
from pricing.wording import formats
from pricing.wording.phrases import capital, counted, listed

# So that a page is quick, the record covers a whole history only up to this size. Of a longer one
# it covers half as much, the nearest days first.
_RECORD_PERIODS = 16_800
_MOST_RECORD_DAYS = 600
SOURCES: dict[Part, str] = {
    "load": "load forecast",
    "wind": "wind forecast",
    "day_ahead": "day-ahead price",
    "imbalance_volume": "net imbalance volume",
}
# When it lowers the price, and when it raises it.
_STATES: dict[Part, tuple[str, str]] = {
    "load": ("low load", "high load"),
    "wind": ("high wind", "low wind"),
    "day_ahead": ("a low day-ahead price", "a high day-ahead price"),
    "imbalance_volume": ("a long system", "a short system"),
}


@dataclass(frozen=True)
class PriceEstimate:
    price: Price

    def _estimator(self, days_before: int, days_after: int) -> Estimator:
        day, series = self.price.day, self.price.series
        span = day.trading_day - timedelta(days_before), day.trading_day + timedelta(days_after)
        prices = day.history(series, span)
        others = [other for other in day.rows if not other.is_ours]
        drivers = drivers_of(series, prices.starts, others, lambda one: day.history(one, span))
        return Estimator(prices, drivers)

    @cached_property
    def estimator(self) -> Estimator:
        return self._estimator(WINDOW_DAYS, 0)

    @cached_property
    def day(self) -> DayEstimate:
        return self.estimator.on(self.price.day.trading_day)

    def row_in(self, estimator: Estimator) -> int:
        return int(estimator.starts.searchsorted(int(self.price.start_time.timestamp())))

    @cached_property
    def account(self) -> Account | None:
        return next(self.estimator.accounts(self.day, [self.row_in(self.estimator)]))

    @cached_property
    def _record_days(self) -> int:
        most = min(_RECORD_PERIODS * self.price.minutes // 1440, _MOST_RECORD_DAYS)
        today, reach = self.price.day.trading_day, timedelta(most)
        stored = self.price.day.history(self.price.series, (today - reach, today + reach))
        return most if len(stored) * self.price.minutes <= most * 1440 else most // 2

    @cached_property
    def _wide(self) -> Estimator:
        return self._estimator(self._record_days + WINDOW_DAYS, self._record_days)

    @cached_property
    def record(self) -> TrackRecord | None:
        today = self.price.day.trading_day

        def distance(day: date) -> int:
            return abs((day - today).days)

        nearest = sorted(self._wide.trading_days, key=distance)[: self._record_days]
        days = (self._wide.on(day) for day in nearest if distance(day) <= self._record_days)
        return track_record(self._wide, days)

    @cached_property
    def similar(self) -> list[Similar]:
        day = self._wide.on(self.price.day.trading_day)
        return similar_periods(self._wide, day, self.row_in(self._wide))

    @property
    def missing(self) -> list[Part]:
        """The parts that the account lacks, for want of their series then or in the days before."""
        wanted = parts_for(self.price.series.role)
        wanted = wanted[:1] if self.price.series.role == "intraday_price" else wanted
        if self.account is None:
            row, drivers = self.row_in(self.estimator), self.estimator.drivers
            return [part for part in wanted if all(np.isnan(one[row]) for one in drivers[part])]
        if self.account.parts:
            return [part for part in wanted if part not in self.account.parts]
        used, row = self.day.used, self.row_in(self.estimator)
        return [part for part in wanted if part not in used or np.isnan(used[part][row])]

    @property
    def is_ordinary(self) -> bool:
        """No event, and no further from usual than the days before were on average."""
        if self.account is None or self.price.kind:
            return False
        before = self.estimator.prices[self.day.window]
        return bool(abs(self.account.difference) <= abs(before - np.median(before)).mean() / 2)

    def lead(self, account: Account) -> Lead:
        against_usual, shares = self.sentences(account)
        if self.is_ordinary:
            return Lead("Near the usual price", against_usual)
        if not account.parts:
            return Lead("Unexplained", f"This price is unexplained. {against_usual} {shares}")
        if not account.causes:
            return Lead("Mostly unexplained", f"{_shortfall(account)} {against_usual} {shares}")
        cause = capital(_states(account, account.causes))
        return Lead(f"{cause} (estimate)", f"{against_usual} {shares}")

    def sentences(self, account: Account) -> tuple[str, str]:
        """The price against usual, and how the difference is shared. As rounded, they add up."""
        places = 0 if abs(account.difference) >= 20 else 2
        price, usual = (round(x * (1 + 1e-13), places) for x in (account.price, account.usual))
        way = 1 if price >= usual else -1
        explained = round(way * sum(account.parts.values()), places)
        rest = round(abs(price - usual) - explained, places)

        def money(amount: float) -> str:
            return self.price.amount(amount, places)

        gap = f"{money(abs(price - usual))} {'above' if way > 0 else 'below'} " * (price != usual)
        first = f"{money(price)} is {gap}the usual {money(usual)} for {self.price.clock()}."
        if not account.parts:
            return first, f"There is no {_either(self.missing)} to set it against."
        shown = [part for part, amount in account.parts.items() if round(amount, places)]
        along = [part for part in shown if way * account.parts[part] > 0]
        is_sense = all(way * account.push(part) > 0 for part in along)
        parts = along if along and explained > 0 and is_sense else list(account.parts)
        named = _states(account, parts) if parts == along and is_sense else _plainly(parts)
        if offsets := [part for part in shown if part not in parts]:
            named += f", net of {_plainly(offsets)},"
        named, s = capital(named), "s" * (len(parts) == 1)
        if explained < 0:
            shares = f"{named} point{s} the other way, by about {money(-explained)}, so"
        elif rest < 0:
            shares = (
                f"{named} would explain about {money(explained)}, which is {money(-rest)} too much."
            )
            return first, shares
        elif is_sense:
            shares = f"{named} explain{s} about {money(explained)} of that, and"
        else:
            shares = f"The fit to {_plainly(parts)} gives about {money(explained)} of that, and"
        return first, f"{shares} {money(rest)} is unexplained."

    def figures(self, account: Account) -> Iterator[Figure]:
        price = self.price
        yield price.figure("Usual", account.usual, f"median of {self.day.days_before} days before")
        if account.parts:
            yield price.figure("Expected", account.expected, "an estimate")
            share = account.unexplained / account.difference if account.difference else 0
            note = f"{formats.percent(share, 0)} of the move" if 0 < share <= 1 else ""
            yield price.figure("Unexplained", account.unexplained, note)

    def workings(self, account: Account) -> Iterator[str]:
        for part, amount in account.parts.items():
            level, usual = account.levels[part], account.usual_levels[part]
            beside = "" if np.isnan(usual) else f", against a usual {self.level(part, usual)}"
            yield (
                f"The {SOURCES[part]} was {self.level(part, level)}{beside}. Its estimated part is "
                f"{formats.signed(self.price.amount(amount))}."
            )
        if account.parts and (alike := [one.price for one in self.similar]):
            low, high = (self.price.amount(end(alike)) for end in (min, max))
            yield (
                f"In the {counted(len(alike), 'earlier period')} most like it, the price was "
                + (f"from {low} to {high}." if low != high else f"{low}.")
            )
        if account.parts and self.record:
            yield record_sentence(self.record, self.price.minutes, self.price.market.currency)

    def level(self, part: Part, value: float) -> str:
        if part == "day_ahead":
            return self.price.amount(value)
        return formats.mwh(value) if part == "imbalance_volume" else formats.mw(round(value))

    @property
    def driver_name(self) -> str:
        """Of what the curve is a function."""
        used = [part for part in self.day.used if part != "day_ahead"]
        return (
            {"wind": "Wind, negated"}.get(used[0], PARTS[used[0]])
            if len(used) == 1
            else "Net demand"
        )

    def limits(self) -> Iterator[str]:
        account, curve = self.account, self.day.curve
        if account is None:
            days = self.day.days_before
            have = f"has {days or 'none'}" if days < FEWEST_DAYS else "has too few at this time"
            yield (
                f"There is no estimate. It needs prices on {FEWEST_DAYS} of the {WINDOW_DAYS} "
                f"days before, and {have}."
            )
        if self.missing and (account is None or account.parts):
            yield f"There is no {_either(self.missing)} for this time and the days before."
        if account and account.parts and curve:
            row = self.row_in(self.estimator)
            [x] = self.estimator.points(self.day.used, slice(row, row + 1))[0].tolist()
            if not curve.x[0] <= x <= curve.x[-1]:
                yield (
                    f"{self.driver_name} was {'above' if x > curve.x[-1] else 'below'} any of the "
                    f"{WINDOW_DAYS} days before. The estimate stays level beyond the range that "
                    "it was fitted to, so it may understate that part."
                )


def record_sentence(record: TrackRecord, minutes: int, currency: str) -> str:
    periods = counted(record.periods, {60: "hour", 30: "half hour"}.get(minutes, "period"))
    error, usual = (formats.amount(x, currency) for x in (record.error, record.usual_error))
    return (
        f"Over {periods} of this price, each estimated from earlier days alone, the estimate was "
        f"out by {error} on average, against {usual} for the usual price."
    )


def _shortfall(account: Account) -> str:
    move = "rise" if account.difference > 0 else "fall"
    share = account.unexplained / account.difference if account.difference else 1
    if share < 0:
        return f"This {move} counts as unexplained: the estimate overshoots it by more than half."
    return f"{'Almost all' if share >= 0.9 else 'Most'} of this {move} is unexplained."


def _states(account: Account, parts: list[Part]) -> str:
    return listed(
        [_STATES[part][account.difference > 0] for part in account.parts if part in parts]
    )


def _plainly(parts: list[Part]) -> str:
    return listed([part if part in ("load", "wind") else f"the {SOURCES[part]}" for part in parts])


def _either(parts: list[Part]) -> str:
    return " or ".join(SOURCES[part] for part in parts) or "run of days with every series"
