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
    from pricing.findings.auctions import explain_auction as explain_auction
    from pricing.findings.comparison import comparison_finding as comparison_finding
    from pricing.findings.convex_hull import convex_hull_finding as convex_hull_finding
    from pricing.findings.finding import Finding as Finding
    from pricing.findings.like_for_like import what_if_finding as what_if_finding
    from pricing.findings.mio import mio_finding as mio_finding
    from pricing.findings.penalties import stress_finding as stress_finding
    from pricing.findings.penalties import sweep_finding as sweep_finding
    from pricing.findings.period_figures import monitor_finding as monitor_finding
    from pricing.findings.period_price import period_finding as period_finding
    from pricing.findings.price_range import price_range_finding as price_range_finding
    from pricing.findings.published.given import price_finding as price_finding
    from pricing.findings.recalculation import recalculation_finding as recalculation_finding
    from pricing.findings.runs import run_finding as run_finding
    from pricing.findings.screens import screens_finding as screens_finding
    from pricing.findings.verdicts import verdict_finding as verdict_finding
    from pricing.imbalance.materiality import price_materiality as price_materiality
    from pricing.imbalance.prices import price_stacks as price_stacks
    from pricing.investigations.results import Investigation as Investigation
    from pricing.investigations.verdict import investigate as investigate
    from pricing.investigations.what_if import apply_changes as apply_changes
    from pricing.investigations.what_if import put_back as put_back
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
    from pricing.published.accounts import history_frame as history_frame
    from pricing.published.accounts import price_accounts as price_accounts
    from pricing.published.attribution import Attribution as Attribution
    from pricing.published.attribution import attribute_day as attribute_day
    from pricing.published.auctions.dataframes import auction_frames as auction_frames
    from pricing.published.events import find_events as find_events
    from pricing.published.monitoring import monitor as monitor
    from pricing.published.msq_prices import attribute as attribute
    from pricing.published.screens import screen as screen
    from pricing.readers.auctions.files import read_auctions as read_auctions
    from pricing.readers.day import read_day as read_day
    from pricing.readers.imbalance.files import read_stacks as read_stacks
    from pricing.readers.msq import read_msq as read_msq
    from pricing.readers.prices import HistoryOptions as HistoryOptions
    from pricing.readers.prices import read_history as read_history
    from pricing.readers.unit_register import read_units as read_units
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
    "Finding": "pricing.findings.finding",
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
    "auction_frames": "pricing.published.auctions.dataframes",
    "binding_points": "pricing.penalties.studies",
    "breach_order": "pricing.penalties.breach_order",
    "cap_point": "pricing.penalties.studies",
    "compare_mio": "pricing.mio.run",
    "comparison_finding": "pricing.findings.comparison",
    "convex_hull": "pricing.runs.solving",
    "convex_hull_finding": "pricing.findings.convex_hull",
    "day_from_tables": "scheduler.files",
    "explain": "pricing.explanation",
    "fetch_reports": "pricing.fetching.folder",
    "find_events": "pricing.published.events",
    "explain_auction": "pricing.findings.auctions",
    "frames": "pricing.runs.dataframes",
    "history_frame": "pricing.published.accounts",
    "investigate": "pricing.investigations.verdict",
    "like_for_like": "pricing.runs.like_for_like",
    "mio_finding": "pricing.findings.mio",
    "missed_switches": "pricing.explanation.switches",
    "monitor": "pricing.published.monitoring",
    "monitor_finding": "pricing.findings.period_figures",
    "period_finding": "pricing.findings.period_price",
    "price": "pricing.runs.smp",
    "price_accounts": "pricing.published.accounts",
    "price_finding": "pricing.findings.published.given",
    "price_materiality": "pricing.imbalance.materiality",
    "price_range": "pricing.runs.price_range",
    "price_range_finding": "pricing.findings.price_range",
    "price_stacks": "pricing.imbalance.prices",
    "put_back": "pricing.investigations.what_if",
    "read_auctions": "pricing.readers.auctions.files",
    "read_day": "pricing.readers.day",
    "read_history": "pricing.readers.prices",
    "read_msq": "pricing.readers.msq",
    "read_rules": "pricing.rules",
    "read_stacks": "pricing.readers.imbalance.files",
    "read_units": "pricing.readers.unit_register",
    "recalculate": "pricing.regulation.recalculation",
    "recalculation_finding": "pricing.findings.recalculation",
    "recommend": "pricing.penalties.recommendations",
    "replay": "pricing.evidence.replaying",
    "run_finding": "pricing.findings.runs",
    "run_mio": "pricing.mio.run",
    "scaling": "pricing.penalties.studies",
    "screen": "pricing.published.screens",
    "screens_finding": "pricing.findings.screens",
    "solve": "pricing.runs.solving",
    "stress_finding": "pricing.findings.penalties",
    "stressed": "pricing.penalties.stress",
    "sweep": "pricing.penalties.studies",
    "sweep_finding": "pricing.findings.penalties",
    "uplift_spells": "pricing.explanation.uplift",
    "verdict_finding": "pricing.findings.verdicts",
    "what_if_finding": "pricing.findings.like_for_like",
    "write_day": "scheduler.files",
}

if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)
