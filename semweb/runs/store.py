"""Writing runs: the request, then one outcome, all or nothing."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from statistics import fmean
from typing import Any, get_args

import numpy as np
from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from django.utils.text import Truncator

from pricing.events.episodes import stretches
from pricing.rules import Rules
from pricing.runs.run import EventKind, Run
from scheduler.errors import InputError, NoScheduleError
from scheduler.schedule import THIS_METHOD
from scheduler.settings import SchedulingRules, SolveOptions
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.days.models import DayVersion, StoredDay
from semweb.runs.models import LeadRun, Purpose, RunContent, RunEvent, Status, StoredRun
from semweb.runs.rules import rules_in_force, variation
from semweb.ui import palette

# Sent once for each run, with `run`, inside the transaction that ends it, however it ends.
run_ended = Signal()
_SOLVER_COLOURS = {"lr-classic": palette.BLUE, "mip": palette.ORANGE, "lr": palette.GREEN}


def _digest(settings: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).hexdigest()


def draft_run(
    version: DayVersion,
    *,
    user: User | None,
    rules: Rules | None = None,
    options: SolveOptions | None = None,
    study: bool = False,
) -> StoredRun:
    """A run that is not yet saved. Without `rules` it has those in force on its day."""
    usual = rules_in_force(version.day.trading_day)
    # Validated again, so that 73 and 73.0 hash alike.
    rules = Rules.model_validate((rules or usual).model_dump())
    options = options or SolveOptions()
    rules_json = rules.model_dump(mode="json")
    what_if = f"scenario “{Truncator(version.note).chars(60)}”" if version.is_scenario else ""
    is_market = rules == usual and version.pk == version.day.current_version_id
    return StoredRun(
        day=version.day,
        version=version,
        purpose=Purpose.STUDY if study else Purpose.MARKET if is_market else Purpose.ANALYSIS,
        rules_json=rules_json,
        options_json=options.model_dump(mode="json"),
        rules_hash=_digest(rules_json),
        scheduling_hash=_digest({name: rules_json[name] for name in SchedulingRules.model_fields}),
        variation=", ".join(filter(None, (what_if, variation(rules, usual)))),
        solver=options.solver,
        requested_by=user,
    )


def _colour_place(run: StoredRun) -> int:
    """The least used of its day's colours. A solver's first run has the same one on every day."""
    uses = Counter(run.day.runs.values_list("colour_place", flat=True))
    own = _SOLVER_COLOURS.get(run.solver)
    kept = _SOLVER_COLOURS.values()
    colours = list(enumerate(palette.SERIES))
    return min(colours, key=lambda each: (uses[each[0]], each[1] != own, each[1] in kept))[0]


def save_request(run: StoredRun) -> None:
    run.colour_place = _colour_place(run)
    run.save()
    summary = f"Run {run.pk} of {run.version}: {run.description}"
    record(run.requested_by, "run.requested", summary, url=run.get_absolute_url())


@transaction.atomic
def save_outcome(run: StoredRun, outcome: Run | NoScheduleError) -> None:
    """End a run with what the engine gave. A run that has already ended stays as it is."""
    if run.pk is None:
        save_request(run)
    if not _still_pending(run):
        return
    if isinstance(outcome, NoScheduleError):
        how = {"solver_status": outcome.status, "solver_version": f"{THIS_METHOD}no schedule"}
        _end(run, Status.NO_SCHEDULE, reason=str(outcome), **how)
        return
    first = _save_first_run(run, outcome.superseded) if outcome.superseded else None
    result = outcome.model_copy(update={"superseded": None})
    RunContent.objects.create(run=run, result=result.model_dump_json())
    RunEvent.objects.bulk_create(_event_rows(run, result))
    if run.purpose == Purpose.MARKET:
        _offer_as_lead(run, result.schedule.objective)
    schedule, kinds = result.schedule, {event.kind for event in result.events}
    copied = ("solver", "solver_version", "seconds", "objective", "production_cost", "bound")
    _end(
        run,
        Status.DONE,
        **{name: getattr(schedule, name) for name in (*copied, "violation_mwh")},
        solver_status=schedule.status,
        first_run=first,
        peak_smp=max(result.smp),
        lowest_smp=min(result.smp),
        mean_smp=fmean(result.smp),
        smp=[round(price, 2) for price in result.smp],
        shadow_price=[round(price, 2) for price in result.shadow_price[: len(result.smp)]],
        event_kinds=[kind for kind in get_args(EventKind) if kind in kinds],
    )


@transaction.atomic
def save_failure(run: StoredRun, status: Status, reason: str) -> None:
    if _still_pending(run):
        _end(run, status, reason=reason)


def set_verdict(run: StoredRun, verdict: str, avoidable: str | None = None) -> None:
    """Note what an investigation proved, so that lists can show and filter by it."""
    run.verdict, run.avoidable_verdict = verdict, avoidable or ""
    StoredRun.objects.filter(pk=run.pk).update(verdict=verdict, avoidable_verdict=avoidable or "")


@transaction.atomic
def settle(run: StoredRun, *, user: User | None) -> None:
    """Make this its day's settled run, and so market history. The one before is kept."""
    if not run.is_done or run.version.is_scenario:
        raise InputError("Only a finished run of a day's own data can be its settled run.")
    run.purpose = Purpose.MARKET
    StoredRun.objects.filter(pk=run.pk).update(purpose=run.purpose)
    LeadRun.objects.update_or_create(day=run.day, defaults={"run": run, "settled": True})
    summary = f"Run {run.pk} is the settled run of {run.day}"
    record(user, "run.settled", summary, url=run.get_absolute_url())


def _still_pending(run: StoredRun) -> bool:
    return StoredRun.objects.select_for_update().filter(pk=run.pk, status=Status.PENDING).exists()


def _end(run: StoredRun, status: Status, **fields: Any) -> None:
    fields |= {"status": status, "ended_at": timezone.now()}
    StoredRun.objects.filter(pk=run.pk).update(**fields)
    for name, value in fields.items():
        setattr(run, name, value)
    run_ended.send(StoredRun, run=run)


def _save_first_run(second: StoredRun, result: Run) -> StoredRun:
    options = second.options.model_copy(update={"solver": result.schedule.solver})
    first = draft_run(second.version, user=second.requested_by, rules=second.rules, options=options)
    first.purpose = second.purpose
    save_outcome(first, result)
    return first


def _offer_as_lead(run: StoredRun, objective: float) -> None:
    """Newer data, rules or pricing take the lead; otherwise the cheaper schedule does."""
    if StoredDay.objects.filter(pk=run.day_id, current_version__lt=run.version_id).exists():
        return  # Its correction was rejected while it ran.
    lead, created = LeadRun.objects.select_for_update().get_or_create(
        day=run.day, defaults={"run": run}
    )
    old = lead.run
    if created or lead.settled or old.version_id > run.version_id:
        return
    alike = (old.version_id, old.rules_hash) == (run.version_id, run.rules_hash)
    alike = alike and not old.by_earlier_method
    if not alike or old.objective is None or objective <= old.objective + 0.005:
        LeadRun.objects.filter(pk=lead.pk).update(run=run)


def _event_rows(run: StoredRun, result: Run) -> Iterator[RunEvent]:
    day = run.version.inputs
    events = sorted(result.events, key=lambda event: (event.kind, event.slack or ""))
    groups = [f"{event.kind} {event.slack}" for event in events]
    gravity = [
        -e.value if e.kind in ("price_floor", "low_shadow_price") else e.value for e in events
    ]
    periods = [event.period for event in events]
    for places in stretches(np.unique(groups, return_inverse=True)[1], periods, 1, gravity):
        first, last, peak = (events[place] for place in places)
        yield RunEvent(
            run=run,
            kind=peak.kind,
            slack=peak.slack or "",
            first_period=first.period,
            last_period=last.period,
            peak_period=peak.period,
            start_time=day.period_start(first.period),
            end_time=day.period_start(last.period + 1),
            value=peak.value,
        )
