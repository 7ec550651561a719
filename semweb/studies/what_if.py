"""Storing a scenario, and running it beside its base."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils.text import Truncator, capfirst

from pricing.investigations import what_if
from pricing.rules import Rules
from pricing.wording import formats
from pricing.wording.labels import label, telling
from pricing.wording.phrases import during, listed
from scheduler.day import Day
from scheduler.settings import SolveOptions
from semweb.accounts.models import User
from semweb.days.models import DayVersion
from semweb.days.store import store_scenario
from semweb.runs.analyses.jobs import request_analysis, why_not_poolable
from semweb.runs.analyses.results import Pair, pooled_pair
from semweb.runs.comparison import compare_url
from semweb.runs.models import Analysis, Purpose, Status, StoredRun
from semweb.runs.running import queue_run
from semweb.ui.tables import Column, Link, Table

MOST_LISTED = 12


class WhatIf(NamedTuple):
    scenario: DayVersion
    base_run: StoredRun
    run: StoredRun


@transaction.atomic
def start_what_if(
    base: DayVersion,
    changes: Sequence[what_if.Change],
    *,
    user: User | None,
    title: str = "",
    rules: Rules | None = None,
    options: SolveOptions | None = None,
) -> WhatIf:
    changed = what_if.apply_changes(base.inputs, changes)
    said = [in_words(base.inputs, change) for change in changes]
    title = title or Truncator("; ".join(said)).chars(120)
    stored = store_scenario(base, changed, title, user=user, changes=said)
    before, after = (queue_run(v, user=user, rules=rules, options=options) for v in (base, stored))
    if not why_not_poolable(before, after) and Status.NO_SCHEDULE not in (
        before.status,
        after.status,
    ):
        request_analysis(after, Analysis.Kind.LIKE_FOR_LIKE, before, user=user)
    return WhatIf(stored, before, after)


def in_words(day: Day, change: what_if.Change) -> str:
    if isinstance(change, what_if.RampChange):
        return f"{change.interconnector} ramps at {formats.mw(change.ramp_mw_per_min)} a minute"
    if isinstance(change, what_if.PutBack):
        when = f" on {formats.calendar_date(change.as_on)}" if change.as_on else ""
        return f"{change.unit.unit} put back as it was{when}"
    periods = change.periods(day)
    when = "all day" if len(periods) == day.periods else during(day, periods)
    match change:
        case what_if.DemandChange():
            return f"Demand {_moves(change.percent, formats.mw(change.add_mw))} {when}"
        case what_if.AvailabilityChange():
            state = f"available to {formats.mw(change.max_mw)}" if change.max_mw else "unavailable"
            return f"{change.unit} {state} {when}"
        case what_if.OfferChange():
            amount = formats.price(change.add_price, day.day.currency)
            return f"{change.unit}'s offers {_moves(change.percent, amount)} {when}"
        case what_if.CapacityChange():
            limits = (("imports", change.max_import_mw), ("exports", change.max_export_mw))
            words = [f"{way} up to {formats.mw(mw)}" for way, mw in limits if mw is not None]
            return f"{change.interconnector} {listed(words)} {when}"


def _moves(percent: float, amount: str) -> str:
    moves = map(formats.signed, (f"{formats.number(percent)}%", amount))
    return listed([move for move in moves if move[0] in ("+", formats.MINUS)]) or "unchanged"


def what_if_runs(run: StoredRun) -> QuerySet[StoredRun]:
    """The scenarios made from the run's data, and solved by its solver under its rules."""
    return StoredRun.objects.listed().filter(
        version__base=run.version,
        purpose=Purpose.ANALYSIS,
        status=Status.DONE,
        solver=run.solver,
        rules_hash=run.rules_hash,
    )[:MOST_LISTED]


def what_ifs_table(run: StoredRun, *, links: bool) -> Table:
    def row(other: StoredRun) -> tuple[object, ...]:
        changes = "; ".join(other.version.changes) or other.version.note
        pooled = pooled_pair(other.analyses.filter(base=run).first())
        pair = pooled or Pair(run, other)
        after = pair.after
        events = listed([label(kind).lower() for kind in telling(after.event_kinds)])
        return (
            Link(changes, compare_url([run, other])) if links else changes,
            *(capfirst(events or "none"), after.violation_mwh, after.peak_smp, after.mean_smp),
            *(pair.effect.production_cost.amount, bool(pooled)),
        )

    price = formats.price_unit(run.version.currency)
    columns = [
        *(Column("What if"), Column("Events"), Column("Slack", "MWh", 1)),
        *(Column("Peak SMP", price, 2), Column("Mean SMP", price, 2)),
        Column("Change in production cost", formats.symbol(run.version.currency), 0, signed=True),
        Column("Like for like"),
    ]
    return Table("What-ifs", columns, [row(other) for other in what_if_runs(run)])
