"""Histories, and the account of every period's price, as pandas frames."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from pricing.published.drivers import PARTS, drivers_of
from pricing.published.estimate import Account, Estimator
from pricing.published.given import GivenSeries, given_series
from pricing.published.series import PriceSeries

COLUMNS = ["series", "series_label", "start_time", "trading_day", "price", "usual", "expected"]
COLUMNS += [*PARTS, "unexplained", "cause"]


def cause_in(account: Account | None) -> str:
    """The part that explains most, or `unexplained`, or `unknown` for want of history."""
    return "unknown" if account is None else next(iter(account.causes), "unexplained")


def account_rows(
    name: str, label: str, estimator: Estimator, first: date | None, last: date | None
) -> Iterator[dict[str, Any]]:
    days = [day for day in estimator.trading_days if (first or day) <= day <= (last or day)]
    for row, account in estimator.each_period(days):
        yield {
            "series": name,
            "series_label": label,
            "start_time": estimator.starts.item(row),
            "trading_day": date.fromordinal(estimator.days.item(row)),
            "price": estimator.prices.item(row),
            "usual": account and account.usual,
            "expected": account and account.expected,
            "unexplained": account and account.unexplained,
            "cause": cause_in(account),
            **{str(part): amount for part, amount in (account.parts if account else {}).items()},
        }


def accounts_frame(rows: Iterable[dict[str, Any]]) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(COLUMNS[4:-1], float))
    return frame.assign(start_time=pd.to_datetime(frame["start_time"], unit="s", utc=True))


def price_accounts(
    history: Iterable[PriceSeries], first: date | str | None = None, last: date | str | None = None
) -> pd.DataFrame:
    """A row for each period of each price, on the trading days from `first` to `last`.

    In each, price = usual + parts + unexplained. A figure that cannot be estimated is NaN.
    """
    given = given_series(history)
    span = [pd.Timestamp(day).date() if day else None for day in (first, last)]

    def rows(price: GivenSeries) -> Iterator[dict[str, Any]]:
        others = [one for one in given if one.shares_days_with(price.readings.market)]
        drivers = drivers_of(price, price.readings.starts, others, lambda one: one.readings)
        return account_rows(price.name, price.label, Estimator(price.readings, drivers), *span)

    return accounts_frame(row for one in given if one.makes_events for row in rows(one))


def account_records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows of such a frame as JSON, with the parts gathered under `parts`."""
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    return [
        {name: row[name] for name in COLUMNS if name not in PARTS}
        | {"start_time": row["start_time"].isoformat(), "trading_day": str(row["trading_day"])}
        | {"parts": {part: row[part] for part in PARTS if row[part] is not None}}
        for row in rows
    ]


def history_frame(history: Iterable[PriceSeries]) -> pd.DataFrame:
    """A column for each series, under its label, and a row for each start time, in UTC.

    Of two values for one time, it has the more extreme.
    """
    columns: dict[str, Any] = {}
    given = given_series(history)
    for one in given:
        is_shared = any(
            o.label == one.label and o.period_minutes != one.period_minutes for o in given
        )
        label = f"{one.label}, {one.period_minutes} min" if is_shared else one.label
        label += f", {one.readings.market.area}" * (one.readings.market.area not in label)
        values = pd.Series(one.readings.values, one.readings.starts)
        columns[label] = values.combine_first(columns[label]) if label in columns else values
    frame = pd.DataFrame(columns).sort_index()
    times = pd.to_datetime(np.asarray(frame.index, np.int64), unit="s", utc=True)
    return frame.set_axis(times.rename("start_time"))
