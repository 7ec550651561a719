"""Parameters and their values as pages write them."""

from collections.abc import Iterable
from typing import Any

from pricing.rules.parameters import Difference, Parameter, parameters
from pricing.wording import formats
from pricing.wording.labels import label
from semweb.ui.tables import Column, Table

PENALTIES = "Penalties"
# Each group holds the parameters whose path starts with one of these.
_GROUPS = {
    PENALTIES: ("penalties.",),
    "Price limits and uplift": ("price_", "uplift_"),
    "Tie-breaking": ("tie_breaking", "scale_tie_breaking"),
    "Events and solver policy": ("high_", "low_shadow", "policy_"),
    "Recalculation": ("recalculation_", "low_materiality"),
    "Auctions": ("auctions.",),
    "Imbalance pricing": ("imbalance.",),
    "Multi-interval pricing": ("mio.",),
    "Other assumptions": ("",),
}
# For choosing among them, in the order in which a form offers them.
HINTS = {
    "Imbalance pricing": "Its cap and floor, flagging and tagging",
    "Auctions": "The day-ahead and intraday caps and floors",
    "Price limits and uplift": "The cap and floor of SMP, and the weights of uplift",
    PENALTIES: "What it costs the schedule to break a limit",
    "Events and solver policy": "Which prices count as high",
    "Recalculation": "When a data error re-prices a day",
    "Multi-interval pricing": "The look-ahead, and which units may set the price",
    "Tie-breaking": "How equal offers share output",
    "Other assumptions": "Where the Code is silent",
}


def grouped() -> dict[str, list[Parameter]]:
    groups: dict[str, list[Parameter]] = {title: [] for title in _GROUPS}
    for parameter in parameters():
        title = next(name for name, starts in _GROUPS.items() if parameter.path.startswith(starts))
        groups[title].append(parameter)
    return {title: members for title, members in groups.items() if members}


def exact(value: float) -> str:
    return f"{value:,.12g}".replace("-", formats.MINUS)


def value_in_words(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, int | float):
        return exact(value)
    if isinstance(value, list):
        steps = (f"{exact(step['quantity'])} at {exact(step['price'])}" for step in value)
        return "; ".join(steps) or "none"
    return "not set" if value is None else label(value)


def changes_in_words(changes: Iterable[Difference], most: int = 3) -> str:
    """Such as "Energy limit factor 38 → 147"."""
    parts = [
        f"{change.parameter.title} {value_in_words(change.before)} → {value_in_words(change.after)}"
        for change in changes
    ]
    more = f"; and {len(parts) - most} more" if len(parts) > most else ""
    return "; ".join(parts[:most]) + more


def changes_table(changes: Iterable[Difference], before: str, after: str) -> Table:
    rows = [
        (change.parameter.title, value_in_words(change.before), value_in_words(change.after))
        for change in changes
    ]
    return Table("Changes", [Column("Parameter"), Column(before), Column(after)], rows)
