"""Where a proposal's baseline is not what the market's own runs gave, and why."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import get_args

from django.urls import reverse
from django.utils.text import capfirst

from pricing.regulation.impact import event_periods
from pricing.runs.run import EventKind
from pricing.wording.labels import label
from pricing.wording.phrases import counted, listed
from semweb.proposals.market_figures import EvaluatedDay
from semweb.proposals.market_results import DayResult, MarketRun
from semweb.runs.models import Purpose, Status, StoredRun
from semweb.ui.tables import Column, Link, Table

_KINDS: tuple[EventKind, ...] = get_args(EventKind)


def market_runs(baseline: StoredRun) -> tuple[MarketRun, ...]:
    """What the event browser counts for the baseline's day. It is stored, and so frozen."""
    runs = baseline.version.runs.filter(purpose=Purpose.MARKET, status=Status.DONE)
    return tuple(
        MarketRun(
            run=run.pk,
            solver=run.solver,
            same_rules=run.rules_hash == baseline.rules_hash,
            events=event_periods(run.result),
        )
        for run in runs.order_by("id")
    )


def _in_history(day: DayResult) -> Counter[str]:
    return sum((Counter(run.events) for run in day.history or ()), Counter[str]())


def _in_baseline(day: DayResult) -> Counter[str]:
    events = day.baseline.outcome.events if day.baseline.outcome else {}
    return Counter({kind: round(periods) for kind, periods in events.items()})


def _differing(days: Sequence[EvaluatedDay]) -> list[EvaluatedDay]:
    known = [day for day in days if day.result.history is not None]
    return [day for day in known if _in_history(day.result) != _in_baseline(day.result)]


def _why(day: DayResult) -> str:
    history, solver = day.history or (), day.baseline.solver
    if not history:
        return "the market has no run of the day"
    if not all(run.same_rules for run in history):
        return "the market ran the day under other rules"
    if len(history) > 1:
        solvers = listed([label(run.solver) for run in history])
        return f"the event browser counts every market run of the day ({solvers})"
    if history[0].solver != solver:
        return f"the market ran {label(history[0].solver)} and the baseline is by {label(solver)}"
    return "the same solver, with another gap or time limit, found another schedule"


def history_notes(days: Sequence[EvaluatedDay]) -> Iterator[str]:
    """Nothing where the two have the same events on every day."""
    if not (differing := _differing(days)):
        return
    known = [day.result for day in days if day.result.history is not None]
    ours, theirs = (sum(map(side, known), Counter[str]()) for side in (_in_baseline, _in_history))
    words = "The baseline is not market history"
    if kind := next((kind for kind in _KINDS if ours[kind] != theirs[kind]), None):
        words += (
            f": it has {counted(ours[kind], f'{label(kind).lower()} period')} where the event "
            f"browser has {theirs[kind]:,}"
        )
    reasons: dict[str, list[str]] = {}
    for day in differing:
        reasons.setdefault(_why(day.result), []).append(day.name)
    sentences = [
        f"On {listed(names) if len(names) < 3 else counted(len(names), 'day')}, {why}."
        for why, names in reasons.items()
    ]
    yield f"{words}. {' '.join(sentences)}"


def history_tables(days: Sequence[EvaluatedDay]) -> Iterator[Table]:
    rows = [
        (
            Link(day.name, reverse("runs:detail", args=[day.result.baseline.run])),
            *(label(kind), theirs[kind], ours[kind], capfirst(_why(day.result))),
        )
        for day in _differing(days)
        for ours, theirs in [(_in_baseline(day.result), _in_history(day.result))]
        for kind in _KINDS
        if ours[kind] != theirs[kind]
    ]
    if rows:
        counts = Column("Market history", "periods"), Column("Baseline", "periods")
        columns = [Column("Day"), Column("Event"), *counts, Column("Why")]
        yield Table("Where the baseline differs from market history", columns, rows)
