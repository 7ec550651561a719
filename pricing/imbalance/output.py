"""Prices as plain data, for the command's JSON and the API."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pricing.imbalance.prices import ImbalancePrices
from pricing.imbalance.stacks import utc

_INPUTS = ["unit", "price", "quantity_mwh", "so_flag", "non_marginal_flag"]
_RESULTS = ["rank", "fip", "prbo", "tniv", "tpar", "tip"]
_PUBLISHED = ["published_tniv", "published_tpar", "published_tip", "differs", "constraints"]
_BATCH = 10_000
_ENCODE = json.JSONEncoder().encode


def period_texts(prices: ImbalancePrices) -> Iterator[str]:
    """Each period with its actions, as JSON. Made a batch at a time, as a year holds millions."""
    has_tags = prices.actions[_PUBLISHED[:3]].notna().any(axis=None)
    ranked = prices.actions[["start_time", *_INPUTS, *_RESULTS, *(_PUBLISHED if has_tags else [])]]
    dropped = prices.dropped[["start_time", *_INPUTS]].sort_values(["start_time", *_INPUTS])
    for first in range(0, len(prices.periods), _BATCH):
        periods = prices.periods.iloc[first : first + _BATCH]
        times = utc(periods.index)
        heads = _members(periods.reset_index().assign(start_time=_iso(times)))
        for head, actions, small in zip(
            heads.tolist(), _arrays(ranked, times), _arrays(dropped, times), strict=True
        ):
            yield f'{"".join(head)}, "actions": {actions}, "dropped_actions": {small}}}'


def timed_records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows of a frame that is indexed by start time."""
    times = _iso(utc(frame.index))
    return [{"start_time": time} | row for time, row in zip(times, records(frame), strict=True)]


def _iso(times: pd.DatetimeIndex) -> list[str]:
    return [f"{time}+00:00" for time in np.datetime_as_string(times.to_numpy("datetime64[s]"))]


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows of Python values, with None for NaN."""
    names = [str(name) for name in frame.columns]
    columns = [
        np.where(frame[name].isna(), np.array(None), frame[name].to_numpy(object)).tolist()
        for name in names
    ]
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def _arrays(actions: pd.DataFrame, times: pd.DatetimeIndex) -> Iterator[str]:
    """Time-sorted actions, as a JSON array for each of these consecutive periods."""
    starts = actions["start_time"].array.searchsorted(times.array, "left")
    ends = actions["start_time"].array.searchsorted(times.array, "right")
    rows = _members(actions.iloc[starts[0] : ends[-1]].drop(columns="start_time"), after="}, ")
    pieces, width = rows.ravel().tolist(), rows.shape[1]
    for start, end in zip((starts - starts[0]) * width, (ends - starts[0]) * width, strict=True):
        yield f"[{''.join(pieces[start:end])[:-2]}]"


def _members(frame: pd.DataFrame, after: str = "") -> np.ndarray:
    """For each row, the pieces of an open JSON object. A distinct value is written only once."""
    columns: list[tuple[np.ndarray, list[str]]] = []
    for place, name in enumerate(frame.columns):
        codes, values = pd.factorize(frame[name])
        write = repr if values.dtype.kind in "fi" else _ENCODE
        key = f'{", " if place else "{"}"{name}": '
        end = after if place == frame.shape[1] - 1 else ""
        texts = [f"{key}{text}{end}" for text in ("null", *map(write, values.tolist()))]
        codes += 1  # That of NaN was -1.
        if columns and len(columns[-1][1]) * len(texts) < len(frame) // 20:
            # Flags and ranks have so few values that their combinations can be pieces.
            earlier_codes, earlier = columns.pop()
            codes = earlier_codes * len(texts) + codes
            texts = [first + second for first in earlier for second in texts]
        columns.append((codes, texts))
    pieces = np.array([text for _, texts in columns for text in texts], object)
    starts = np.cumsum([0, *(len(texts) for _, texts in columns[:-1])])
    return np.asarray(pieces[np.column_stack([codes for codes, _ in columns]) + starts])
