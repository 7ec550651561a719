"""Penalty studies: queueing them, and storing each result as it comes."""

from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F

import pricing
from pricing.penalties.stress import STRESS_TESTS
from pricing.penalties.studies import log_range
from pricing.rules import Rules
from scheduler.errors import InputError, NoScheduleError
from scheduler.settings import SlackName, SolveOptions
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.days.models import DayVersion
from semweb.days.store import store_scenario
from semweb.investigations.models import PenaltyStudy, SweepResults
from semweb.jobs.context import JobContext, JobFailedError
from semweb.jobs.queue import enqueue
from semweb.runs.rules import rules_in_force
from semweb.runs.running import solve_inline

MOST_POINTS = 40
# Past four periods, at the usual factors, one ramp breach is cheaper than staying short.
_EXPERIMENT_PERIODS = (1, 6)
# The curves bend at the binding point, so it gets points of its own at these multiples.
_AROUND_BINDING_POINT = (1.05, 0.95, 0.5)
_SURPLUS = ("over_generation", "export_capacity")


def start_sweep(
    version: DayVersion,
    slack: SlackName,
    *,
    user: User | None,
    lowest: float = 0.001,
    highest: float = 10_000,
    points: int = 8,
    batch: bool = False,
    rules: Rules | None = None,
    options: SolveOptions | None = None,
) -> PenaltyStudy:
    """Solve at factors spread over a log range and at the current one; find the binding point."""
    if not 0 < lowest < highest:
        raise InputError("The lowest factor must be above 0 and below the highest.")
    rules = rules or rules_in_force(version.day.trading_day)
    factors = sorted({*log_range(lowest, highest, points), rules.penalties[slack].factor})
    solves = len(factors) + len(_AROUND_BINDING_POINT) + 2
    return _start(version, user, rules, options, solves, batch, slack=slack, factors=factors)


def start_stress_test(
    version: DayVersion,
    name: str,
    *,
    user: User | None,
    rules: Rules | None = None,
    options: SolveOptions | None = None,
) -> PenaltyStudy:
    if problem := unsuitable(version, name):
        raise InputError(problem)
    rules = rules or rules_in_force(version.day.trading_day)
    return _start(version, user, rules, options, 2, stress_test=name)


def unsuitable(version: DayVersion, name: str) -> str:
    """Why a stress test would show nothing on this day; "" if it may."""
    if name not in STRESS_TESTS:
        return f"No stress test is called {name!r}. Use: {', '.join(STRESS_TESTS)}."
    day, probes = version.inputs, STRESS_TESTS[name].probes
    if {"interconnector_ramp", "import_capacity"} & {*probes} and not day.interconnectors:
        return "This test needs an interconnector, and the day has none."
    return ""


@transaction.atomic
def _start(
    version: DayVersion,
    user: User | None,
    rules: Rules,
    options: SolveOptions | None,
    solves: int,
    batch: bool = False,
    **fields: Any,
) -> PenaltyStudy:
    options = options or SolveOptions()
    study = PenaltyStudy.objects.create(
        version=version,
        requested_by=user,
        rules_json=rules.model_dump(mode="json"),
        options_json=options.model_dump(mode="json"),
        **fields,
    )
    study.job = enqueue(
        stress if study.stress_test else sweep,
        user=user,
        args={"study_id": study.pk},
        time_limit_seconds=min(solves * options.time_limit_seconds, settings.MAX_JOB_SECONDS),
        batch=batch,
        title=f"{study}, {version.day}",
        url=study.get_absolute_url(),
    )
    study.save(update_fields=["job"])
    record(user, "penalty_study.started", study.job.title, url=study.get_absolute_url())
    return study


def _store(context: JobContext, study: PenaltyStudy, **fields: Any) -> None:
    with context.saving():
        PenaltyStudy.objects.filter(pk=study.pk).update(revision=F("revision") + 1, **fields)


def sweep(context: JobContext, study_id: int) -> None:
    study = PenaltyStudy.objects.get(pk=study_id)
    slack: Any = study.slack
    day, rules, results = study.version.inputs, study.rules, SweepResults()
    market = pricing.Market(day, rules)

    def add(**found: Any) -> None:
        nonlocal results
        results = results.model_copy(update=found)
        _store(context, study, results_json=results.model_dump(mode="json"))

    def solve_at(factor: float) -> None:
        try:
            [point] = pricing.sweep(market, slack, [factor], study.options, context.progress)
            add(points=tuple(sorted((point, *results.points), key=lambda each: each.factor)))
        except NoScheduleError as error:
            add(problems=(*results.problems, f"At a factor of {factor:g}: {error}"))

    add(
        max_offer=market.scheduler.instance.max_offer,
        breach_orders=tuple(
            pricing.breach_order(
                rules, "surplus" if slack in _SURPLUS else "shortage", count, day.day.period_minutes
            )
            for count in _EXPERIMENT_PERIODS
        ),
    )
    for factor in reversed(study.factors):
        solve_at(factor)
    try:
        [found] = pricing.binding_points(market, [slack], study.options, progress=context.progress)
        add(binding_point=found)
        for multiple in _AROUND_BINDING_POINT:
            near = float(f"{multiple * (found.factor or 0):.4g}")
            if study.factors[0] < near < study.factors[-1] and near not in study.factors:
                solve_at(near)
    except NoScheduleError as error:
        add(problems=(*results.problems, f"No binding point: {error}"))
    _store(context, study, finished=True)


def stress(context: JobContext, study_id: int) -> None:
    study = PenaltyStudy.objects.get(pk=study_id)
    version, test = study.version, STRESS_TESTS[study.stress_test]
    base = solve_inline(context, version, rules=study.rules, options=study.options)
    if not base.is_done:
        raise JobFailedError(f"The day has no schedule even without the stress. {base.reason}")
    _store(context, study, base_run=base)
    day, rules = pricing.stressed(study.stress_test, version.inputs, study.rules, base.result)
    if test.change:
        with context.saving():
            version = store_scenario(
                version, day, test.title, user=study.requested_by, changes=[test.description]
            )
    stressed = solve_inline(context, version, rules=rules, options=study.options)
    _store(context, study, stressed_run=stressed, finished=True)
