"""Stacks as the plain data that is stored for each period, and back."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from pricing.imbalance.output import records
from pricing.imbalance.stacks import ACTION_COLUMNS, Stacks, utc
from semweb.prices.models import StoredPeriod

Facts = dict[str, Any]


def facts_by_period(stacks: Stacks) -> dict[datetime, Facts]:
    """Only what was given, in an order that does not depend on the files'."""
    found: dict[Any, Facts] = defaultdict(dict)
    for time, figures in zip(stacks.periods.index, records(stacks.periods), strict=True):
        found[time] |= {name: value for name, value in figures.items() if value is not None}
    for time, price in stacks.settlement_prices.items():
        found[time]["settlement_price"] = price
    actions = stacks.actions.sort_values(["start_time", "rank", *list(ACTION_COLUMNS)[:5]])
    columns = {
        name: np.where(actions[name].isna(), np.array(None), actions[name].to_numpy(object))
        for name in ACTION_COLUMNS
    }
    for time, rows in actions.groupby("start_time").indices.items():
        stack = {name: values[rows].tolist() for name, values in columns.items()}
        found[time]["actions"] = {
            name: values for name, values in stack.items() if set(values) - {None, ""}
        }
    return {time.to_pydatetime(): facts for time, facts in sorted(found.items()) if facts}


def stacks_of(periods: Iterable[StoredPeriod]) -> Stacks:
    """Actions are labelled from 0, in the order of the periods given."""
    by_time: Mapping[datetime, Facts] = {period.start_time: period.facts for period in periods}
    stacks = {time: facts["actions"] for time, facts in by_time.items() if "actions" in facts}
    sizes = [len(stack["unit"]) for stack in stacks.values()]
    actions = {
        name: [
            value
            for stack, size in zip(stacks.values(), sizes, strict=True)
            for value in stack.get(name, [None] * size)
        ]
        for name in ACTION_COLUMNS
    }
    figures = pd.DataFrame([facts | {"start_time": time} for time, facts in by_time.items()])
    settled = {
        t: facts["settlement_price"] for t, facts in by_time.items() if "settlement_price" in facts
    }
    return Stacks.of({"start_time": utc(list(stacks)).repeat(sizes), **actions}, figures, settled)
