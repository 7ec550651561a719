"""The inputs of imbalance pricing: accepted actions, and what the operator published."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any, Self

import numpy as np
import pandas as pd

Tabular = pd.DataFrame | Mapping[str, Any] | list[dict[str, Any]]

PERIOD = timedelta(minutes=5)
HALF_HOUR = timedelta(minutes=30)
PERIODS_IN_HALF_HOUR = HALF_HOUR // PERIOD

# Within these limits a period's quantities add up exactly, as 64-bit integers.
MAX_QUANTITY_MWH = 1e5
MAX_ACTIONS_IN_PERIOD = 10_000

ACTION_COLUMNS = {
    "unit": "str",
    "price": "float64",
    "quantity_mwh": "float64",
    "so_flag": "int8",
    "non_marginal_flag": "int8",
    "rank": "float64",
    "published_tniv": "float64",
    "published_tpar": "float64",
    "published_tip": "float64",
    "constraints": "str",
}
PERIOD_COLUMNS = (
    "published_price",
    "published_qniv",
    "published_pmea",
    "published_qpar",
    "backup_price",
    "scarcity_price",
    "backup_used",  # 1 where the operator's own pricing gave way to the back-up price.
)


@dataclass(frozen=True, eq=False)
class Stacks:
    """Any number of five-minute periods. Times are UTC, and NaN is a figure that nobody gave.

    `read_stacks` makes one from files and checks it. `Stacks.of` takes data that passed before.
    """

    actions: pd.DataFrame  # start_time and ACTION_COLUMNS, a row for each action.
    periods: pd.DataFrame  # PERIOD_COLUMNS, by start time.
    settlement_prices: "pd.Series[float]"  # As published, by the half hour's start time.

    @classmethod
    def of(
        cls,
        actions: Tabular,
        periods: Tabular | None = None,
        settlement_prices: Mapping[Any, float] | None = None,
    ) -> Self:
        """From tables with a start_time column, which may lack their optional columns."""
        frame = pd.DataFrame(actions).reindex(columns=["start_time", *ACTION_COLUMNS])
        frame["constraints"] = frame["constraints"].astype("str").fillna("")
        frame = frame.astype(ACTION_COLUMNS).assign(start_time=utc(frame["start_time"]))
        figures = pd.DataFrame(periods).reindex(columns=["start_time", *PERIOD_COLUMNS])
        figures = figures.set_index(utc(figures["start_time"]))[list(PERIOD_COLUMNS)]
        settled = settlement_prices or {}
        return cls(
            frame.reset_index(drop=True),
            figures.astype("float64").sort_index(),
            pd.Series(np.array(list(settled.values()), float), utc(list(settled))).sort_index(),
        )

    def with_backup_price(self, price: float) -> Self:
        """A copy in which this back-up price stands wherever none was published."""
        figures = self.figures(self.periods.index.union(utc(self.actions["start_time"].unique())))
        return replace(self, periods=figures.fillna({"backup_price": price}))

    def corrected_by(self, other: "Stacks") -> "Stacks":
        """Each stack and figure that `other` gives replaces that of its period."""
        kept = self.actions[~self.actions["start_time"].isin(other.actions["start_time"].unique())]
        return Stacks(
            pd.concat([kept, other.actions], ignore_index=True),
            other.periods.combine_first(self.periods),
            other.settlement_prices.combine_first(self.settlement_prices),
        )

    def figures(self, times: "pd.Index[Any]") -> pd.DataFrame:
        """PERIOD_COLUMNS at these times. One back-up price serves its whole half hour."""
        figures = self.periods.reindex(times)
        shared = self.periods["backup_price"].groupby(half_hour(self.periods.index)).first()
        own = figures["backup_price"]
        return figures.assign(
            backup_price=own.where(own.notna(), shared.reindex(half_hour(times)).to_numpy())
        )


def utc(times: Any) -> pd.DatetimeIndex:
    moments = pd.to_datetime(times, utc=True, cache=False)
    return pd.DatetimeIndex(moments, name="start_time").as_unit("s")


def half_hour(times: Any) -> pd.DatetimeIndex:
    """The start of the settlement period that holds each time."""
    return utc(times).floor(HALF_HOUR)
