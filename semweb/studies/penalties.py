"""Penalty studies: queueing them, and storing each result as it comes."""

from typing import Any

from django.db import transaction

import pricing
from pricing.penalties.adaptive_sweep import EXTRA_SOLVES, adaptive_sweep, first_factors
from pricing.penalties.stress import STRESS_TESTS
from pricing.rules import Rules
from scheduler.errors import InputError
from scheduler.settings import SlackName, SolveOptions
from semweb.accounts.models import User
from semweb.days.models import DayVersion
from semweb.days.store import store_scenario
from semweb.jobs.context import JobContext, JobFailedError
from semweb.jobs.records import within_job_limit
from semweb.runs.rules import rules_in_force
from semweb.runs.running import solve_inline
from semweb.studies.models import PenaltyStudy

MOST_POINTS = 40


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
    rules = rules or rules_in_force(version.day.trading_day)
    factors = first_factors(rules.penalties[slack].factor, lowest, highest, points)
    solves = len(factors) + EXTRA_SOLVES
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
    study.queue(
        stress if study.stress_test else sweep,
        user=user,
        seconds=within_job_limit(solves * options.time_limit_seconds),
        title=f"{study}, {version.day}",
        batch=batch,
        log_as="penalty_study.started",
    )
    return study


def _store(context: JobContext, study: PenaltyStudy, **fields: Any) -> None:
    with context.saving():
        study.store_step(**fields)


def sweep(context: JobContext, study_id: int) -> None:
    study = PenaltyStudy.objects.get(pk=study_id)
    slack: Any = study.slack
    market = pricing.Market(study.version.inputs, study.rules)
    for results in adaptive_sweep(market, slack, study.factors, study.options, context.progress):
        _store(context, study, results_json=results.model_dump(mode="json"))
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
