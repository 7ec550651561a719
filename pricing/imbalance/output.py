"""Prices as plain data, for the command's JSON and the API."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pricing.imbalance.prices import ImbalancePrices
from pricing.imbalance.stacks import utc

_INPUTS = ["unit", "price", "quantity_mwh", "so_flag", "non_marginal_flag"]
_RESULTS = ["rank", "fip", "prbo", "tniv", "tpar", "tip"]
_PUBLISHED = ["published_tniv", "published_tpar", "published_tip", "differs", "constraints"]
_BATCH = 2_000


def period_records(prices: ImbalancePrices) -> Iterator[dict[str, Any]]:
    """Each period with its actions. Made a batch at a time, as a year holds millions."""
    has_tags = prices.actions[_PUBLISHED[:3]].notna().any(axis=None)
    ranked = prices.actions[["start_time", *_INPUTS, *_RESULTS, *(_PUBLISHED if has_tags else [])]]
    dropped = prices.dropped[["start_time", *_INPUTS]].sort_values(["start_time", *_INPUTS])
    for first in range(0, len(prices.periods), _BATCH):
        periods = prices.periods.iloc[first : first + _BATCH]
        times = utc(periods.index)
        for record, actions, small in zip(
            timed_records(periods), _split(ranked, times), _split(dropped, times), strict=True
        ):
            yield record | {"actions": actions, "dropped_actions": small}


def timed_records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows of a frame that is indexed by start time."""
    times = [time.isoformat() for time in utc(frame.index)]
    return [{"start_time": time} | row for time, row in zip(times, records(frame), strict=True)]


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows of Python values, with None for NaN."""
    names = [str(name) for name in frame.columns]
    columns = [
        np.where(frame[name].isna(), np.array(None), frame[name].to_numpy(object)).tolist()
        for name in names
    ]
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def _split(actions: pd.DataFrame, times: pd.DatetimeIndex) -> list[list[dict[str, Any]]]:
    """Time-sorted actions, as a list for each of these consecutive periods."""
    starts = actions["start_time"].array.searchsorted(times.array, "left")
    ends = actions["start_time"].array.searchsorted(times.array, "right")
    rows = records(actions.iloc[starts[0] : ends[-1]].drop(columns="start_time"))
    return [rows[a:b] for a, b in zip(starts - starts[0], ends - starts[0], strict=True)]
