"""What a kind of evidence supplies. A proposal gets each kind whose parameters it changes."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from django.utils.module_loading import import_string

from pricing.findings.finding import Finding
from pricing.rules import Rules
from scheduler.settings import SolveOptions
from semweb.jobs.context import JobContext
from semweb.runs.selection import Case
from semweb.ui.charts import Chart
from semweb.ui.tables import Table

__all__ = ["Case", "Evidence", "Result", "Summary", "Trial"]

MARKET, PUBLISHED = "market", "published"
# By the field of Rules that each tests. Every other field is tested on the market schedule.
# Published prices test a cap or floor as well, and are all that tests an auction's.
KINDS = {
    PUBLISHED: "semweb.proposals.published.PublishedEvidence",
    MARKET: "semweb.proposals.market.MarketEvidence",
    "imbalance": "semweb.imbalance.proposal_effects.ImbalanceEvidence",
    "mio": "semweb.mio.proposal_effects.MioEvidence",
    "recalculation_threshold": "semweb.queries.proposal_effects.ThresholdEvidence",
}


class Trial(NamedTuple):
    baseline: Rules
    proposed: Rules
    options: SolveOptions


class Result(NamedTuple):
    name: str
    trading_day: date
    values: dict[str, Any]

    @property
    def is_synthetic(self) -> bool:
        return bool(self.values.get("synthetic"))


@dataclass(frozen=True)
class Summary:
    """The answer over all the cases, in the order in which the page shows it."""

    finding: Finding
    figures: dict[str, Any]  # The totals as JSON, for the API.
    headline_tables: Sequence[Table] = ()  # Small ones, shown side by side above the charts.
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    # The rest is for the paper.
    synthetic: bool = False
    who_gains: str = ""
    # The reasons, charts and tables above that go under "method" or "participants", not "effects".
    parts: Mapping[str, Sequence[str | Chart | Table]] = field(default_factory=dict)


class Evidence(ABC):
    title: str
    method = "Each stored day was priced twice, under the baseline and under the proposal."
    solves = 12  # At most this many for one case, each within the time limit.

    @abstractmethod
    def candidates(self, first: date, last: date) -> Iterable[Case]:
        """All that is stored for these trading days. Each one chosen becomes a job."""

    @abstractmethod
    def evaluate(self, context: JobContext, key: str, trial: Trial) -> dict[str, Any]:
        """One case under both rules, as JSON. InputError or JobFailedError is a listed failure."""

    @abstractmethod
    def present(self, results: Sequence[Result]) -> Summary:
        """From the results alone, of which there is at least one: they are what is frozen."""


def evidence_of(kind: str) -> Evidence:
    evidence: Evidence = import_string(KINDS[kind])()
    return evidence


def kinds_for(paths: Iterable[str]) -> list[str]:
    """Those that need more than published prices."""
    fields = {path.partition(".")[0] for path in paths} - {"auctions"}
    wanted = {name if name in KINDS else MARKET for name in fields}
    return [kind for kind in KINDS if kind in wanted]
