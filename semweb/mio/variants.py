"""The sets of options that a comparison puts side by side."""

from collections.abc import Iterable
from typing import Any

from pricing.rules.mio import MioRules

MOST_EXTRAS = 5  # With the three that are always there, one for each colour of the palette.

# Each changes one thing in the shared options.
EXTRAS: dict[str, tuple[str, dict[str, Any]]] = {
    "ramp_12x": ("12X ramp", {"ramp_multiplier": 12.0}),
    "pass_1": ("Pass 1 prices", {"price_pass": 1}),
    "ex_ante": ("Ex ante timing", {"timing": "ex_ante"}),
    "look_back": ("Look-back timing", {"timing": "look_back"}),
    "constrained_off": ("Constrained off paid", {"compensate_constrained_off": True}),
    "no_minimum_loading": ("No minimum loading", {"minimum_loading": False}),
    "no_de_rating": ("No de-rating", {"de_rating": False}),
    "no_ramps": ("No ramps", {"ramps": False}),
    "no_forbidden_regions": ("No forbidden regions", {"forbidden_regions": False}),
    "no_steady_operation": ("No steady operation", {"steady_operation": False}),
    "held_units_set": ("Held units may set it", {"bar_held_units": False}),
    "non_compliant_set": ("Non-compliant may set it", {"bar_non_compliant": False}),
}


def variants_of(shared: MioRules, extras: Iterable[str]) -> dict[str, MioRules]:
    """By name. Extras use the price rule of the shared options."""
    incremental = shared.model_copy(update={"rule": "incremental"})
    return {
        "Incremental": incremental,
        "Highest slice": shared.model_copy(update={"rule": "highest_slice"}),
        "Single interval": incremental.single_interval(),
        **{
            name: shared.model_copy(update=change)
            for name, change in map(EXTRAS.__getitem__, extras)
        },
    }
