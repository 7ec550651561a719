"""Schedules in, prices and findings out.

The names here are the public Python API. Each is imported on first use, so that a command loads
only what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pricing.evidence.replaying import replay as replay
    from pricing.explanation import explain as explain
    from pricing.explanation.switches import missed_switches as missed_switches
    from pricing.explanation.uplift import uplift_spells as uplift_spells
    from pricing.fetching.folder import fetch_reports as fetch_reports
    from pricing.imbalance.materiality import price_materiality as price_materiality
    from pricing.imbalance.prices import price_stacks as price_stacks
    from pricing.investigations.results import Investigation as Investigation
    from pricing.investigations.verdict import investigate as investigate
    from pricing.investigations.what_if import apply_changes as apply_changes
    from pricing.mio.result import MioResult as MioResult
    from pricing.mio.run import compare_mio as compare_mio
    from pricing.mio.run import run_mio as run_mio
    from pricing.penalties.adaptive_sweep import adaptive_sweep as adaptive_sweep
    from pricing.penalties.breach_order import breach_order as breach_order
    from pricing.penalties.recommendations import recommend as recommend
    from pricing.penalties.stress import stressed as stressed
    from pricing.penalties.studies import binding_points as binding_points
    from pricing.penalties.studies import cap_point as cap_point
    from pricing.penalties.studies import scaling as scaling
    from pricing.penalties.studies import sweep as sweep
    from pricing.published.attribution import Attribution as Attribution
    from pricing.published.attribution import attribute_day as attribute_day
    from pricing.published.events import find_events as find_events
    from pricing.published.msq_prices import attribute as attribute
    from pricing.readers.day import read_day as read_day
    from pricing.readers.imbalance.files import read_stacks as read_stacks
    from pricing.readers.msq import read_msq as read_msq
    from pricing.readers.prices import HistoryOptions as HistoryOptions
    from pricing.readers.prices import read_history as read_history
    from pricing.regulation.recalculation import recalculate as recalculate
    from pricing.rules import Rules as Rules
    from pricing.rules import read_rules as read_rules
    from pricing.rules.imbalance import ImbalanceRules as ImbalanceRules
    from pricing.rules.mio import MioRules as MioRules
    from pricing.runs.dataframes import frames as frames
    from pricing.runs.like_for_like import like_for_like as like_for_like
    from pricing.runs.price_range import price_range as price_range
    from pricing.runs.run import Run as Run
    from pricing.runs.smp import price as price
    from pricing.runs.solving import Market as Market
    from pricing.runs.solving import convex_hull as convex_hull
    from pricing.runs.solving import solve as solve
    from scheduler.day import Day as Day
    from scheduler.errors import AuditError as AuditError
    from scheduler.errors import InputError as InputError
    from scheduler.errors import NoScheduleError as NoScheduleError
    from scheduler.files import day_from_tables as day_from_tables
    from scheduler.files import write_day as write_day
    from scheduler.settings import SolveOptions as SolveOptions

_HOMES = {
    "Attribution": "pricing.published.attribution",
    "AuditError": "scheduler.errors",
    "Day": "scheduler.day",
    "HistoryOptions": "pricing.readers.prices",
    "ImbalanceRules": "pricing.rules.imbalance",
    "InputError": "scheduler.errors",
    "Investigation": "pricing.investigations.results",
    "Market": "pricing.runs.solving",
    "MioResult": "pricing.mio.result",
    "MioRules": "pricing.rules.mio",
    "NoScheduleError": "scheduler.errors",
    "Rules": "pricing.rules",
    "Run": "pricing.runs.run",
    "SolveOptions": "scheduler.settings",
    "adaptive_sweep": "pricing.penalties.adaptive_sweep",
    "apply_changes": "pricing.investigations.what_if",
    "attribute": "pricing.published.msq_prices",
    "attribute_day": "pricing.published.attribution",
    "binding_points": "pricing.penalties.studies",
    "breach_order": "pricing.penalties.breach_order",
    "cap_point": "pricing.penalties.studies",
    "compare_mio": "pricing.mio.run",
    "convex_hull": "pricing.runs.solving",
    "day_from_tables": "scheduler.files",
    "fetch_reports": "pricing.fetching.folder",
    "find_events": "pricing.published.events",
    "explain": "pricing.explanation",
    "frames": "pricing.runs.dataframes",
    "investigate": "pricing.investigations.verdict",
    "like_for_like": "pricing.runs.like_for_like",
    "missed_switches": "pricing.explanation.switches",
    "price": "pricing.runs.smp",
    "price_materiality": "pricing.imbalance.materiality",
    "price_range": "pricing.runs.price_range",
    "price_stacks": "pricing.imbalance.prices",
    "read_day": "pricing.readers.day",
    "read_history": "pricing.readers.prices",
    "read_msq": "pricing.readers.msq",
    "read_rules": "pricing.rules",
    "read_stacks": "pricing.readers.imbalance.files",
    "recalculate": "pricing.regulation.recalculation",
    "recommend": "pricing.penalties.recommendations",
    "replay": "pricing.evidence.replaying",
    "scaling": "pricing.penalties.studies",
    "run_mio": "pricing.mio.run",
    "solve": "pricing.runs.solving",
    "uplift_spells": "pricing.explanation.uplift",
    "write_day": "scheduler.files",
    "stressed": "pricing.penalties.stress",
    "sweep": "pricing.penalties.studies",
}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)
