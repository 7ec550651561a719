"""Whether a correction re-prices a half hour (Code Part B, E.3.8)."""

import pandas as pd

from pricing.imbalance.prices import ROUNDING, price_stacks
from pricing.imbalance.stacks import Stacks, half_hour, utc
from pricing.rules.imbalance import ImbalanceRules
from scheduler.errors import InputError


def is_material(original: float, corrected: float, threshold: float) -> bool:
    """A change of exactly the threshold is not. From a price of 0, a cent is."""
    change = abs(corrected - original)
    return change >= ROUNDING["price"] and change > threshold * abs(original) + 1e-9


def price_materiality(
    original: Stacks, corrected: Stacks, rules: ImbalanceRules | None = None
) -> pd.DataFrame:
    """A row for each half hour that `corrected` touches. It need hold only the changed periods.

    `change` is a fraction of the original price. `reprice` is missing where either price is.
    """
    rules = rules or ImbalanceRules()
    before = price_stacks(original, rules).settlement["price"]
    after = price_stacks(original.corrected_by(corrected), rules).settlement["price"]
    times = half_hour(corrected.actions["start_time"]).union(half_hour(corrected.periods.index))
    times = times.unique().intersection(utc(before.index)).sort_values()
    if times.empty:
        raise InputError("The corrected files cover no half hour of the original ones.")
    before, after = before[times], after[times]
    material = [
        None if pd.isna(old + new) else is_material(old, new, rules.materiality_threshold)
        for old, new in zip(before, after, strict=True)
    ]
    return pd.DataFrame(
        {
            "original_price": before,
            "corrected_price": after,
            "change": (after - before) / before.abs().where(before != 0),
            "reprice": pd.array(material, "boolean"),
        }
    )
