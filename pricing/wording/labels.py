"""What pages call the engine's names, and the tone in which a badge shows each."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

Tone = Literal["neutral", "good", "warning", "bad", "info", "violet"]


class Label(NamedTuple):
    text: str
    tone: Tone = "neutral"


_LABELS = {
    # Events
    "price_cap": Label("Price cap", "bad"),
    "price_floor": Label("Price floor", "info"),
    "high_price": Label("High price", "warning"),
    "unusual_price": Label("Unusual price"),
    "high_shadow_price": Label("High shadow price", "warning"),
    "low_shadow_price": Label("Low shadow price", "info"),
    "slack": Label("Slack", "violet"),
    "offer_data_alarm": Label("Offer data alarm", "warning"),
    # Verdicts, and the outcomes of the operator's test
    "none": Label("Clean", "good"),
    "infeasible": Label("Infeasible", "bad"),
    "infeasibility": Label("Infeasibility", "bad"),
    "economic": Label("Economic", "warning"),
    "solver_artefact": Label("Solver artefact", "violet"),
    "undetermined": Label("Undetermined"),
    # Slacks
    "over_generation": Label("Over-generation"),
    "under_generation": Label("Under-generation"),
    # Solvers
    "mip": Label("MIP"),
    "lr": Label("LR"),
    "lr-classic": Label("Classic LR"),
    # Imbalance rules
    "tag": Label("With Mod_06_18"),
    "backup": Label("Without Mod_06_18"),
    "backup_period": Label("Back-up price for the period alone"),
    "flags": Label("Flagging and tagging"),
    "simple_niv": Label("Simple NIV tagging"),
    # Multi-interval timing
    "look_back": Label("Look-back"),
    # Work
    "running": Label("Running", "info"),
    "done": Label("Done", "good"),
    "failed": Label("Failed", "bad"),
    "no_schedule": Label("No schedule", "bad"),
    "errored": Label("Error", "bad"),
    "optimal": Label("Within gap", "good"),
    "time_limit": Label("Time limit", "warning"),
    # Proposals and data queries
    "submitted": Label("Submitted", "info"),
    "under_review": Label("Under review", "violet"),
    "approved": Label("Approved", "good"),
    "rejected": Label("Rejected", "bad"),
    "deferred": Label("Deferred", "warning"),
    "open": Label("Open", "info"),
    "repriced": Label("Re-priced", "good"),
    "closed": Label("Closed"),
    # Data
    "synthetic": Label("Synthetic"),
    "scenario": Label("Scenario", "violet"),
    "settled": Label("Settled", "good"),
}


def _find(name: str) -> Label:
    text = name.replace("_", " ")
    return _LABELS.get(name) or Label(text[:1].upper() + text[1:])


def label(name: str) -> str:
    """`lr-classic` as "Classic LR"; a name that is not listed, such as `energy_limit`, tidied."""
    return _find(str(name)).text


def tone(name: str) -> Tone:
    return _find(str(name)).tone


def choices(names: Iterable[str]) -> list[tuple[str, str]]:
    """The names with their labels, for a form."""
    return [(name, label(name)) for name in names]


def telling(kinds: Iterable[str] | None) -> list[str]:
    """The kinds of event worth a badge: a shadow price event adds nothing to that of its SMP."""
    kinds = list(kinds or ())
    implied = {"price_cap": "high_shadow_price", "high_price": "high_shadow_price"}
    implied["price_floor"] = "low_shadow_price"
    return [kind for kind in kinds if kind not in map(implied.get, kinds)]
