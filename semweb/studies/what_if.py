"""Storing a scenario, and running it beside its base."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db import transaction
from django.utils.text import Truncator, capfirst

from pricing.findings.finding import Finding
from pricing.findings.like_for_like import what_if_finding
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
from semweb.ui.tables import Column, Table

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


class Tested(NamedTuple):
    """A scenario's run, with a run of its base by the same solver."""

    plain: Pair
    pooled: Pair | None

    @property
    def title(self) -> str:
        scenario = self.plain.after.version
        return "; ".join(scenario.changes) or scenario.note

    @property
    def url(self) -> str:
        return compare_url(self.plain)

    @property
    def method(self) -> str:
        how = "like for like" if self.pooled else "plain solve"
        return f"{how} ({label(self.plain.after.solver)})"

    @property
    def finding(self) -> Finding:
        return what_if_finding(self.plain.effect, self.pooled.effect if self.pooled else None)


def what_ifs_of(run: StoredRun) -> list[Tested]:
    """The scenarios made from the run's data and solved under its rules, by any solver."""
    done = StoredRun.objects.listed().filter(status=Status.DONE, rules_hash=run.rules_hash)
    bases = [run, *done.filter(version=run.version).exclude(purpose=Purpose.STUDY)]
    found = []
    for after in done.filter(version__base=run.version, purpose=Purpose.ANALYSIS)[:MOST_LISTED]:
        asked = {one.base_id: one for one in after.analyses.all()}
        alike = [base for base in bases if base.solver == after.solver]
        alike.sort(key=lambda base: (base.pk not in asked, base.options.gap != after.options.gap))
        for before in alike[:1]:
            found.append(Tested(Pair(before, after), pooled_pair(asked.get(before.pk))))
    return found


def what_ifs_table(what_ifs: Sequence[Tested], currency: str) -> Table:
    """Each has a row before its change and a row after it, both measured in the same way."""
    rows = [
        (
            *(one.title, f"{side}, {one.method}"),
            capfirst(listed([label(kind).lower() for kind in telling(run.event_kinds)]) or "none"),
            *(run.peak_smp, run.mean_smp, run.production_cost),
            *(run.compared.unserved_mwh, run.violation_mwh),
        )
        for one in what_ifs
        for side, run in zip(("Before", "After"), one.pooled or one.plain, strict=True)
    ]
    price = formats.price_unit(currency)
    columns = [
        *(Column("What if"), Column("Measured"), Column("Events")),
        *(Column("Peak SMP", price, 2), Column("Mean SMP", price, 2)),
        Column("Production cost", formats.symbol(currency), 0),
        *(Column("Unserved", "MWh", 1), Column("All slack", "MWh", 1)),
    ]
    return Table("What-ifs", columns, rows)
